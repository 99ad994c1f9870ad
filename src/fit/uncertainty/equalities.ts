// Each equality among the parameters takes away one of them. Near a fit it is a linear function of the others, and only
// those are estimated from the rows.
import { addScaled, largestSize, norm } from '../../numerics/linear/vectors.js';
import type { Constraints } from '../../search/constraints/constraints.js';

/** An equality of which less than this share is left says nothing that the earlier ones did not. */
const REDUNDANT = 1e-10;

export class Elimination {
  /** For each parameter that is taken away: by how much it moves with each of the others. */
  readonly followers = new Map<number, Float64Array>();

  /** Gauss–Jordan elimination among the `candidates`. `jacobian` has a column for each parameter, and gives their scales. */
  constructor(
    constraints: Constraints | undefined,
    point: readonly number[],
    candidates: readonly number[],
    jacobian: readonly Float64Array[],
  ) {
    if (!constraints) return;
    const lengths = point.map((_, d) => norm(jacobian[d]));
    const weakest = Math.min(1, ...lengths.filter((length) => length > 0));
    const scaled = (slopes: Float64Array): Float64Array =>
      slopes.map((slope, d) => (candidates.includes(d) ? Math.abs(slope) / (lengths[d] || weakest) : 0));
    for (const k of constraints.equalities) {
      const slopes = constraints.slopes(k, point).slice();
      const size = largestSize(scaled(slopes));
      for (const [d, moves] of this.followers) substitute(slopes, d, moves);
      const sizes = scaled(slopes);
      const largest = largestSize(sizes);
      if (largest > REDUNDANT * size) this.takeAway(sizes.indexOf(largest), slopes);
    }
  }

  /** In place: the columns of the other parameters take in those of their followers. */
  reduce(jacobian: readonly Float64Array[]): void {
    for (const [d, moves] of this.followers) {
      for (const [k, move] of moves.entries()) if (move !== 0) addScaled(jacobian[k], move, jacobian[d]);
    }
  }

  /** A change of the other parameters, with that of their followers filled in. */
  extended(change: readonly number[]): number[] {
    return change.map((own, d) => this.followers.get(d)?.reduce((sum, move, k) => sum + move * change[k], 0) ?? own);
  }

  private takeAway(d: number, slopes: Float64Array): void {
    const moves = slopes.map((slope, k) => (k === d ? 0 : -slope / slopes[d]));
    for (const earlier of this.followers.values()) substitute(earlier, d, moves);
    this.followers.set(d, moves);
  }
}

/** In place: writes a linear form without parameter d. */
function substitute(form: Float64Array, d: number, moves: Float64Array): void {
  addScaled(form, form[d], moves);
  form[d] = 0;
}
