// Each group as a fit of its own, as if its rows were the whole table, and in the same form as the others.

import { scaled } from '../../model/losses.js';
import { cpuReport } from '../../search/machine.js';
import type { Progress } from '../../search/options.js';
import { fitLoaded } from '../fit.js';
import type { Loaded } from '../options.js';
import { pointOf } from '../problem.js';
import type { FitResult } from '../result.js';
import { UndefinedRowError } from '../undefined-rows.js';
import { type Grouping, groupProblem, rowsOfGroup } from './grouping.js';
import type { GroupSearch, Searched } from './job.js';
import { GroupRecords } from './records.js';

/** Undefined where a row of the group has no value at any point. The caller finds that row again. */
async function fitGroup(
  loaded: Loaded,
  grouping: Grouping,
  group: number,
  search: GroupSearch,
): Promise<FitResult | undefined> {
  const onProgress = ({ fraction }: Progress): void => search.progress((group + fraction) / grouping.labels.length);
  const rows = { ...loaded, problem: groupProblem(grouping, group), warnings: [] };
  try {
    return (
      await fitLoaded(
        rows,
        {
          ...search.options,
          history: false,
          intervals: 'linear',
          onProgress,
          inPlainestForm: grouping.labels.length > 1,
        },
        search.clock,
      )
    ).result;
  } catch (error) {
    if (error instanceof UndefinedRowError) return undefined;
    throw error;
  }
}

export async function fitOneByOne(loaded: Loaded, grouping: Grouping, search: GroupSearch): Promise<Searched> {
  const { problem, labels } = grouping;
  const { free } = problem;
  const records = new GroupRecords(problem, labels.length);
  const warnings = new Map<number, readonly string[]>();
  let evaluations = 0;
  let last: Pick<FitResult, 'backend' | 'precision'> = { backend: cpuReport('reference'), precision: 'float64' };

  for (const group of labels.keys()) {
    if (group > 0 && search.clock.interrupted()) break;
    if (rowsOfGroup(grouping, group) < free.length && labels.length > 1) continue;
    const result = await fitGroup(loaded, grouping, group, search);
    if (!result) {
      records.set(group, Infinity, 'no-finite-loss', []);
      continue;
    }
    const loss = result.feasible ? scaled({ ...problem, rows: rowsOfGroup(grouping, group) }, result.loss) : Infinity;
    const errors = [...free, ...problem.derived].map(({ name }) => result.standardErrors[name] ?? NaN);
    records.set(group, loss, result.stopReason, pointOf(problem, result.parameters), errors);
    if (result.warnings.length > 0) warnings.set(group, result.warnings);
    evaluations += result.evaluations;
    last = result;
  }
  return { records, warnings, evaluations, backend: last.backend, precision: last.precision };
}
