// A scout is a short random search in float64 that needs no bounds. It guesses the parameters that enter nonlinearly,
// solves for the others by least squares (variable projection), and keeps what lowers the loss. The polish finishes it.

import { shouldStop } from '../../../kernels/graph/heed.js';
import { lossOf } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import { createRegression } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { Random } from '../../numerics/sampling/random.js';
import { countUpTo } from '../../numerics/statistics.js';
import { Polisher } from '../polish/polisher.js';
import { blindGuess } from './blind.js';
import { Guesses } from './guesses.js';

export interface ScoutPlan {
  readonly seed: number;
  /** Guesses for each parameter that it searches. */
  readonly length: number;
  /** With this, only some parameters are searched anew. */
  readonly from?: readonly number[];
  /** Whether it adds peaks one at a time, in place of guessing: see growth.ts. */
  readonly grows?: 'of one sign' | 'of any sign';
  /** Whether it starts from the user's guesses. */
  readonly isHinted?: boolean;
}

/** Scouts take turns at these lengths. A short search lands in the nearest valley, and a long one in the most attractive. */
const LENGTHS = [3, 10, 30];
/** One scout in so many starts from the best so far. It may refine that, and adds no evidence. */
const SCOUTS_PER_FOLLOWER = 4;
/** Such a scout searches up to this share of the parameters anew. */
const LARGEST_SHARE_ANEW = 0.6;
/** A frequency has a narrow valley, so a model with waves gets this many times the guesses. */
const WAVE_GUESSES = 4;
/** The evaluations that one guess can take: the residuals twice, a projection and three losses. */
const MOST_PER_GUESS = 6;
/** The rows' misfit is measured anew so often. More often aims better, and costs a pass each time. */
const GUESSES_BETWEEN_RESIDUALS = 32;
/** The chance that a trial changes one more parameter, which it takes where two only work together. */
const ANOTHER_CHANGE_CHANCE = 0.35;
/** The chance that a change goes all the way to its guess. Otherwise it goes a small share of that way, or of the opposite one. */
const WHOLE_CHANGE_CHANCE = 0.7;
const SMALLEST_CHANGE_DECADES = -2.5;
/** The chance that a guess ignores the formula. A user's range says much, and an open one little. */
const BLIND_CHANCE = { bounded: 0.5, open: 0.1 } as const;
/** How many decades around 1 a blind guess covers: at the start, in general, with waves, and for a failed guess. */
const REACH = { start: 1, usual: 9, waves: 2, fallback: 3 } as const;
/** The chance that a scout searches the guide alone. The rest make sure that a false optimum of the guide misleads only some. */
const GUIDED_CHANCE = 0.6;
/** A larger guess would overflow in its first product. */
const LARGEST_GUESS = 1e200;

export function scoutPlan(index: number, random: Random, best?: readonly number[]): ScoutPlan {
  const follows = index % SCOUTS_PER_FOLLOWER === SCOUTS_PER_FOLLOWER - 1;
  return { seed: random.seed(), length: LENGTHS[index % LENGTHS.length], from: follows ? best : undefined };
}

export class Scout {
  private readonly guesses: Guesses;
  /** It solves for the linear parameters: on the problem's guide, where that has one. */
  private readonly projector: Polisher;
  private readonly onGuide: Scout | undefined;
  private readonly nonlinear: number[];
  private readonly isLeastSquares: boolean;
  /** The running sum of the squared residuals, by which rows are drawn. It is empty until they have been measured. */
  private misfit = new Float64Array(0);
  private random = new Random();

  /** `tableRows` is given where the problem is a sample of a longer table. */
  constructor(
    readonly polisher: Polisher,
    readonly tableRows?: number,
  ) {
    const { problem } = polisher;
    const { guide } = problem;
    this.projector = guide ? new Polisher(createRegression({ ...problem, ...guide, guide: undefined })) : polisher;
    this.onGuide = guide && new Scout(this.projector, tableRows);
    const linear = new Set(this.projector.linear);
    this.guesses = new Guesses(this.projector.problem);
    this.nonlinear = [...problem.free.keys()].filter((d) => !linear.has(d));
    this.isLeastSquares = lossOf(problem.loss).isLeastSquares;
  }

  /** Within the polisher's bounds. It takes at most `budget` evaluations. */
  search(plan: ScoutPlan, budget = Infinity): Float64Array {
    const { surface } = this.polisher;
    const limit = surface.evaluations + budget - MOST_PER_GUESS;
    const random = Random.fromSeed(plan.seed);
    this.random = random;
    this.misfit = new Float64Array(0);
    if (this.onGuide && budget === Infinity && random.chance(GUIDED_CHANCE))
      return this.searchGuide(this.onGuide, plan);
    const best = this.firstPoint(plan);
    const searched = this.parametersToSearch(plan);
    if (surface.evaluations > limit) return best;

    if (plan.from) this.weighRows(best);
    // From nothing, a second pass lets each guess see the others.
    for (let pass = 0; pass < (plan.from ? 1 : 2); pass++) {
      for (const d of random.shuffled(searched)) best[d] = this.guess(best, d);
    }
    let lowest = this.score(best);
    const trial = best.slice();
    const guesses = plan.length * searched.length * (this.guesses.hasWaves ? WAVE_GUESSES : 1);
    for (let made = 0; made < guesses && surface.evaluations <= limit; made++) {
      if (shouldStop(surface.rows * surface.n ** 2)) break;
      if (made % GUESSES_BETWEEN_RESIDUALS === 0 && lowest < Infinity) this.weighRows(best);
      trial.set(best);
      do this.change(trial, random.pick(searched));
      while (searched.length > 1 && random.chance(ANOTHER_CHANGE_CHANCE));
      const loss = this.score(trial);
      if (loss > lowest) continue;
      lowest = loss;
      best.set(trial);
    }
    return best;
  }

