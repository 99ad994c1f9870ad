// What the search for a formula works on, as plain data for other threads.
import type { Expr } from '../../kernels/graph/graph.js';
import type { Parameter } from '../model/parameters.js';
import type { FormFunction } from './form/form.js';

/** The formula around the hole. In its graph, the hole is the column after `columns`. */
export interface Surround {
  readonly graph: Expr;
  readonly columns: readonly Float64Array[];
  readonly free: readonly Parameter[];
  /** Their values with the best constant in the hole. */
  readonly start: readonly number[];
}

export interface Task {
  /** The rows are shuffled, so the first few are a fair sample. */
  readonly inputs: readonly Float64Array[];
  readonly measured: Float64Array;
  /** Ways to weigh the rows. The last is the loss's own, and the others make a wide range of values easier to search. */
  readonly weights: readonly Float64Array[];
  /** For a loss that resists outliers: the weighted residual beyond which it grows in a straight line. */
  readonly corner: number | null;
  /** For each way of weighing: a mean square that is only the rounding of the data. */
  readonly floors: readonly number[];
  /** Null where the hole is the whole model. */
  readonly outer: Surround | null;
  /** On each row, the value of the hole that would fit it exactly. */
  readonly wanted: Float64Array;
  readonly functions: readonly FormFunction[];
  /** Whether an exponent may be a half. */
  readonly hasRoots: boolean;
  /** Whether it may be any real number. */
  readonly hasPowers: boolean;
  readonly maxSize: number;
}

/** Candidates are screened, and first fitted, on this many rows. Fewer is quicker, and lets noise choose among them. */
export const QUICK_ROWS = 160;
