import type { Backend, Precision } from '../../../kernels/program/backend.js';
import { breathe, needsBreath } from '../../../kernels/program/breathe.js';
import { Curve } from '../../swarm/curve.js';
import type { Member, SwarmPlan } from '../../swarm/member.js';
import { Random } from '../../swarm/random.js';
import { runSwarms } from '../../swarm/run.js';
import type { StopReason } from '../../swarm/stopping.js';
import { clamp, decodePoint, programOf } from '../axes.js';
import { largestRows } from '../errors.js';
import { unscaled } from '../losses.js';
import { open, precisionOf, reportOn, using } from '../machine.js';
import { Polisher } from '../polish/polisher.js';
import { float32BlursAt, float32Trouble } from '../precision.js';
import { onRows, type Problem } from '../problem.js';
import type { FitSearch, FoundFit } from '../search.js';
import { Regions } from './regions.js';
import { Tally } from './tally.js';
import { type WideAxis, wideAxis } from './wide-axis.js';

const PARTICLES_PER_ROUND = 2048;
/** At effort 1, for each free parameter. */
const MIN_SEARCHES = 48;
const BUDGET_OVER_MINIMUM = 10;
/** A longer table is searched on this many of its rows, and only the last polish sees them all. */
const SEARCH_ROWS = 2000;
/** Past this many rows, each search costs so much that fewer are asked for. */
const CHEAP_ROWS = 250;

/** A random sample, and the rows that stand out most, so that a narrow peak in a long table is not missed. */
function searchRows({ rows, measuredValues }: Problem, random: Random): number[] {
  const sample = Array.from({ length: 0.9 * SEARCH_ROWS }, () => random.below(rows));
  const median = Float64Array.from(sample, (row) => measuredValues[row]).sort()[sample.length / 2];
  const outstanding = largestRows(rows, 0.1 * SEARCH_ROWS, (row) => Math.abs(measuredValues[row] - median));
  return [...new Set([...sample, ...outstanding])].sort((a, b) => a - b);
}

const evaluationsOf = (members: readonly Member[]): number =>
  members.reduce((sum, { evaluations }) => sum + evaluations, 0);

/** Rounds of many small swarms in one batch, each finished by the polish, until independent ones agree. */
class Restarts {
  readonly tally: Tally;
  readonly curve = new Curve();
  evaluations = 0;
  private readonly polisher: Polisher;

  constructor(
    private readonly problem: Problem,
    private readonly search: FitSearch,
    private readonly effort: number,
    private readonly random: Random,
  ) {
    this.tally = new Tally(problem);
    this.polisher = new Polisher(problem);
  }

  async run(precision: Precision): Promise<Pick<FoundFit, 'stopReason' | 'backend' | 'precision'>> {
    const { problem, search, tally } = this;
    const { swarm, iterations } = search.settings;
    const thrift = Math.min(1, CHEAP_ROWS / problem.rows) * (precision === 'float64' ? 0.25 : 1);
    const sizeOfSearch = Math.max(1, (swarm * iterations) / (PARTICLES_PER_ROUND * 10));
    const wanted = Math.max(8, (MIN_SEARCHES * problem.free.length * this.effort * thrift) / sizeOfSearch);
    const swarms = Math.ceil(clamp(PARTICLES_PER_ROUND / swarm, 2, wanted / 2));
    const [minimum, budget] = [tally.total + wanted, tally.total + wanted * BUDGET_OVER_MINIMUM];
    const axes = problem.free.map((bounds) => wideAxis(bounds, precision));
    const regions = new Regions(problem, axes, this.random);
    const work = { evaluations: 2 * wanted * swarm * iterations, batchSize: swarms * swarm, precision };

    return using(open(programOf(problem, axes), search.machine, work, search.warn), async (backend) => {
      let stopReason: StopReason | undefined;
      while (!stopReason) {
        stopReason = await this.round(backend, axes, regions, swarms, minimum);
        if (tally.best.loss === Infinity && tally.total >= minimum) stopReason ??= 'no-finite-loss';
        if (tally.isConvincing(minimum)) stopReason ??= 'converged';
        if (tally.total >= budget) stopReason ??= 'budget';
      }
      return { stopReason, precision, backend: reportOn(backend, search.machine) };
    });
  }

