// New columns and new rows from a table that has been read. None of it copies a cell.
import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import { limits, overLimit } from '../limits.js';
import { distinct } from './assemble.js';
import { unitInHeader, withoutBrackets } from './header.js';
import type { Table } from './rows.js';
import { findColumn, requireColumn } from './table.js';

export interface AddedColumn {
  readonly name: string;
  cell(row: number): string;
}

/** On the right, so that the others keep their numbers. */
export function withColumns(table: Table, added: readonly AddedColumn[]): Table {
  const { length } = table.headers;
  const named = (headers: readonly string[]): string[] => distinct([...headers, ...added.map(({ name }) => name)]);
  return {
    ...table,
    headers: named(table.headers),
    otherHeaders: table.otherHeaders?.map(named),
    cell: (row, column) => (column < length ? table.cell(row, column) : added[column - length].cell(row)),
    plain: (row, column) => (column < length ? (table.plain?.(row, column) ?? NaN) : NaN),
  };
}

const itemsOf = (given: string | readonly string[] | undefined, table: Table): string[] =>
  listOf(given).flatMap((list) => (table.headers.includes(list) ? list : list.split(',').map((item) => item.trim())));

/** An empty cell in one of these columns takes the value above it. */
export function filledDown(table: Table, given: string | readonly string[]): Table {
  const sources = new Map<number, Uint32Array>();
  for (const column of itemsOf(given, table).map((name) => requireColumn(table, name))) {
    const rows = new Uint32Array(table.rowCount);
    for (let row = 1; row < rows.length; row++) rows[row] = table.cell(row, column) === '' ? rows[row - 1] : row;
    sources.set(column, rows);
  }
  const from = (row: number, column: number): number => sources.get(column)?.[row] ?? row;
  return {
    ...table,
    cell: (row, column) => table.cell(from(row, column), column),
    plain: (row, column) => table.plain?.(from(row, column), column) ?? NaN,
  };
}

/** A name, a range such as `A1..H12` in the table's own order, or a name with `*` for any text. */
function columnsMeant(table: Table, item: string): number[] {
  const named = findColumn(table, item);
  if (named !== undefined) return [named];
  if (item.includes('..')) {
    const [from, to] = item.split('..').map((end) => end.trim());
    const ends = [
      from === '' ? 0 : requireColumn(table, from),
      to === '' ? table.headers.length - 1 : requireColumn(table, to),
    ];
    return [...table.headers.keys()].slice(Math.min(...ends), Math.max(...ends) + 1);
  }
  const [start, end] = item.split('*');
  const matches =
    end === undefined
      ? []
      : [...table.headers.keys()].filter(
          (at) => table.headers[at].startsWith(start) && table.headers[at].endsWith(end),
        );
  return matches.length > 0 ? matches : [requireColumn(table, item)];
}

const SERIES = 'series';
const VALUE = 'value';

/** The rows once for each of some columns, whose name is then `series` and whose cell is `value`. Empty cells give no row. */
export function stacked(table: Table, given: string | readonly string[]): Table {
  const columns = [...new Set(itemsOf(given, table).flatMap((item) => columnsMeant(table, item)))];
  const kept = [...table.headers.keys()].filter((column) => !columns.includes(column));
  const clash = kept.find((column) => [SERIES, VALUE].includes(withoutBrackets(table.headers[column])));
  if (clash !== undefined) {
    throw new InputError(
      `${option('stack')} makes the columns series and value, and ${table.source} has a ${quote(table.headers[clash])} already. Rename it, as with ${option('columns')}.`,
    );
  }
  if (table.rowCount * columns.length > limits.lines)
    throw overLimit(`${table.source}, stacked,`, limits.lines, 'rows');
  const units = columns.map((column) =>
    /[\])]$/.test(table.headers[column]) ? unitInHeader(table.headers[column]) : undefined,
  );
  const unit = units.every((own) => own === units[0]) ? units[0] : undefined;
  const bare = columns.map((column) => withoutBrackets(table.headers[column]));
  const names =
    unit !== undefined && new Set(bare).size === bare.length ? bare : columns.map((column) => table.headers[column]);

  const places = new Uint32Array(table.rowCount * columns.length);
  const series = new Uint32Array(places.length);
  let count = 0;
  for (const [at, column] of columns.entries()) {
    for (let row = 0; row < table.rowCount; row++) {
      if (table.cell(row, column) === '') continue;
      places[count] = row;
      series[count++] = at;
    }
  }
  const rows = places.subarray(0, count);
  const empty = places.length - count;
  const warnings = [...table.warnings];
  if (empty > 0)
    warnings.push(`${table.source}: ${empty} of the stacked cells ${empty > 1 ? 'are' : 'is'} empty, and gave no row.`);
  if (new Set(units.filter(Boolean)).size > 1)
    warnings.push(`${table.source}: the stacked columns are in different units, and are not converted.`);
  const sourceOf = (row: number, column: number): number =>
    column < kept.length ? kept[column] : columns[series[row]];
  return {
    ...table,
    headers: [
      ...kept.map((column) => table.headers[column]),
      SERIES,
      unit === undefined ? VALUE : `${VALUE} [${unit}]`,
    ],
    otherHeaders: [],
    rowCount: count,
    lines: rows.map((row) => table.lines[row]),
    origins: { names, codes: series.subarray(0, count) },
    warnings,
    cell: (row, column) => (column === kept.length ? names[series[row]] : table.cell(rows[row], sourceOf(row, column))),
    plain: (row, column) => (column === kept.length ? NaN : (table.plain?.(rows[row], sourceOf(row, column)) ?? NaN)),
  };
}
