// A loss that is made of residuals on rows. A search that knows this can polish, and can work on a sample of the rows.

import { column, type Expr } from '../../kernels/graph/graph.js';
import { type LossFunction, referenceLoss } from '../../kernels/graph/interpret.js';
import { memo, memoAtPoint } from '../../kernels/graph/memo.js';
import type { Data } from '../../kernels/graph/program.js';
import { Tape } from '../../kernels/graph/tape.js';
import type { Constraint } from './constraints.js';
import { type Comparison, lossOf, scaledResidual, termOf } from './losses.js';
import type { Parameter } from './parameters.js';

export { scaledResidual };

export interface Derived {
  readonly name: string;
  readonly graph: Expr;
}

/**
 * In its graphs, column i is `columns[i]` and parameter i is `free[i]`. A row is one residual: complex data and
 * several formulas come as a row each for a row of the table, and `model` chooses between them by a column.
 */
export interface Regression extends Data, Comparison {
  readonly free: readonly Parameter[];
  readonly constraints?: readonly Constraint[];
  /** Whether the polish must not compile it, as on the `reference` back end. */
  readonly isInterpreted?: boolean;
  /** Where `model` solves for something, or σ has parameters: a plainer comparison, from which searches take their guesses. */
  readonly guide?: Pick<Comparison, 'model' | 'weight' | 'loss'>;
  /** Functions of the parameters alone, whose errors are wanted too. */
  readonly derived?: readonly Derived[];
  /** Not weighted. */
  readonly measuredValues: Float64Array;
  /** What `weight` is on each row, unless it has parameters. */
  readonly weightValues: Float64Array | null;
}

export type RegressionParts = Pick<Regression, 'columns' | 'rows' | 'free' | 'loss' | 'model' | 'measured'> &
  Partial<Pick<Regression, 'weight' | 'lossScale' | 'isInterpreted' | 'constraints' | 'guide' | 'derived'>>;

/** Without whatever else the object holds, which another thread may not be able to take. */
export function bareRegression(problem: Regression): Regression {
  const { loss, model, measured, weight, lossScale, scale } = problem;
  const { free, columns, rows, measuredValues, weightValues, isInterpreted, constraints, guide, derived } = problem;
  const comparison = { loss, model, measured, weight, lossScale, scale };
  return {
    ...comparison,
    free,
    columns,
    rows,
    measuredValues,
    weightValues,
    isInterpreted,
    constraints,
    guide,
    derived,
  };
}

export function createRegression(parts: RegressionParts): Regression {
  const { loss, measured, rows, weight = null, lossScale = 1 } = parts;
  const ofData = weight && !weight.usesParameters ? [measured, weight] : [measured];
  const [measuredValues, weightValues = null] = new Tape(ofData, parts).values([]);
  let largest = 0;
  for (let row = 0; row < rows; row++) {
    largest = Math.max(largest, Math.abs(measuredValues[row] * (weightValues ? weightValues[row] : 1)));
  }
  const { isRelative, fitsSigma } = lossOf(loss).errors;
  const scale = isRelative || fitsSigma || largest < 1e-300 ? 1 : 2 ** -Math.floor(Math.log2(largest));
  return bareRegression({ ...parts, weight, lossScale, scale, measuredValues, weightValues });
}

/** The model as it was written, without the steps that solve for something. */
export const plainModel = ({ model, guide }: Pick<Regression, 'model' | 'guide'>): Expr => guide?.model ?? model;

export const weightsAt = (
  { weight, weightValues, columns, rows }: Regression,
  point: readonly number[],
): Float64Array | null =>
  weight?.usesParameters ? new Tape([weight], { columns, rows }).values(point)[0] : weightValues;

export function sampleOf(whole: Regression, rows: readonly number[]): Regression {
  const columns = whole.columns.map((values) => Float64Array.from(rows, (row) => values[row]));
  return createRegression({ ...whole, columns, rows: rows.length });
}

/** The scaled loss in float64, from the values of the free parameters. */
export const scaledLoss = memo((problem: Regression): LossFunction => {
  const { term, reduce } = termOf(problem);
  return referenceLoss({ results: [term], reduce, columns: problem.columns, rows: problem.rows });
});

/** Do not change them. A result, its statistics and its charts all ask at one point, and share one pass over the rows. */
export const modelValues = memoAtPoint(
  (problem: Regression, point): Float64Array => new Tape([problem.model], problem).values(point)[0],
);

/** The scaled loss from the model's values, which takes no further pass through the model. */
export function scaledLossOfValues(problem: Regression, values: Float64Array, point: readonly number[]): number {
  const { columns } = problem;
  return scaledLoss({ ...problem, model: column(columns.length), columns: [...columns, values] })(point);
}