  /** The first round is the only one in which the swarms themselves, and not the polish, lower the best loss. */
  private recordFlight(members: readonly Member[]): void {
    const lowest = members.reduce((least, { loss }) => Math.min(least, loss), Infinity);
    this.curve.record(evaluationsOf(members), unscaled(this.problem.loss, lowest, this.problem.scale));
  }

  private async round(
    backend: Backend,
    axes: WideAxis[],
    regions: Regions,
    swarms: number,
    minimum: number,
  ): Promise<StopReason | undefined> {
    const { search, tally, polisher } = this;
    const followers = tally.best.loss < Infinity ? Math.floor(swarms / 4) : 0;
    const plans = Array.from({ length: swarms }, (_, index): SwarmPlan => {
      const box = index < followers ? regions.around(tally.best.point) : regions.fresh();
      // A short flight lands in the nearest valley, and a long one in the most attractive.
      const iterations = Math.ceil(search.settings.iterations / [1, 3, 10][index % 3]);
      return { settings: { ...search.settings, iterations }, seed: this.random.seed(), box };
    });
    const onIteration = this.evaluations === 0 ? (flying: readonly Member[]) => this.recordFlight(flying) : undefined;
    const members = await runSwarms(backend, plans, { ...search, update: search.machine.update, onIteration });
    this.evaluations += evaluationsOf(members);
    const starts = members.map(({ point }) => decodePoint(axes, point));
    const stopped = search.externalStop();

    for (const [index, start] of starts.entries()) {
      const hurried = search.externalStop() !== undefined;
      if (hurried && !stopped && tally.best.loss < Infinity) break;
      const quick = hurried
        ? { point: start, loss: polisher.lossAt(start) }
        : polisher.polish(start, 'quick', tally.best.loss);
      const leads = !hurried && tally.isClearlyBelow(quick.loss, tally.best.loss);
      tally.record(leads ? polisher.polish(quick.point, 'full') : quick, index >= followers);
      const loss = unscaled(this.problem.loss, tally.best.loss, this.problem.scale);
      this.curve.record(this.evaluations, loss);
      if (search.target !== undefined && loss <= search.target) return 'target';
      const fraction = tally.total / Math.max(tally.needed(minimum), tally.total + swarms / 2);
      search.onProgress?.({ fraction, evaluations: this.evaluations, loss });
      if (needsBreath()) await breathe();
    }
    return search.externalStop();
  }
}

export async function searchAuto(problem: Problem, search: FitSearch, effort: number): Promise<FoundFit> {
  const random = Random.fromSeed(search.seed);
  const sampled = problem.rows > SEARCH_ROWS ? onRows(problem, searchRows(problem, random)) : problem;
  // A loss on a sample says nothing about a target for the whole table.
  const restarts = new Restarts(
    sampled,
    sampled === problem ? search : { ...search, target: undefined },
    effort,
    random,
  );
  const { tally } = restarts;

  const canUseFloat32 = precisionOf(search.machine) === 'float32';
  let trouble = canUseFloat32 ? float32Trouble(problem) : undefined;
  let outcome = await restarts.run(canUseFloat32 && !trouble ? 'float32' : 'float64');
  if (outcome.precision === 'float32' && ['converged', 'budget', 'no-finite-loss'].includes(outcome.stopReason)) {
    // A fit that only rounding sets apart from its equals, such as a far alias of a period, is no reason for float64.
    if (!tally.prefer(({ point }) => !float32BlursAt(sampled, point))) trouble = 'it blurs the best fit';
    if (trouble) outcome = await restarts.run('float64');
  }
  if (trouble) search.warn(`Float32 cannot resolve this problem: ${trouble}. The search ran in float64.`);

  const finishes = outcome.stopReason !== 'interrupted' && (sampled !== problem || !search.externalStop());
  const { point } = finishes ? new Polisher(problem).polish(tally.best.point, 'full') : tally.best;
  const searches = { total: tally.total, agreed: tally.agreed };
  return { ...outcome, point, evaluations: restarts.evaluations, convergence: restarts.curve.points, searches };
}
