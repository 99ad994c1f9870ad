import type { GroupsResult } from '../../fit/groups/result.js';
import type { Cell } from '../../read/table/write.js';
import { csvPieces } from '../../read/table/write.js';
import type { Grid } from '../kit/grid.js';
import { significant, withError } from '../kit/numbers.js';

export const ownNames = ({ groups }: GroupsResult): string[] =>
  Object.keys(groups.find(({ parameters }) => parameters)?.parameters ?? {});

export function groupsGrid(result: GroupsResult, most: number): Grid {
  const names = ownNames(result);
  const rows = result.groups
    .slice(0, most)
    .map(({ group, rows, parameters, standardErrors, loss }) => [
      group,
      String(rows),
      ...names.map((name) => (parameters ? withError(parameters[name], standardErrors?.[name]) : '–')),
      loss === null ? 'no fit' : significant(loss),
    ]);
  return { headers: [result.by, 'rows', ...names, 'loss'], rows };
}

export const commonGrid = ({ parameters, standardErrors }: GroupsResult): Grid => ({
  headers: ['common to all', 'value'],
  rows: Object.entries(parameters).map(([name, value]) => [name, withError(value, standardErrors[name])]),
});

/** A row a group. The common parameters stand on every row. */
export function groupsCsv(result: GroupsResult): Iterable<string> {
  const names = [...ownNames(result), ...Object.keys(result.standardErrors)];
  const headers: string[] = [];
  for (let header of [result.by, ...names.flatMap((name) => [name, `${name}_error`]), 'loss', 'rows', 'error']) {
    while (headers.includes(header)) header = `_${header}`;
    headers.push(header);
  }
  function* rows(): Generator<Cell[]> {
    for (const { group, parameters, standardErrors, loss, rows: count, error } of result.groups) {
      const cells: Cell[] = [group];
      for (const name of names) {
        cells.push(
          parameters && (parameters[name] ?? result.parameters[name]),
          standardErrors && (standardErrors[name] ?? result.standardErrors[name] ?? null),
        );
      }
      cells.push(loss, count, error ?? null);
      yield cells;
    }
  }
  return csvPieces(headers, rows());
}
