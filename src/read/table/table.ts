import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { didYouMean } from '../../base/suggest.js';
import { listSome, quote } from '../../base/wording.js';
import { toSi } from '../units.js';
import { decimalMarkOf } from './decimal.js';
import { parseHeader, withoutBrackets } from './header.js';
import { parseNumeral } from './numeral.js';
import { inspectHint, placeOf, rowsWhere, selectRows, type Table, withWarnings } from './rows.js';
import { transposeHint } from './transpose.js';

export type { Table };

const folded = (text: string): string => text.normalize('NFKC').replace(/\s+/g, ' ').trim().toLowerCase();

/** By exact name, then in any letter case, then without the header's unit bracket. `column2` is always the second. */
export function findColumn(table: Pick<Table, 'headers' | 'source'>, name: string): number | undefined {
  const tests: ((header: string) => boolean)[] = [
    (header) => header === name,
    (header) => folded(header) === folded(name),
    (header) => withoutBrackets(header) === name,
    (header) => folded(withoutBrackets(header)) === folded(name),
  ];
  for (const test of tests) {
    const matches = table.headers.flatMap((header, column) => (test(header) ? [column] : []));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) {
      const found = listSome(matches.map((column) => `${quote(table.headers[column])} (column ${column + 1})`));
      throw new InputError(
        `${table.source}: ${quote(name)} could be any of ${found}. Give the exact header, or rename the others.`,
      );
    }
  }
  const place = Number(/^column(\d+)$/.exec(name)?.[1]) - 1;
  return place >= 0 && place < table.headers.length ? place : undefined;
}

/** The table under whichever of its possible headers has a column of this name. */
export function headedFor(table: Table, name: string): Table {
  const readings = [table, ...(table.otherHeaders ?? []).map((headers) => ({ ...table, headers }))];
  return readings.find((reading) => findColumn(reading, name) !== undefined) ?? table;
}

/** A sentence for a message, if the name is that of a row. */
export const rowLabelHint = (table: Table, name: string): string =>
  transposeHint(table, (label) => [label, withoutBrackets(label)].some((own) => folded(own) === folded(name)));

export function listColumns(table: Table): string {
  return `Its columns are ${listSome(table.headers.map(quote), 30)}.${inspectHint(table.source)}`;
}

export function requireColumn(table: Table, name: string): number {
  const column = findColumn(table, name);
  if (column !== undefined) return column;
  const suggestion = didYouMean(name, table.headers) || didYouMean(name, table.headers.map(withoutBrackets));
  const hint = rowLabelHint(table, name) || suggestion;
  throw new InputError(`${table.source} has no column ${quote(name)}.${hint} ${listColumns(table)}`);
}

/** The cells as they were written, so that the labels 1.1 and 1.10 differ. */
export function textColumn(table: Table, column: number): string[] {
  return Array.from({ length: table.rowCount }, (_, row) => table.cell(row, column));
}

export interface Labels {
  /** Each label once, as it was written, in order of first appearance. */
  labels: string[];
  /** Each row's place in `labels`. */
  codes: Uint32Array;
}

export function labelColumn(table: Pick<Table, 'rowCount' | 'cell'>, column: number): Labels {
  const places = new Map<string, number>();
  const codes = new Uint32Array(table.rowCount);
  let code = 0;
  let previous: string | undefined;
  for (let row = 0; row < codes.length; row++) {
    const label = table.cell(row, column);
    if (label !== previous) code = places.get(label) ?? places.size;
    if (code === places.size) places.set(label, code);
    previous = label;
    codes[row] = code;
  }
  return { labels: [...places.keys()], codes };
}

export function equalsValue(table: Table, column: number, value: string): (row: number) => boolean {
  const wanted = parseNumeral(value);
  const text = folded(value);
  if (wanted === undefined) return (row) => folded(table.cell(row, column)) === text;

  const { mark } = decimalMarkOf(table, column);
  const headerUnit = parseHeader(table.headers[column]).unit;
  const number = Number(value.includes(',') ? (wanted[mark] ?? wanted.comma) : (wanted.point ?? wanted.comma));
  return (row) => {
    const numeral = parseNumeral(table.cell(row, column));
    const found = Number(numeral?.[mark]);
    const wantedUnit = wanted.unit ?? headerUnit;
    const foundUnit = numeral?.unit ?? headerUnit;
    if (wantedUnit === undefined || foundUnit === undefined || wantedUnit === foundUnit) return found === number;
    const ratio = toSi(found, foundUnit) / toSi(number, wantedUnit);
    return wantedUnit.kind === foundUnit.kind && Math.abs(ratio - 1) < 1e-12;
  };
}

export function valuesIn(table: Table, column: number): string {
  const values = [...new Set(textColumn(table, column))];
  return `Column ${quote(table.headers[column])} holds ${listSome(values.map(quote))}.`;
}

interface Condition {
  column: number;
  negated: boolean;
  equals: (row: number) => boolean;
}

function parseCondition(table: Table, text: string): Condition {
  const [, name, operator, value] = /^(.+?)(!=|==?)(.*)$/s.exec(text) ?? [];
  if (name === undefined || /[<>]$/.test(name)) {
    throw new InputError(`${option('where')} ${quote(text)}: write it as COLUMN=VALUE or COLUMN!=VALUE.`);
  }
  const column = requireColumn(table, name.trim());
  const equals = equalsValue(table, column, value.trim());
  const negated = operator === '!=';
  // A mistyped value after != would otherwise keep the rows that were meant to go.
  if (rowsWhere(table, equals).length === 0 && !(negated && value.trim() === '')) {
    throw new InputError(
      `${option('where')} ${quote(text)}: no row of ${table.source} has that value. ${valuesIn(table, column)}`,
    );
  }
  return { column, negated, equals };
}

/** A label that was written once for several rows, as merged cells are when a sheet is saved as text. */
export function labelWarnings(table: Table, column: number): string[] {
  const empty = rowsWhere(table, (row) => table.cell(row, column) === '');
  if (empty[0] === 0 || 2 * empty.length < table.rowCount) return [];
  const name = table.headers[column];
  return [
    `${placeOf(table, empty[0], column)}: the cell is empty, as most in this column are. If a label is meant for the rows below it too, add ${option('fillDown', name)}.`,
  ];
}

/** The rows that meet every condition. Several `=` conditions on one column are alternatives. */
export function filterRows(table: Table, conditions: string[]): Table {
  if (conditions.length === 0) return table;
  const parsed = conditions.map((text) => parseCondition(table, text));
  const meets = ({ column, negated, equals }: Condition, row: number): boolean =>
    negated ? !equals(row) : parsed.some((other) => !other.negated && other.column === column && other.equals(row));
  const rows = rowsWhere(table, (row) => parsed.every((condition) => meets(condition, row)));
  if (rows.length === 0) {
    const values = [...new Set(parsed.map(({ column }) => valuesIn(table, column)))].join(' ');
    throw new InputError(
      `${option('where')} ${conditions.map(quote).join(' and ')} leaves no row of ${table.source}. ${values}`,
    );
  }
  const warnings = parsed.flatMap(({ column }) => labelWarnings(table, column));
  return withWarnings(selectRows(table, rows, 'not chosen by --where'), warnings);
}
