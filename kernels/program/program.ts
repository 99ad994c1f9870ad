import type { Expr } from './graph.js';

export interface Box {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export interface Data {
  readonly columns: readonly Float64Array[];
  readonly rows: number;
}

/** A loss: `term` is evaluated on every row, and the rows are reduced to one number. Anything not finite is +∞. */
export interface Program extends Data {
  readonly term: Expr;
  readonly reduce: 'sum' | 'max';
  /** Callers score only points in this box, so a compiler may drop guards that no such point needs. */
  readonly box: Box;
}
