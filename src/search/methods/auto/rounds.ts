// The global search of `auto` on a regression: a multistart in rounds. A round sends out scouts, which need no bounds,
// and then a flight of small swarms. The polish finishes each of them, and the independent ones count as evidence.

import { lossOf, unscaled } from '../../../model/losses.js';
import { isOpen } from '../../../model/parameters.js';
import { plainModel, type Regression } from '../../../model/regression.js';
import { clamp } from '../../../numerics/clamp.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { isOpenChoice, precisionOf } from '../../machine.js';
import type { Search, Step } from '../../method.js';
import { linearParameters } from '../../polish/linear.js';
import type { Candidate } from '../../polish/polisher.js';
import { PolishPool } from '../../polish/pool.js';
import type { Start } from '../../polish/task.js';
import { float32Trouble } from '../../regression/precision.js';
import { AGREEING_SEARCHES, Agreement } from '../../scout/agreement.js';
import { boxedAround } from '../../scout/box.js';
import { areMany, peaksOf } from '../../scout/peaks.js';
import { scoutPlan } from '../../scout/scout.js';
import { Flights, type OnIteration } from './flights.js';

/** Independent searches at effort 1, for each parameter that enters nonlinearly. More miss fewer optima, and take longer. */
const SEARCHES_PER_PARAMETER = 48;
/** Any problem that may have several valleys gets this many, so that agreement means something. */
const FEWEST_SEARCHES = 8;
/** Past this many rows, each search costs so much that fewer are asked for. */
const CHEAP_ROWS = 250;
/** A round has this share of the least number of searches as scouts. Smaller rounds stop sooner, and larger ones keep threads busy. */
const SCOUTS_SHARE = 1 / 3;
const FEWEST_SCOUTS = 6;
const MOST_SCOUTS = 256;
/** The most particles in a flight: enough to fill a CPU's vector units, and few enough for its cache. */
const PARTICLES_PER_FLIGHT = 2048;
const FEWEST_SWARMS = 2;
/** Swarms for each scout where their box is only a guess, or where float64 makes them dear. Otherwise there is one. */
const DOUBTFUL_SWARMS_PER_SCOUT = 0.25;
/** The share of a flight that searches around the best so far. Those refine it, and add no evidence. */
const FOLLOWERS_SHARE = 0.25;
/** A flight starts only if the budget holds it this many times, which leaves room to polish its results. */
const FLIGHT_RESERVE = 2;
/** Until it is convinced, the progress shows at least this share of the least number of searches as still to come. */
const SHOWN_AS_LEFT = 0.25;

/** From so many peaks on, some scouts add them one at a time. */
export const FEWEST_GROWN = 2;
/** Of many peaks, only such scouts go out. Each has mended itself, and is worth many others: so many at effort 1, and so many in a round. */
const GROWN = { searches: 4, perRound: 4 } as const;

/** One in so many lets peaks and dips mix from the start. */
const ANY_SIGN_EVERY = 2;

export class Rounds {
  readonly agreement: Agreement;
  readonly pool: PolishPool;
  /** How many independent searches it takes, at least, to trust a best that is not exact. */
  readonly minimum: number;
  flights: Flights | undefined;
  /** The results of the last scouts or the last flight. */
  latest: Candidate[] = [];
  /** The evaluations that the rounds may take in all. */
  budget = Infinity;
  /** Least squares in parameters that all enter linearly has one valley, and no swarm could find another. */
  private readonly isConvex: boolean;
  /** Which scouts add peaks one at a time. */
  private readonly growing: 'none' | 'some' | 'all';
  private readonly scouts: number;
  private readonly swarms: number;
  private round = 0;
  private isFlightNext = false;

  /** `problem` is `whole`, or a sample of its rows. */
  constructor(
    private readonly whole: Regression,
    private readonly problem: Regression,
    private readonly search: Search,
    private readonly random: Random,
  ) {
    const { settings, machine } = search;
    this.agreement = new Agreement(problem);
    this.pool = new PolishPool(problem, machine, whole.rows);

    const nonlinear = problem.free.length - linearParameters({ ...problem, model: plainModel(problem) }).length;
    const isFree = !problem.constraints?.length;
    // Adding peaks cannot be stopped at a given number of evaluations.
    const peaks = settings.evaluations === null ? peaksOf(this.pool.polisher) : [];
    const isMostlyPeaks = isFree && areMany(peaks);
    this.growing = isMostlyPeaks ? 'all' : peaks.length >= FEWEST_GROWN ? 'some' : 'none';
    this.isConvex =
      nonlinear === 0 && !problem.guide && isFree && lossOf(problem.loss).isLeastSquares && isOpenChoice(machine);
    // Where a loss has corners, least squares says less about the linear parameters.
    const searched = lossOf(problem.loss).hasCorners && nonlinear > 0 ? problem.free.length : nonlinear;
    const affordable = Math.min(1, CHEAP_ROWS / problem.rows);
    const fewest = this.isConvex ? AGREEING_SEARCHES : FEWEST_SEARCHES;
    const ofBlind = Math.max(fewest, SEARCHES_PER_PARAMETER * searched * settings.effort * affordable);
    this.minimum = isMostlyPeaks ? Math.max(AGREEING_SEARCHES, GROWN.searches * settings.effort) : ofBlind;

    const blindScouts = Math.ceil(clamp(this.minimum * SCOUTS_SHARE, Math.min(fewest, FEWEST_SCOUTS), MOST_SCOUTS));
    this.scouts = isMostlyPeaks ? GROWN.perRound : blindScouts;
    const isDoubtful = problem.free.some(isOpen) || precisionOf(machine) === 'float64';
    const mostSwarms = this.scouts * (isDoubtful ? DOUBTFUL_SWARMS_PER_SCOUT : 1);
    this.swarms = Math.ceil(clamp(PARTICLES_PER_FLIGHT / settings.swarm, FEWEST_SWARMS, mostSwarms));
  }

