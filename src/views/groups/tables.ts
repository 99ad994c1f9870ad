import type { GroupFit, GroupsResult } from '../../fit/groups/result.js';
import type { Cell } from '../../read/table/write.js';
import { csvPieces } from '../../read/table/write.js';
import type { Grid } from '../kit/grid.js';
import { significant, withError } from '../kit/numbers.js';

/** The parameters and the derived quantities that differ from group to group. */
export function ownNames({ groups, derived }: GroupsResult): string[] {
  const fitted = groups.find(({ parameters }) => parameters);
  return [
    ...Object.keys(fitted?.parameters ?? {}),
    ...Object.keys(fitted?.derived ?? {}).filter((name) => !Object.hasOwn(derived, name)),
  ];
}

export const valueIn = ({ parameters, derived }: GroupFit, name: string): number | undefined =>
  parameters && Object.hasOwn(parameters, name) ? parameters[name] : derived?.[name];

export function groupsGrid(result: GroupsResult, most: number): Grid {
  const names = ownNames(result);
  const cellOf = (fit: GroupFit, name: string): string => {
    const value = valueIn(fit, name);
    if (value === undefined) return '–';
    const [low, high] = fit.confidenceIntervals?.[name] ?? [];
    if (result.intervalMethod !== 'profile') return withError(value, fit.standardErrors?.[name]);
    return `${significant(value, 4)} (${significant(low ?? -Infinity, 4)} to ${significant(high ?? Infinity, 4)})`;
  };
  const rows = result.groups
    .slice(0, most)
    .map((fit) => [
      fit.group,
      String(fit.rows),
      ...names.map((name) => cellOf(fit, name)),
      fit.loss === null ? 'no fit' : significant(fit.loss),
    ]);
  return { headers: [result.by, 'rows', ...names, 'loss'], rows };
}

export const commonGrid = ({ parameters, derived, standardErrors }: GroupsResult): Grid => ({
  headers: ['common to all', 'value'],
  rows: Object.entries({ ...parameters, ...derived }).map(([name, value]) => [
    name,
    withError(value, standardErrors[name]),
  ]),
});

/** A row a group. The common parameters stand on every row. */
export function groupsCsv(result: GroupsResult): Iterable<string> {
  const names = [...ownNames(result), ...Object.keys(result.standardErrors)];
  const hasProfiles = result.intervalMethod === 'profile';
  const suffixes = ['', '_error', ...(hasProfiles ? ['_low', '_high'] : [])];
  const headers: string[] = [];
  for (let header of [
    result.by,
    ...names.flatMap((name) => suffixes.map((suffix) => name + suffix)),
    'loss',
    'rows',
    'error',
  ]) {
    while (headers.includes(header)) header = `_${header}`;
    headers.push(header);
  }
  function* rows(): Generator<Cell[]> {
    for (const fit of result.groups) {
      const { group, parameters, standardErrors, loss, rows: count, error } = fit;
      const cells: Cell[] = [group];
      for (const name of names) {
        cells.push(
          parameters && (valueIn(fit, name) ?? result.parameters[name]),
          standardErrors && (standardErrors[name] ?? result.standardErrors[name] ?? null),
        );
        if (hasProfiles) cells.push(...(fit.confidenceIntervals?.[name] ?? [null, null]));
      }
      cells.push(loss, count, error ?? null);
      yield cells;
    }
  }
  return csvPieces(headers, rows());
}
