import type { NormalEquations } from '../../numerics/least-squares/normal-equations.js';
import { triangle } from '../../numerics/linear/cholesky.js';

/** A loss near a point, to second order. All its sums lie in one array, in the order in which a kernel gives them. */
export class Quadratic implements NormalEquations {
  /** The loss, the gradient, the Hessian, the curvatures, and the sum of the rows' weights. */
  readonly sums: Float64Array;
  readonly gradient: Float64Array;
  readonly hessian: Float64Array;
  readonly curvatures: Float64Array;
  readonly units: Float64Array;
  /** For the max loss: the largest residual's size, and the sum by which its rounded form is normalised. */
  largest = 0;
  normaliser = 1;

  constructor(readonly n: number) {
    const hessianAt = 1 + n;
    const curvaturesAt = hessianAt + triangle(n);
    this.sums = new Float64Array(curvaturesAt + n + 1);
    this.gradient = this.sums.subarray(1, hessianAt);
    this.hessian = this.sums.subarray(hessianAt, curvaturesAt);
    this.curvatures = this.sums.subarray(curvaturesAt, curvaturesAt + n);
    this.units = new Float64Array(n).fill(1);
  }

  get value(): number {
    return this.sums[0];
  }

  get totalWeight(): number {
    return this.sums[this.sums.length - 1];
  }

  diagonal(j: number): number {
    return this.hessian[triangle(j) + j];
  }
}
