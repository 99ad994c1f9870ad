import type { Expr } from './graph.js';

export interface Box {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

export interface Data {
  readonly columns: readonly Float64Array[];
  readonly rows: number;
}

/** Each result is evaluated on every row, and the rows are reduced to one number. Anything not finite is +∞. */
export interface Program extends Data {
  /** The first is the loss. */
  readonly results: readonly Expr[];
  /** Cuts the table into ranges, of which each point is scored on one: range k is from row `ranges[k]` up to `ranges[k + 1]`. */
  readonly ranges?: Uint32Array;
  readonly reduce: 'sum' | 'max';
  /** Callers score only points in this box, so a compiler may drop guards that no such point needs. */
  readonly box: Box;
}

/** The most rows on which any point is scored. */
export function rowsPerPoint({ rows, ranges }: Pick<Program, 'rows' | 'ranges'>): number {
  if (!ranges) return rows;
  let longest = 0;
  for (let range = 1; range < ranges.length; range++) longest = Math.max(longest, ranges[range] - ranges[range - 1]);
  return longest;
}

export const rowsBetween = ({ columns }: Data, first: number, end: number): Data => ({
  columns: columns.map((values) => values.subarray(first, end)),
  rows: end - first,
});
