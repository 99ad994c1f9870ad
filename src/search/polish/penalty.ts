// Constraints in the polish, by the augmented Lagrangian (Nocedal and Wright, "Numerical Optimization", 2006, chapter 17).
// Each condition adds weight·(excess + shift)² to the loss, an inequality only while that is positive. This is one more
// row of a least-squares problem. Between two descents the shift takes up the excess that is left, so that the optimum
// comes to lie on the constraint at a finite weight.
import { triangle } from '../../numerics/linear/cholesky.js';
import { absorbRows } from '../../numerics/linear/qr.js';
import type { Constraints } from '../constraints/constraints.js';
import type { Quadratic } from './quadratic.js';

/** At first a condition is this many times as stiff as the rows are across it. More needs fewer descents, and harder ones. */
const FIRST_STIFFNESS = 10;
/** A condition whose excess has not fallen to this share is made so many times stiffer. */
const EXPECTED_FALL = 0.1;
const STIFFENING = 10;

export class Penalty {
  private readonly weights: Float64Array;
  private readonly shifts: Float64Array;
  private readonly lastGaps: Float64Array;

  /** `curvatures` are those of the loss in each parameter, near `point`. */
  constructor(
    private readonly constraints: Constraints,
    point: Float64Array,
    curvatures: readonly number[],
  ) {
    this.weights = Float64Array.from(constraints.conditions, (_, k) => {
      // How easily the rows let the excess change. A parameter that they do not feel sets no scale.
      const compliance = constraints.slopes(k, point).reduce((sum, slope, d) => {
        const own = slope ** 2 / curvatures[d];
        return own < Infinity ? sum + own : sum;
      }, 0);
      return FIRST_STIFFNESS / (compliance || 1);
    });
    this.shifts = new Float64Array(this.weights.length);
    this.lastGaps = new Float64Array(this.weights.length).fill(Infinity);
  }

  value(point: ArrayLike<number>): number {
    return this.residuals(point).reduce((sum, residual) => sum + residual ** 2, 0);
  }

  addTo({ n, sums, gradient, hessian, curvatures, units }: Quadratic, point: ArrayLike<number>): void {
    for (const [k, residual] of this.residuals(point).entries()) {
      if (!this.acts(k, residual)) continue;
      const row = this.slopes(k, point).map((slope, d) => slope * units[d]);
      sums[0] += residual ** 2;
      for (let j = 0; j < n; j++) {
        if (row[j] === 0) continue;
        gradient[j] += row[j] * residual;
        curvatures[j] += row[j] ** 2;
        for (let i = 0; i <= j; i++) hessian[triangle(j) + i] += row[j] * row[i];
      }
    }
  }

  /** Adds its rows to the triangular factor of a Jacobian and its residuals. */
  absorbInto(factor: readonly Float64Array[], point: ArrayLike<number>): void {
    for (const [k, residual] of this.residuals(point).entries()) {
      if (!this.acts(k, residual)) continue;
      const row = [...this.slopes(k, point), residual].map((entry) => Float64Array.of(entry));
      absorbRows(factor, row, 1);
    }
  }

  /** After a descent: moves the shifts. Returns about how much the loss would change if every condition were met exactly. */
  tighten(point: Float64Array): number {
    const { weights, shifts, lastGaps } = this;
    let change = 0;
    for (const [k, excess] of this.constraints.excesses(point).entries()) {
      const gap = this.isEquality(k) ? excess : Math.max(excess, -shifts[k]);
      change += weights[k] * Math.abs(gap) * (Math.abs(gap) + 2 * Math.abs(shifts[k]));
      shifts[k] += gap;
      if (Math.abs(gap) > EXPECTED_FALL * lastGaps[k]) {
        // The multiplier is the weight times the shift, and stays as it is.
        weights[k] *= STIFFENING;
        shifts[k] /= STIFFENING;
      }
      lastGaps[k] = Math.abs(gap);
    }
    return change;
  }

  private isEquality(k: number): boolean {
    return this.constraints.conditions[k].relation === '=';
  }

  private acts(k: number, residual: number): boolean {
    return residual !== 0 || this.isEquality(k);
  }

  private residuals(point: ArrayLike<number>): Float64Array {
    return this.constraints.excesses(point).map((excess, k) => {
      const shifted = excess + this.shifts[k];
      return Math.sqrt(this.weights[k]) * (this.isEquality(k) ? shifted : Math.max(0, shifted));
    });
  }

  private slopes(k: number, point: ArrayLike<number>): Float64Array {
    const root = Math.sqrt(this.weights[k]);
    return this.constraints.slopes(k, point).map((slope) => (Math.abs(slope) < Infinity ? root * slope : 0));
  }
}