  /** The loss, after the linear parameters have been solved for, and the point has been moved onto any constraints. */
  score(point: Float64Array): number {
    const { polisher } = this;
    const loss = this.scoreFreely(point);
    if (loss === Infinity || !polisher.constraints?.violation(point)) return loss;
    return polisher.repair(point) ? polisher.surface.loss(point) : Infinity;
  }

  /** The guide is defined everywhere and has its linear parameters, so its optimum is easier to find, and mostly near. */
  private searchGuide(scout: Scout, plan: ScoutPlan): Float64Array {
    const { projector, polisher } = this;
    const before = projector.evaluations;
    this.alignProjector();
    const point = scout.search(plan);
    projector.improve(point, 'quick');
    polisher.surface.evaluations += projector.evaluations - before;
    return point;
  }

  private alignProjector(): void {
    const { polisher, projector } = this;
    const { first, rows } = polisher.surface;
    projector.surface.select(first, first + rows);
    projector.box.lower.set(polisher.box.lower);
    projector.box.upper.set(polisher.box.upper);
  }

  /** Without regard to any constraints. */
  private scoreFreely(point: Float64Array): number {
    const { polisher, projector } = this;
    if (projector !== polisher) {
      this.alignProjector();
      projector.project(point);
      return polisher.surface.loss(point);
    }
    const squares = polisher.project(point);
    if (this.isLeastSquares || polisher.linear.length === 0 || squares === Infinity) return squares;
    const loss = polisher.surface.loss(point);
    if (loss < Infinity) return loss;
    // Least squares may take a mean count below 0.
    for (const d of polisher.linear) point[d] = Math.min(Math.abs(point[d]), polisher.box.upper[d]);
    return polisher.surface.loss(point);
  }

  private firstPoint({ from, isHinted }: ScoutPlan): Float64Array {
    const { problem, box } = this.polisher;
    return Float64Array.from(problem.free, ({ start }, d) => {
      const given = from?.[d] ?? (isHinted ? start : undefined);
      return clamp(given ?? this.blind(d, REACH.start), box.lower[d], box.upper[d]);
    });
  }

  private parametersToSearch({ from, isHinted }: ScoutPlan): number[] {
    const { random } = this;
    const { problem, box } = this.polisher;
    const isGiven = (d: number): boolean => Boolean(isHinted) && problem.free[d].start !== undefined;
    const open = this.nonlinear.filter((d) => box.lower[d] < box.upper[d] && !isGiven(d));
    if (!from) return open;
    return random.shuffled(open).slice(0, 1 + random.below(Math.ceil(LARGEST_SHARE_ANEW * open.length)));
  }

  private change(point: Float64Array, d: number): void {
    const { random } = this;
    const { problem, box } = this.polisher;
    const guess = this.guess(point, d);
    if (random.chance(WHOLE_CHANGE_CHANCE)) {
      point[d] = guess;
      return;
    }
    const step = (guess - point[d]) * random.decades(SMALLEST_CHANGE_DECADES, 0) * -random.sign();
    const rounded = isWhole(problem.free[d]) ? Math.sign(step) * Math.ceil(Math.abs(step)) : step;
    point[d] = clamp(point[d] + rounded, box.lower[d], box.upper[d]);
  }

  private guess(point: Float64Array, d: number): number {
    const { random, guesses } = this;
    const { surface, box, problem } = this.polisher;
    const lower = box.lower[d];
    const upper = box.upper[d];
    if (random.chance(upper - lower < Infinity ? BLIND_CHANCE.bounded : BLIND_CHANCE.open)) {
      return this.blind(d, guesses.hasWaves ? REACH.waves : REACH.usual);
    }
    const row = surface.first + this.drawRow();
    const otherRow = surface.first + random.below(surface.rows);
    const solved = guesses.guess(point, d, row, otherRow, this.tableRows ?? surface.rows, random);
    const value = solved >= lower && solved <= upper ? solved : -solved;
    const isUsable = value >= lower && value <= upper && value !== 0 && Math.abs(value) < LARGEST_GUESS;
    if (!isUsable) return this.blind(d, REACH.fallback);
    return isWhole(problem.free[d]) ? Math.round(value) : value;
  }

  private blind(d: number, reach: number): number {
    const { box, problem } = this.polisher;
    return blindGuess(box.lower[d], box.upper[d], problem.free[d].scale, reach, this.random);
  }

  private weighRows(point: Float64Array): void {
    const { surface } = this.polisher;
    if (this.misfit.length === 0) this.misfit = new Float64Array(surface.rows);
    const { misfit } = this;
    surface.residuals(point, misfit);
    let sum = 0;
    for (let row = 0; row < misfit.length; row++) {
      sum += misfit[row] ** 2 || 0;
      misfit[row] = sum;
    }
  }

  /** Half the time, a row that is badly fitted is the likelier. */
  private drawRow(): number {
    const { random, misfit } = this;
    const { rows } = this.polisher.surface;
    if (misfit.length === 0 || random.chance(0.5)) return random.below(rows);
    return Math.min(rows - 1, countUpTo(misfit, random.uniform() * misfit[rows - 1]));
  }
}
