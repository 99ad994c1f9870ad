// The rows of a problem, sorted into the groups of `--by`.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { didYouMean } from '../../base/suggest.js';
import { quote } from '../../base/wording.js';
import type { MemoryData } from '../../options/table/problem.js';
import { placeOfRow } from '../../read/table/rows.js';
import type { Labels } from '../../read/table/table.js';
import { byColumn } from '../load/memory.js';
import type { Loaded } from '../options.js';
import type { Problem } from '../problem.js';
import { onRows } from '../problem.js';

export interface Grouping {
  /** Each group's rows are consecutive in it. */
  readonly problem: Problem;
  /** In order of first appearance. */
  readonly labels: readonly string[];
  /** Each group's first row of the regression, and the end of the last. */
  readonly starts: Uint32Array;
}

async function labelsOf(loaded: Loaded, by: string, data: MemoryData | undefined): Promise<Labels> {
  const { labelColumn, requireColumn } = await import('../../read/table/table.js');
  if (data === undefined || loaded.places) {
    const table = await loaded.table();
    return labelColumn(table, requireColumn(table, by));
  }
  const columns = byColumn(data);
  const values: ArrayLike<unknown> | undefined = Object.hasOwn(columns, by) ? columns[by] : undefined;
  if (values?.length !== loaded.problem.lines.length) {
    throw new InputError(
      `${option('by', by)}: data needs such a column, as long as the others.${didYouMean(by, Object.keys(columns))}`,
    );
  }
  return labelColumn({ rowCount: values.length, cell: (row) => String(values[row] ?? '') }, 0);
}

export async function groupingOf(loaded: Loaded, by: string, data: MemoryData | undefined): Promise<Grouping> {
  const { problem } = loaded;
  const { labels, codes } = await labelsOf(loaded, by, data);
  if (labels.includes('')) {
    const place = placeOfRow(problem, codes.indexOf(labels.indexOf('')));
    throw new InputError(
      `${place}: ${quote(by)} is empty, so the row has no group. Fill it in, or give it the label above with ${option('fillDown', by)}.`,
    );
  }
  const firsts = new Uint32Array(labels.length + 1);
  let isSorted = true;
  for (let row = 0; row < codes.length; row++) {
    firsts[codes[row] + 1]++;
    isSorted &&= row === 0 || codes[row] >= codes[row - 1];
  }
  for (let group = 0; group < labels.length; group++) firsts[group + 1] += firsts[group];
  const starts = firsts.map((first) => first * problem.parts.length);
  if (isSorted) return { problem, labels, starts };
  const order = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) order[firsts[codes[row]]++] = row;
  return { problem: onRows(problem, order), labels, starts };
}

/** Of the regression. */
export const rowsOfGroup = ({ starts }: Grouping, group: number): number => starts[group + 1] - starts[group];

/** One group as a problem of its own. */
export function groupProblem({ problem, starts }: Grouping, group: number): Problem {
  const first = starts[group] / problem.parts.length;
  const end = starts[group + 1] / problem.parts.length;
  return onRows(
    problem,
    Array.from({ length: end - first }, (_, row) => first + row),
  );
}
