import { listOf } from '../base/lists.js';
import type { ProblemOptions } from '../options/table/problem.js';
import type { Table } from '../read/table/table.js';
import type { Selection } from './named/ranking.js';
import type { Problem } from './problem.js';
import { type Refinements, refinementsIn } from './refinements.js';

export interface Loaded {
  readonly problem: Problem;
  /** The problem's rows with all their columns, text included. */
  readonly table: () => Promise<Table>;
  readonly skippedRows: number;
  /** Lines of numbers that the reader left out, such as a row of totals. */
  readonly leftOutRows?: number;
  /** The names that were taken for parameters because they are no columns. */
  readonly inferred: readonly string[];
  /** Where each column stands in the table. */
  readonly places?: Readonly<Record<string, number>>;
  /** Some of the rows that a comparison in `where` has left out, for charts. */
  readonly excluded?: Problem['data'];
  /** How a named model was chosen, where that was left open. */
  readonly selection?: Selection;
  readonly warnings: readonly string[];
}

export function refinementsOf(options: ProblemOptions): Refinements {
  const [sigma, subjectTo] = [options.sigma, options.subjectTo]
    .map(listOf)
    .map((list) => (list.length > 0 ? list : undefined));
  return refinementsIn({ ...options, sigma, subjectTo, overloads: undefined });
}
