import { listOf } from '../base/lists.js';
import type { ProblemOptions } from '../options/table/problem.js';
import type { Table } from '../read/table/table.js';
import type { Problem, ProblemSpec } from './problem.js';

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
  readonly warnings: readonly string[];
}

/** The parts of a problem that only some have. */
export function refinementsOf(
  options: ProblemOptions,
): Pick<ProblemSpec, 'sigma' | 'absoluteSigma' | 'lossScale' | 'subjectTo' | 'constraintTolerance'> {
  const [sigma, subjectTo] = [options.sigma, options.subjectTo]
    .map(listOf)
    .map((list) => (list.length > 0 ? list : undefined));
  const { absoluteSigma, lossScale, constraintTolerance } = options;
  return { sigma, subjectTo, absoluteSigma, lossScale, constraintTolerance };
}
