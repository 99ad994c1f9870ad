// Variable projection: least squares for the parameters that enter linearly, at given values of the others.
import { clamp } from '../../numerics/clamp.js';
import type { Box } from '../../numerics/least-squares/problem.js';
import { cholesky, solveCholesky, triangle } from '../../numerics/linear/cholesky.js';
import { addProducts } from '../../numerics/linear/vectors.js';
import type { NormalSums } from './normal-sums.js';
import { Quadratic } from './quadratic.js';
import type { Surface } from './surface.js';

/** These keep the equations solvable where two columns are alike, and where one is zero. */
const RIDGE = 1e-13;
const LEAST_DIAGONAL = 1e-300;

export class Projection {
  private readonly sums: NormalSums;
  private readonly equations: Quadratic;
  private readonly factors: Float64Array;
  private readonly solution: Float64Array;

  constructor(
    private readonly surface: Surface,
    private readonly indices: readonly number[],
  ) {
    this.sums = surface.programs.linear(indices);
    this.equations = new Quadratic(indices.length);
    this.factors = new Float64Array(triangle(indices.length));
    this.solution = new Float64Array(indices.length);
  }

  /**
   * Sets those parameters in `point`, each cut off at its bounds, in one pass over the rows. Returns the sum of the
   * squares of the scaled residuals there, which is good to 1e-15 of the data's own. Where the model is undefined, it
   * is +∞ and nothing is set.
   */
  project(point: Float64Array, { lower, upper }: Box): number {
    const { equations, factors, solution, indices } = this;
    const { n, gradient, hessian } = equations;
    this.surface.sumPlainly(this.sums, point, equations);
    for (let at = 0; at < factors.length; at++) factors[at] = hessian[at];
    for (let j = 0; j < n; j++) {
      factors[triangle(j) + j] = equations.diagonal(j) * (1 + RIDGE) + LEAST_DIAGONAL;
      solution[j] = -gradient[j];
    }
    for (let j = 0; j < n; j++) if (lower[indices[j]] === 0 && upper[indices[j]] === 0) this.leaveOut(j);
    if (!(cholesky(factors, n) > 0)) return Infinity;
    solveCholesky(factors, solution);

    let squares = equations.value;
    for (let j = 0; j < n; j++) {
      const value = clamp(solution[j], lower[indices[j]], upper[indices[j]]);
      solution[j] = value;
      const slope = addProducts(gradient[j], hessian, solution, j, triangle(j));
      squares += value * (2 * slope + equations.diagonal(j) * value);
    }
    if (!(Math.abs(squares) < Infinity)) return Infinity;
    for (let j = 0; j < n; j++) point[indices[j]] = solution[j];
    return squares;
  }

  /** The others are then solved for as if this one's term were not there. */
  private leaveOut(j: number): void {
    const { factors, solution } = this;
    for (let k = 0; k < solution.length; k++) factors[triangle(Math.max(j, k)) + Math.min(j, k)] = Number(j === k);
    solution[j] = 0;
  }
}