  get evaluations(): number {
    return this.pool.evaluations + (this.flights?.evaluations ?? 0);
  }

  get evaluationsLeft(): number {
    return this.budget - this.evaluations;
  }

  /** Half a round: the scouts, or the flight that follows them. */
  async step(): Promise<void> {
    if (!this.isFlightNext) {
      await this.scout();
    } else if (this.affordsFlight) {
      if (this.round === 1) await this.openFlights();
      if (this.flights) await this.fly(this.flights);
    }
    this.isFlightNext = !this.isFlightNext;
  }

  /** There is evidence only when a round is whole, so that both kinds of search have had their say. */
  get status(): Step {
    const { agreement, problem, minimum } = this;
    const { best, total } = agreement;
    const evidence = agreement.evidence(minimum);
    return {
      evaluations: this.evaluations,
      loss: unscaled(problem, best.loss),
      fraction: total / Math.max(evidence.needed, total + SHOWN_AS_LEFT * minimum),
      point: () => best.point,
      isSample: problem !== this.whole,
      evidence: this.isFlightNext ? undefined : evidence,
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.close(), this.flights?.backend.close()]);
  }

  private get affordsFlight(): boolean {
    const { swarm, iterations } = this.search.settings;
    return this.evaluationsLeft > FLIGHT_RESERVE * this.swarms * swarm * iterations;
  }

  private async scout(): Promise<void> {
    const { best } = this.agreement;
    const known = best.loss < Infinity ? best.point : undefined;
    const plans = Array.from({ length: this.scouts }, (_, index) => scoutPlan(index, this.random, known));
    const hasGuesses = this.problem.free.some(({ start }) => start !== undefined);
    const grown = { none: 0, some: 1, all: plans.length }[this.growing];
    for (let at = plans.length - grown; at < plans.length; at++)
      plans[at] = { seed: plans[at].seed, length: 0, grows: at % ANY_SIGN_EVERY === 0 ? 'of any sign' : 'of one sign' };
    if (this.round === 0 && hasGuesses) {
      if (this.growing === 'all') plans.unshift({ seed: this.random.seed(), length: 0, isHinted: true });
      else plans[0] = { ...plans[0], isHinted: true };
    }
    this.round++;
    await this.polish(plans, (index) => !plans[index].from);
  }

  private async fly(flights: Flights): Promise<void> {
    const { best } = this.agreement;
    const followers = best.loss < Infinity ? Math.floor(this.swarms * FOLLOWERS_SHARE) : 0;
    const { status } = this;
    const show: OnIteration = (evaluations, members) =>
      this.search.show({ ...status, evaluations: status.evaluations + evaluations, members });
    // The history is that of one swarm, so only the first flight is shown.
    const ends = await flights.fly(this.swarms, followers, best.point, flights.evaluations === 0 ? show : undefined);
    await this.polish(ends, (index) => index >= followers);
  }

  /** Swarms fly in float32 unless float64 was asked for. Where that cannot resolve the problem, the scouts search alone. */
  private async openFlights(): Promise<void> {
    const { problem, search } = this;
    const { best } = this.agreement;
    const isBounded = !problem.free.some(isOpen);
    if (this.growing === 'all' && isOpenChoice(search.machine)) return;
    if (this.isConvex || (!isBounded && best.loss === Infinity)) return;
    const inBox = boxedAround(problem, best.point);
    const trouble = precisionOf(search.machine) === 'float32' && float32Trouble(inBox);
    if (!trouble) {
      this.flights = await Flights.open(inBox, search, this.random, this.swarms);
    } else if (isBounded || !isOpenChoice(search.machine)) {
      search.warn(`Float32 cannot resolve this problem: ${trouble}. The search ran in float64.`);
    }
  }

  /** Every start gets a quick polish, and one that takes the lead a full one. */
  private async polish(starts: readonly Start[], isIndependent: (index: number) => boolean): Promise<void> {
    const { agreement, pool } = this;
    const { interrupted } = this.search;
    this.latest = await pool.polishAll(starts, 'quick', agreement.best.loss, interrupted, this.evaluationsLeft);
    const lowest = Math.min(...this.latest.map(({ loss }) => loss));
    for (const [index, quick] of this.latest.entries()) {
      const leads = quick.loss === lowest && agreement.isClearlyBelow(quick.loss, agreement.best.loss);
      const goesOn = leads && this.evaluationsLeft > 0 && !interrupted();
      agreement.record(goesOn ? await this.polishFully(quick) : quick, isIndependent(index));
    }
  }

  private async polishFully(quick: Candidate): Promise<Candidate> {
    const { interrupted } = this.search;
    const [full] = await this.pool.polishAll([quick.point], 'full', Infinity, interrupted, this.evaluationsLeft);
    return full.loss < Infinity ? full : quick;
  }
}
