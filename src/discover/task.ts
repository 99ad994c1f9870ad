// What the search for a formula works on, as plain data for other threads.
import type { Expr } from '../../kernels/graph/graph.js';
import type { Parameter } from '../model/parameters.js';
import type { FormOp } from './form.js';

export interface Task {
  /** The rows are shuffled, so the first few are a fair sample. */
  readonly inputs: readonly Float64Array[];
  readonly measured: Float64Array;
  /** Ways to weigh the rows. The last is the loss's own, and the others make a wide range of values easier to search. */
  readonly weights: readonly Float64Array[];
  /** For a loss that is no sum of squares: the weighted residual beyond which it grows in a straight line. */
  readonly corner: number | null;
  /** For each way of weighing: a mean square that is only the rounding of the data. */
  readonly floors: readonly number[];
  /** The formula around the hole, whose value is the column after `columns`. */
  readonly outer: {
    readonly graph: Expr;
    readonly columns: readonly Float64Array[];
    readonly start: readonly number[];
    readonly free: readonly Parameter[];
  } | null;
  /** On each row, the value of the hole that would fit it exactly. */
  readonly wanted: Float64Array;
  readonly functions: readonly FormOp[];
  /** Whether an exponent may be a half, and whether any real number. */
  readonly hasRoots: boolean;
  readonly hasPowers: boolean;
  readonly maxSize: number;
}

/** Candidates are screened, and first fitted, on this many rows. */
export const QUICK_ROWS = 160;
