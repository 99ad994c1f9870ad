// `auto` on a regression: rounds of scouts and of swarms, each finished by the polish, until independent ones agree.

import { hasCorners, unscaled } from '../../../model/losses.js';
import type { Parameter } from '../../../model/parameters.js';
import { isOpen } from '../../../model/parameters.js';
import type { Regression } from '../../../model/regression.js';
import { Random } from '../../../numerics/sampling/random.js';
import { clamp, plainAxis } from '../../axes.js';
import { float64Report, isOpenChoice, precisionOf, reportOn } from '../../machine.js';
import type { Members, Outcome, Search, Step, Steps } from '../../method.js';
import type { Candidate } from '../../polish/polisher.js';
import { Polisher } from '../../polish/polisher.js';
import { PolishPool } from '../../polish/pool.js';
import type { Start } from '../../polish/task.js';
import { float32Trouble } from '../../regression/precision.js';
import { Agreement } from '../../scout/agreement.js';
import { boxedAround } from '../../scout/box.js';
import { searchSample } from '../../scout/pilot.js';
import { plainest } from '../../scout/plainest.js';
import { errand } from '../../scout/scout.js';
import type { StopReason } from '../../stopping.js';
import { STOP_EXPLANATIONS } from '../../stopping.js';
import { consensus } from './consensus.js';
import { Flights, PARTICLES_PER_ROUND } from './flights.js';

/** At effort 1, for each parameter that enters nonlinearly. */
const MIN_SEARCHES = 48;
const BUDGET_OVER_MINIMUM = 10;
/** Past this many rows, each search costs so much that fewer are asked for. */
const CHEAP_ROWS = 250;
/** Evaluations that are kept back for the polish on all rows, and that the last touches may take. */
const LAST_POLISH = 40;
const LAST_TOUCHES = 20_000;

class Rounds {
  readonly agreement: Agreement;
  readonly pool: PolishPool;
  flights: Flights | undefined;
  last: Candidate[] = [];
  private readonly minimum: number;
  /** The evaluations at which the rounds end. */
  budget = Infinity;
  private round = 0;

  constructor(
    private readonly whole: Regression,
    private readonly problem: Regression,
    private readonly search: Search,
    private readonly random: Random,
  ) {
    const { effort } = search.settings;
    this.agreement = new Agreement(problem);
    this.pool = new PolishPool(problem, search.machine, whole.rows);
    const nonlinear = problem.free.length - this.pool.polisher.linear.length;
    // Where a loss has corners, or a linear parameter has bounds, least squares says less about that parameter.
    const searched = hasCorners(problem.loss) && nonlinear > 0 ? problem.free.length : nonlinear;
    this.minimum = Math.max(8, MIN_SEARCHES * searched * effort * Math.min(1, CHEAP_ROWS / problem.rows));
  }

  get evaluations(): number {
    return this.pool.evaluations + (this.flights?.evaluations ?? 0);
  }

  async *run(): Steps<StopReason> {
    const { agreement, minimum, random, problem, search } = this;
    const { swarm, iterations } = search.settings;
    const scouts = Math.ceil(clamp(minimum / 3, 6, 256));
    const share = problem.free.some(isOpen) || precisionOf(search.machine) === 'float64' ? 0.25 : 1;
    const swarms = Math.ceil(clamp(PARTICLES_PER_ROUND / swarm, 2, share * scouts));
    while (this.evaluations < this.budget) {
      const round = this.round++;
      const best = agreement.best.loss < Infinity ? agreement.best.point : undefined;
      const errands = Array.from({ length: scouts }, (_, index) => errand(index, random, best));
      if (round === 0 && problem.free.some(({ start }) => start !== undefined))
        errands[0] = { ...errands[0], hinted: true };
      let reason = yield* this.polish(errands, (index) => !errands[index].from);
      const affords = (): boolean => this.budget - this.evaluations > 2 * swarms * swarm * iterations;
      if (round === 0 && !reason && affords()) await this.openFlights(swarms);
      if (this.flights && !reason && affords()) {
        const followers = agreement.best.loss < Infinity ? Math.floor(swarms / 4) : 0;
        const ends = yield* this.flights.fly(swarms, followers, agreement.best.point, (spent) => this.step(spent));
        reason = yield* this.polish(ends, (index) => index >= followers);
      }
      if (reason) return reason;
      if (agreement.best.loss === Infinity && agreement.total >= 2 * minimum) return 'no-finite-loss';
      if (this.budget < Infinity) continue;
      if (agreement.isConvincing(minimum)) return 'converged';
      if (agreement.total >= minimum * BUDGET_OVER_MINIMUM) return 'budget';
    }
    return 'evaluations';
  }

