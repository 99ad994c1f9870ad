// A short random search in float64 that needs no bounds. It guesses the parameters that enter nonlinearly, solves for
// the others by least squares (variable projection), and keeps what lowers the loss. The polish finishes it.

import { isWhole } from '../../model/parameters.js';
import { Random } from '../../numerics/sampling/random.js';
import { countUpTo } from '../../numerics/statistics.js';
import { clamp } from '../axes.js';
import type { Polisher } from '../polish/polisher.js';
import { decades, Guesses } from './guesses.js';

export interface Errand {
  readonly seed: number;
  /** Guesses for each parameter that it searches. */
  readonly length: number;
  /** With this, only some parameters are searched anew. */
  readonly from?: readonly number[];
  /** Whether it starts from the user's guesses. */
  readonly hinted?: boolean;
}

/** Evaluations: the residuals twice, a projection and two losses. */
const MOST_PER_GUESS = 5;
const LENGTHS = [3, 10, 30];
const GUESSES_BETWEEN_RESIDUALS = 32;

/** A short search lands in the nearest valley, and a long one in the most attractive. Every fourth starts from the best. */
export function errand(index: number, random: Random, best?: readonly number[]): Errand {
  return { seed: random.seed(), length: LENGTHS[index % LENGTHS.length], from: index % 4 === 3 ? best : undefined };
}

export class Scout {
  private readonly guesses: Guesses;
  private readonly nonlinear: number[];
  /** The running sum of the squared residuals, by which rows are drawn. */
  private misfit = new Float64Array(0);
  private random = new Random();

  /** `tableRows` is given where the problem is a sample of a longer table. */
  constructor(
    readonly polisher: Polisher,
    readonly tableRows?: number,
  ) {
    this.guesses = new Guesses(polisher.problem);
    this.nonlinear = [...polisher.problem.free.keys()].filter((d) => !polisher.linear.includes(d));
  }

  /** Within the bounds of the polisher's descent. It takes at most `budget` evaluations. */
  search({ seed, length, from, hinted }: Errand, budget = Infinity): Float64Array {
    const { surface, descent, problem } = this.polisher;
    const limit = surface.evaluations + budget - MOST_PER_GUESS;
    this.random = Random.fromSeed(seed);
    this.misfit = new Float64Array(0);
    const best = Float64Array.from(problem.free, ({ start }, d) =>
      clamp(from?.[d] ?? (hinted ? start : undefined) ?? this.blind(d, 1), descent.lower[d], descent.upper[d]),
    );
    const open = this.nonlinear.filter(
      (d) => descent.lower[d] < descent.upper[d] && !(hinted && problem.free[d].start !== undefined),
    );
    const searched = from
      ? this.random.shuffled(open).slice(0, 1 + this.random.below(Math.ceil(0.6 * open.length)))
      : open;
    if (surface.evaluations > limit) return best;
    if (from) this.weighRows(best);
    for (let pass = 0; pass < (from ? 1 : 2); pass++)
      for (const d of this.random.shuffled(searched)) best[d] = this.guess(best, d);
    let lowest = this.score(best);
    const trial = best.slice();
    const guesses = length * searched.length * (this.guesses.hasWaves ? 4 : 1);
    for (let made = 0; made < guesses && surface.evaluations <= limit; made++) {
      if (made % GUESSES_BETWEEN_RESIDUALS === 0 && lowest < Infinity) this.weighRows(best);
      trial.set(best);
      do this.change(trial, searched[this.random.below(searched.length)]);
      while (searched.length > 1 && this.random.uniform() < 0.35);
      const loss = this.score(trial);
      if (loss > lowest) continue;
      lowest = loss;
      best.set(trial);
    }
    return best;
  }

  /** The loss, after the linear parameters have been solved for. */
  score(point: Float64Array): number {
    const { polisher } = this;
    const squares = polisher.project(point);
    if (polisher.problem.loss === 'squared' || polisher.linear.length === 0 || squares === Infinity) return squares;
    const loss = polisher.surface.loss(point);
    if (loss < Infinity) return loss;
    // Least squares may take a mean count below 0.
    for (const d of polisher.linear) point[d] = Math.min(Math.abs(point[d]), polisher.descent.upper[d]);
    return polisher.surface.loss(point);
  }

  private change(point: Float64Array, d: number): void {
    const { random } = this;
    const guess = this.guess(point, d);
    const share = random.uniform() < 0.7 ? 1 : decades(random, -2.5, 0) * (random.below(2) ? 1 : -1);
    const step = (guess - point[d]) * share;
    const { lower, upper } = this.polisher.descent;
    const rounded = isWhole(this.polisher.problem.free[d]) ? Math.sign(step) * Math.ceil(Math.abs(step)) : step;
    point[d] = share === 1 ? guess : clamp(point[d] + rounded, lower[d], upper[d]);
  }

  private guess(point: Float64Array, d: number): number {
    const { random } = this;
    const { surface, descent, problem } = this.polisher;
    const [lower, upper] = [descent.lower[d], descent.upper[d]];
    if (random.uniform() < (upper - lower < Infinity ? 0.5 : 0.1)) return this.blind(d, this.guesses.hasWaves ? 2 : 9);
    const { first, rows } = surface;
    const value = this.guesses.guess(
      point,
      d,
      first + this.drawRow(),
      first + random.below(rows),
      this.tableRows ?? rows,
      random,
    );
    const allowed = value >= lower && value <= upper ? value : -value;
    if (!(allowed >= lower && allowed <= upper && allowed !== 0 && Math.abs(allowed) < 1e200)) return this.blind(d, 3);
    return isWhole(problem.free[d]) ? Math.round(allowed) : allowed;
  }

  /** From the range alone, or within so many decades of 1. */
  private blind(d: number, reach: number): number {
    const { random } = this;
    const { descent, problem } = this.polisher;
    const [lower, upper, { scale }] = [descent.lower[d], descent.upper[d], problem.free[d]];
    let value = decades(random, -reach, reach) * (random.uniform() < 0.75 ? 1 : -1);
    if (upper - lower < Infinity) {
      if (scale === 'log') return lower * (upper / lower) ** random.uniform();
      value = Math.sign(value) * Math.max(-lower, upper) * decades(random, -6, 0);
      if (value < lower || value > upper || random.uniform() < 0.6) value = lower + (upper - lower) * random.uniform();
    } else if (value < lower || value > upper)
      value = value < lower ? lower + Math.abs(value) : upper - Math.abs(value);
    return scale === 'int' ? Math.round(value) + 0 : value;
  }

  private weighRows(point: Float64Array): void {
    const { surface } = this.polisher;
    if (this.misfit.length === 0) this.misfit = new Float64Array(surface.rows);
    const { misfit } = this;
    surface.residuals(point, misfit);
    for (let row = 0, sum = 0; row < misfit.length; row++) {
      sum += misfit[row] ** 2 || 0;
      misfit[row] = sum;
    }
  }

  /** Half the time, a row that is badly fitted is the likelier. */
  private drawRow(): number {
    const { random, misfit } = this;
    const { rows } = this.polisher.surface;
    if (misfit.length === 0 || random.below(2) === 0) return random.below(rows);
    return Math.min(rows - 1, countUpTo(misfit, random.uniform() * misfit[rows - 1]));
  }
}
