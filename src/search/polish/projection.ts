import type { RowProgram } from '../../../kernels/devices/cpu/row-program.js';
import { factor, solve } from '../../numerics/linear/cholesky.js';
import { clamp } from '../axes.js';
import { Quadratic } from './quadratic.js';
import type { Surface } from './surface.js';

/** Keeps the equations solvable where two columns are alike. */
const RIDGE = 1e-13;

/** Least squares for the parameters that enter linearly, at given values of the others, in one pass over the rows. */
export class Projection {
  private readonly program: RowProgram;
  private readonly equations: Quadratic;
  private readonly factored: Float64Array;
  private readonly solution: Float64Array;

  constructor(
    private readonly surface: Surface,
    private readonly indices: readonly number[],
  ) {
    this.program = surface.programs.linear(indices);
    this.equations = new Quadratic(indices.length);
    this.factored = new Float64Array(indices.length ** 2);
    this.solution = new Float64Array(indices.length);
  }

  /**
   * Sets those parameters in `point`, each cut off at its bounds. Returns the sum of the squares of the scaled
   * residuals there, which is good to 1e-15 of the data's own. Where the model is undefined, it is +∞ and nothing is set.
   */
  project(point: Float64Array, { lower, upper }: Record<'lower' | 'upper', Float64Array>): number {
    const { equations, factored, solution, indices } = this;
    const { sums, n, hessianAt } = equations;
    this.surface.sum(this.program, point, sums);
    for (let j = 0, at = hessianAt; j < n; j++) {
      for (let k = 0; k <= j; k++) factored[j * n + k] = sums[at++];
      factored[j * n + j] = factored[j * n + j] * (1 + RIDGE) + 1e-300;
      solution[j] = -sums[1 + j];
    }
    if (!(factor(factored, n) > 0)) return Infinity;
    solve(factored, solution);
    let squares = sums[0];
    for (let j = 0, at = hessianAt; j < n; j++) {
      const value = clamp(solution[j], lower[indices[j]], upper[indices[j]]);
      solution[j] = value;
      let slope = sums[1 + j];
      for (let k = 0; k < j; k++) slope += sums[at++] * solution[k];
      squares += value * (2 * slope + sums[at++] * value);
    }
    if (!(Math.abs(squares) < Infinity)) return Infinity;
    for (let j = 0; j < n; j++) point[indices[j]] = solution[j];
    return squares;
  }
}