  /** Swarms fly in float32 unless `reference` was asked for. Where that cannot resolve the problem, the scouts search alone. */
  private async openFlights(swarms: number): Promise<void> {
    const { problem, search, agreement } = this;
    const isBounded = !problem.free.some(isOpen);
    if (!isBounded && agreement.best.loss === Infinity) return;
    const inBox = boxedAround(problem, agreement.best.point);
    const trouble = precisionOf(search.machine) === 'float32' && float32Trouble(inBox);
    if (!trouble) this.flights = await Flights.open(inBox, search, this.random, 2 * swarms, swarms);
    else if (isBounded || !isOpenChoice(search.machine))
      search.warn(`Float32 cannot resolve this problem: ${trouble}. The search ran in float64.`);
  }

  private async *polish(
    starts: readonly Start[],
    isIndependent: (index: number) => boolean,
  ): Steps<StopReason | undefined> {
    const { agreement, pool, search } = this;
    const left = (): number => this.budget - this.evaluations;
    const hurried = (): boolean => search.externalStop() !== undefined;
    this.last = await pool.polishAll(starts, 'quick', agreement.best.loss, hurried, left());
    const lowest = Math.min(...this.last.map(({ loss }) => loss));
    for (const [index, quick] of this.last.entries()) {
      const leads =
        quick.loss === lowest && agreement.isClearlyBelow(quick.loss, agreement.best.loss) && left() > 0 && !hurried();
      agreement.record(
        leads ? pool.polisher.polish(quick.point, 'full', Infinity, undefined, left()) : quick,
        isIndependent(index),
      );
    }
    if ((yield this.step()) === 'target') return 'target';
    return search.externalStop() ?? (left() > 0 ? undefined : 'evaluations');
  }

  private step(spent = 0): Step {
    const { agreement, problem } = this;
    const { best, total } = agreement;
    return {
      evaluations: this.evaluations + spent,
      loss: unscaled(problem.loss, best.loss, problem.scale),
      fraction: total / Math.max(agreement.needed(this.minimum), total + this.minimum / 4),
      point: () => best.point,
      isSample: problem !== this.whole,
    };
  }
}

export async function* searchRegression(problem: Regression, search: Search): Steps {
  const random = Random.fromSeed(search.seed);
  const sample = searchSample(problem, random);
  const rounds = new Rounds(problem, sample, search, random);
  const { agreement, pool } = rounds;
  try {
    const budget = search.settings.evaluations ?? Infinity;
    rounds.budget = budget - (budget > 3 * LAST_TOUCHES ? 2 * LAST_TOUCHES : Math.min(LAST_POLISH, budget >> 1));
    let stopReason = yield* rounds.run();
    if (stopReason === 'budget') search.warn(`The search ${STOP_EXPLANATIONS.budget}.`);
    const polisher = sample === problem ? pool.polisher : new Polisher(problem);
    const spent = (): number => rounds.evaluations + (sample === problem ? 0 : polisher.evaluations);
    const left = (): number => budget - spent();
    const hasTime = stopReason !== 'interrupted' && stopReason !== 'time-limit';
    let { best } = agreement;
    let verdict: Pick<Outcome, 'searches' | 'rival'> = {
      searches: { total: agreement.total, agreed: agreement.equals.length },
    };
    if (hasTime && left() > LAST_TOUCHES) {
      best = plainest(pool.polisher, best);
      verdict = consensus(pool.polisher, agreement, best, pool.polisher.evaluations + left() / 2);
    }
    if ((hasTime || (sample !== problem && stopReason !== 'interrupted')) && left() > 0)
      best = polisher.polish(best.point, 'full', Infinity, undefined, left());
    if (stopReason === 'evaluations') {
      // A budget is kept exactly, so what the last touches left of it goes into more searches.
      const before = agreement.best.loss;
      rounds.budget = rounds.evaluations + left();
      stopReason = yield* rounds.run();
      if (sample === problem && agreement.isClearlyBelow(agreement.best.loss, before)) best = agreement.best;
    }
    const backend = rounds.flights?.backend;
    return {
      ...verdict,
      point: best.point,
      evaluations: spent(),
      stopReason,
      precision: backend?.precision ?? 'float64',
      backend: backend ? reportOn(backend, search.machine) : float64Report(pool.threads),
      members: search.keepsMembers ? membersOf(rounds.last, problem.free) : undefined,
    };
  } finally {
    await Promise.all([pool.close(), rounds.flights?.backend.close()]);
  }
}

function membersOf(candidates: readonly Candidate[], free: readonly Parameter[]): Members {
  return {
    size: candidates.length,
    axes: free.map(plainAxis),
    coordinate: (i, d) => candidates[i].point[d],
    loss: (i) => candidates[i].loss,
  };
}
