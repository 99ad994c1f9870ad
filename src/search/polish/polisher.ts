import type { LossFunction } from '../../../kernels/graph/interpret.js';
import { hasCorners } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { LeastSquares } from '../../numerics/linear/qr.js';
import { type Bounds, Descent } from './descent.js';
import { linearParameters } from './linear.js';
import { Projection } from './projection.js';
import { refine } from './refine.js';
import { Surface } from './surface.js';

export interface Candidate {
  /** The values of the free parameters. */
  readonly point: readonly number[];
  /** Scaled, in float64. */
  readonly loss: number;
}

/** `quick` is good to about six digits of the loss, and gives up on a long valley. `close` does not give up. `full` goes to the last digits. */
export type Thoroughness = 'quick' | 'close' | 'full';

export const PLANS = {
  quick: { steps: 60, tolerance: 1e-8, firstWidth: 0.1, lastWidth: 1e-6, refinements: 4 },
  close: { steps: 600, tolerance: 1e-10, firstWidth: 1e-2, lastWidth: 1e-8, refinements: 20 },
  full: { steps: 3000, tolerance: 1e-14, firstWidth: 1e-3, lastWidth: 1e-12, refinements: 40 },
} as const;
const NARROWING = 8;
/** With a smaller pivot, the normal equations have lost most of their digits. */
export const ILL_CONDITIONED = 1e-10;

/** The float64 local method. A loss with corners is approached through ever less rounded versions of itself. */
export class Polisher {
  readonly surface: Surface;
  readonly descent: Descent;
  readonly lossAt: LossFunction = (point) => this.surface.loss(point);
  /** The parameters in which the model is linear. */
  readonly linear: readonly number[];
  private readonly projection: Projection | undefined;

  constructor(readonly problem: Regression) {
    this.surface = new Surface(problem);
    this.descent = new Descent(this.surface);
    this.linear = linearParameters(problem);
    this.projection = this.linear.length > 0 ? new Projection(this.surface, this.linear) : undefined;
    if (problem.loss === 'squared' && this.projection) this.descent.project = (point) => void this.project(point);
  }

  /** Passes over the rows so far, with or without derivatives. */
  get evaluations(): number {
    return this.surface.evaluations;
  }

  /**
   * Never worse than `start`. It gives up early once it is clear that it will not come near `rival`.
   * It takes at least one evaluation, and no more than `budget`.
   */
  polish(
    start: readonly number[],
    thoroughness: Thoroughness,
    rival = Infinity,
    bounds: readonly Bounds[] = this.problem.free,
    budget = Infinity,
  ): Candidate {
    const point = Float64Array.from(start);
    this.descent.bound(bounds);
    const loss = this.improve(point, thoroughness, rival, budget);
    return { point: Array.from(point), loss };
  }

  /** The same in place, within the descent's present bounds. Returns the loss. */
  improve(point: Float64Array, thoroughness: Thoroughness, rival = Infinity, budget = Infinity): number {
    const { descent, surface } = this;
    for (let j = 0; j < point.length; j++) descent.point[j] = point[j];
    descent.limit = surface.evaluations + budget;
    if (hasCorners(this.problem.loss)) return this.roundCorners(point, thoroughness, rival);
    const { steps, tolerance, refinements } = PLANS[thoroughness];
    descent.descend(steps, tolerance);
    let loss = Math.abs(descent.here.value) < Infinity ? descent.here.value : Infinity;
    if (loss < 2 * rival && descent.smallestPivot() < ILL_CONDITIONED)
      loss = refine(surface, descent, loss, refinements);
    for (let j = 0; j < point.length; j++) point[j] = descent.point[j];
    return loss;
  }

  /** Sets the linear parameters by least squares, within the descent's bounds. Returns the sum of squares there. */
  project(point: Float64Array): number {
    return this.projection ? this.projection.project(point, this.descent) : this.surface.loss(point);
  }

  private roundCorners(best: Float64Array, thoroughness: Thoroughness, rival: number): number {
    const { descent, surface } = this;
    const { steps, tolerance, firstWidth, lastWidth, refinements } = PLANS[thoroughness];
    let lowest = surface.loss(best);
    // One evaluation is kept back, to score where a descent ends.
    descent.limit--;
    const refines =
      thoroughness === 'full' &&
      surface.evaluations < descent.limit &&
      new LeastSquares(surface.triangular(best, false), [...best.keys()]).weakest ** 2 < ILL_CONDITIONED;
    for (let width = firstWidth; width >= lastWidth; width /= NARROWING) {
      if (!(lowest > 0 && lowest < Infinity) || surface.evaluations >= descent.limit) break;
      surface.width = width * (this.problem.loss === 'max' ? lowest : lowest / surface.rows);
      descent.descend(steps / 3, thoroughness === 'full' ? tolerance : Math.max(tolerance, width * 1e-3));
      if (refines) refine(surface, descent, descent.here.value, refinements);
      const loss = surface.loss(descent.point);
      if (loss < lowest) best.set(descent.point);
      lowest = Math.min(lowest, loss);
      if (lowest > rival * (1.01 + width)) break;
    }
    return lowest;
  }
}
