import { InputError } from '../../base/errors.js';
import { quote } from '../../base/wording.js';
import type { DateOrder } from '../../options/choices.js';
import type { DecimalMark } from './numeral.js';

export interface LeftOut {
  readonly reason: string;
  readonly lines: readonly number[];
  /** Whether they could have been taken for data. */
  readonly holdsNumbers: boolean;
}

/** A column as numbers. */
export interface Reading {
  values: Float64Array;
  unit?: string;
  warnings: string[];
}

/** Where rows come from that their line alone does not tell apart: their file, or their stacked column. */
export interface Origins {
  readonly names: readonly string[];
  /** By row: its place in `names`. */
  readonly codes: ArrayLike<number>;
}

export const originsAt = (origins: Origins | undefined, rows: ArrayLike<number>): Origins | undefined =>
  origins && { names: origins.names, codes: new Uint32Array(rows.length).map((_, at) => origins.codes[rows[at]]) };

export const originOf = ({ origins }: { readonly origins?: Origins }, row: number): string | undefined =>
  origins?.names[origins.codes[row]];

export interface Table {
  /** What messages call it. */
  source: string;
  /** The file that it came from, if any. */
  path?: string;
  headers: string[];
  rowCount: number;
  /** The file line or sheet row of each row. */
  lines: ArrayLike<number>;
  origins?: Origins;
  /** It is `column` where the file was transposed. */
  lineWord: 'line' | 'row' | 'column';
  warnings: string[];
  /** A cell's trimmed text. */
  cell(row: number, column: number): string;
  /** The cell's number if it is written plainly, and otherwise NaN. It is much quicker than `cell`. */
  plain?(row: number, column: number): number;
  /** What else the columns could be called, where more than one row above the data could be the header. */
  otherHeaders?: string[][];
  /** The first line of the header. Absent where there is none. */
  headerLine?: number;
  /** The lines that are not rows of the table, by the reason. */
  leftOut?: LeftOut[];
  encoding?: string;
  dateOrder?: DateOrder;
  /** Absent for a sheet. */
  separator?: string;
  /** Absent when the cells have to show it. */
  decimal?: DecimalMark;
  /** The rows that a comparison in `--where` has left out. */
  excluded?: Table;
  /** The table before any rows were left out. */
  whole?: Table;
  /** Each row's number in `whole`, where some have been left out. */
  places?: Uint32Array;
}

/** Of a table, or of anything else that has its rows. */
export function placeOfRow(
  rows: Pick<Table, 'source' | 'lines' | 'origins'> & Partial<Pick<Table, 'lineWord'>>,
  row: number,
): string {
  const origin = originOf(rows, row);
  return `${rows.source}${origin === undefined ? '' : ` (${origin})`}, ${rows.lineWord ?? 'line'} ${rows.lines[row]}`;
}

export function placeOf(table: Table, row: number, column?: number): string {
  const place = placeOfRow(table, row);
  return column === undefined ? place : `${place}, column ${quote(table.headers[column])}`;
}

export function rowsWhere(table: Table, keep: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(table.rowCount);
  let count = 0;
  for (let row = 0; row < table.rowCount; row++) if (keep(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

/** A view of some rows. It copies no cells. */
export function rowsOfTable(table: Table, rows: Uint32Array): Table {
  return {
    ...table,
    rowCount: rows.length,
    lines: rows.map((row) => table.lines[row]),
    cell: (row, column) => table.cell(rows[row], column),
    plain: (row, column) => table.plain?.(rows[row], column) ?? NaN,
    origins: originsAt(table.origins, rows),
    whole: table.whole ?? table,
    places: rows.map((row) => table.places?.[row] ?? row),
  };
}

/** Keeps these rows, which are in ascending order, and notes why the others go. */
export function selectRows(table: Table, rows: Uint32Array, reason: string): Table {
  if (rows.length === table.rowCount) return table;
  const isKept = new Uint8Array(table.rowCount);
  for (const row of rows) isKept[row] = 1;
  const lines = Array.from(
    rowsWhere(table, (row) => !isKept[row]),
    (row) => table.lines[row],
  );
  return { ...rowsOfTable(table, rows), leftOut: [...(table.leftOut ?? []), { reason, lines, holdsNumbers: true }] };
}

export function withWarnings(table: Table, warnings: string[]): Table {
  return { ...table, warnings: [...new Set([...table.warnings, ...warnings])], whole: table.whole ?? table };
}

export function cellError(table: Table, row: number, column: number, complaint: string): InputError {
  return new InputError(
    `${placeOf(table, row, column)}: ${quote(table.cell(row, column))} ${complaint}${inspectHint(table.source)}`,
  );
}

export const inspectHint = (source: string): string => ` "swarmfit inspect" shows how ${source} is read.`;

/** How many lines that could have been taken for data the reader left out. */
export const leftOutRows = ({ leftOut = [] }: Table): number =>
  leftOut.reduce(
    (sum, { lines, holdsNumbers, reason }) =>
      sum + (holdsNumbers && !/--where|^incomplete/.test(reason) ? lines.length : 0),
    0,
  );
