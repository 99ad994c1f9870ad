// A descent says where to go: it turns a local model of the loss and a damping into a step. With no damping the step
// is Gauss–Newton's, and more damping makes it shorter. How much to use is for the search to say.

import { cholesky, solveCholesky, triangle } from '../linear/cholesky.js';
import { LeastSquares } from '../linear/qr.js';
import { dot } from '../linear/vectors.js';
import type { NormalEquations } from './normal-equations.js';
import { type Box, isHeldByWall } from './problem.js';

export interface Descent<Model> {
  /** The fall in the loss that the model expects of the last step, to within a factor of 2, or +∞ if it cannot say. */
  readonly expectedGain: number;
  /** Whether damping had next to no part in the last step, so that no other step could gain much more. */
  readonly isUndamped: boolean;
  /** Takes in the model at a new point. */
  prepare(model: Model, point: Float64Array, box: Box | undefined): void;
  /** Writes the step. False where this damping gives none. */
  step(damping: number, into: Float64Array): boolean;
  /** Replaces another gradient by its step, with the matrix and the damping of the last step. */
  stepFor?(gradient: Float64Array): void;
}

/** A parameter with less curvature than this cannot be scaled, and stays still. */
const LEAST_CURVATURE = 1e-300;
/** Damping this many times below the smallest pivot changes a step by about one part in as many. */
const NEGLIGIBLE_DAMPING = 100;

/**
 * Solves (JᵀJ + λ·D)·δ = −Jᵀr, where λ is the damping and D holds the curvatures, which makes the step independent of
 * the parameters' units (D. W. Marquardt, SIAM J. Appl. Math. 11, 1963). It allocates only when a problem is larger
 * than any before.
 */
export class DampedNewtonDescent implements Descent<NormalEquations> {
  expectedGain = 0;
  isUndamped = false;
  private n = 0;
  /** D^(−1/2), and 0 for a parameter that stays still. */
  private scales = new Float64Array(0);
  /** What turns a scaled step into the parameter's own unit. */
  private stepUnits = new Float64Array(0);
  /** Jᵀr and JᵀJ, scaled. */
  private gradient = new Float64Array(0);
  private hessian = new Float64Array(0);
  private factors = new Float64Array(0);

  prepare(model: NormalEquations, point: Float64Array, box: Box | undefined): void {
    const { n, curvatures, units } = model;
    this.resize(n);
    const { scales, stepUnits, gradient, hessian } = this;
    for (let j = 0; j < n; j++) {
      const canScale = curvatures[j] > LEAST_CURVATURE && curvatures[j] < Infinity;
      const moves = canScale && !isHeldByWall(box, point, j, model.gradient[j]);
      const scale = moves ? 1 / Math.sqrt(curvatures[j]) : 0;
      scales[j] = scale;
      stepUnits[j] = units ? scale * units[j] : scale;
      gradient[j] = moves ? model.gradient[j] * scale : 0;
      const row = triangle(j);
      for (let k = 0; k <= j; k++) {
        hessian[row + k] = moves && scales[k] !== 0 ? model.hessian[row + k] * scale * scales[k] : 0;
      }
      if (!moves) hessian[row + j] = 1;
    }
  }

  step(damping: number, into: Float64Array): boolean {
    const { n, gradient } = this;
    const smallestPivot = this.factorise(damping);
    if (!(smallestPivot > 0)) return false;
    for (let j = 0; j < n; j++) into[j] = gradient[j];
    solveCholesky(this.factors, into, n);
    this.expectedGain = dot(into, gradient, n);
    this.isUndamped = smallestPivot > NEGLIGIBLE_DAMPING * damping;
    this.turnDownhill(into);
    return true;
  }

  stepFor(gradient: Float64Array): void {
    const { n, scales } = this;
    for (let j = 0; j < n; j++) gradient[j] = scales[j] === 0 ? 0 : gradient[j] * scales[j];
    solveCholesky(this.factors, gradient, n);
    this.turnDownhill(gradient);
  }

  /** The squared share of the most dependent parameter's column that is its alone. It is 0 where parameters are tied. */
  smallestPivot(): number {
    return this.factorise(0);
  }

  private factorise(damping: number): number {
    const { n, factors, hessian, scales } = this;
    for (let at = 0; at < triangle(n); at++) factors[at] = hessian[at];
    for (let j = 0; j < n; j++) if (scales[j] !== 0) factors[triangle(j) + j] += damping;
    return cholesky(factors, n);
  }

  private turnDownhill(solution: Float64Array): void {
    for (let j = 0; j < this.n; j++) solution[j] *= -this.stepUnits[j];
  }

  private resize(n: number): void {
    this.n = n;
    if (this.scales.length >= n) return;
    this.scales = new Float64Array(n);
    this.stepUnits = new Float64Array(n);
    this.gradient = new Float64Array(n);
    this.hessian = new Float64Array(triangle(n));
    this.factors = new Float64Array(triangle(n));
  }
}

/** The columns of J and last the residuals, or the columns of any triangular factor of that matrix. */
export type AugmentedJacobian = readonly Float64Array[];

/**
 * The Gauss–Newton step by QR, divided by 1 + damping. It resolves what the normal equations cannot, such as a line
 * through timestamps. A parameter whose column is zero, or is made of the others, stays still.
 */
export class GaussNewtonDescent implements Descent<AugmentedJacobian> {
  readonly expectedGain = Infinity;
  readonly isUndamped = false;
  private solution: readonly number[] = [];

  prepare(columns: AugmentedJacobian, point: Float64Array, box: Box | undefined): void {
    const n = columns.length - 1;
    const moving: number[] = [];
    for (let j = 0; j < n; j++) if (!isHeldByWall(box, point, j, dot(columns[j], columns[n]))) moving.push(j);
    this.solution = new LeastSquares(columns, moving).solution();
  }

  step(damping: number, into: Float64Array): boolean {
    for (const [j, value] of this.solution.entries()) into[j] = -value / (1 + damping);
    return true;
  }
}
