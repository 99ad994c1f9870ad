import { InputError } from '../../base/errors.js';
import { decimalMarkOf } from './decimal.js';
import { LONGEST_NUMBER, writeNumber } from './digits.js';
import { type DecimalMark, isMissing, isNumeral, parseNumeral } from './numeral.js';
import { rowsWhere, type Table } from './rows.js';

export type Cell = string | number | null;

const PIECE_BYTES = 2 ** 18;
/** A UTF-16 unit takes at most so many bytes in UTF-8. */
const BYTES_PER_UNIT = 3;
const COMMA = 44;
const NEWLINE = 10;
const harmless = /^(?:\w[\w.]*|-\d+(?:\.\d+)?|)$/;

function defused(text: string): string {
  const startsFormula = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/.test(text) && text !== '-' && !isNumeral(text);
  return startsFormula ? `'${text}` : text;
}

function quoted(text: string): string {
  // Some locales split a CSV at semicolons, which would start a new cell in the middle of a text.
  return /[",;\t\r\n\ufeff]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Gathers rows as bytes, since a string for each number would take most of the time. */
class CsvBuffer {
  length = 0;
  private bytes = new Uint8Array(1024);
  private readonly encoder = new TextEncoder();
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });

  addRow(cells: readonly Cell[]): void {
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      this.reserve(LONGEST_NUMBER + 1);
      if (column > 0) this.bytes[this.length++] = COMMA;
      if (typeof cell === 'string') this.addText(cell);
      else if (cell !== null && Number.isFinite(cell)) this.length = writeNumber(cell, this.bytes, this.length);
    }
    this.reserve(1);
    this.bytes[this.length++] = NEWLINE;
  }

  take(): string {
    const text = this.decoder.decode(this.bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }

  private addText(cell: string): void {
    if (harmless.test(cell)) {
      this.reserve(cell.length);
      for (let at = 0; at < cell.length; at++) this.bytes[this.length++] = cell.charCodeAt(at);
      return;
    }
    const text = quoted(defused(cell));
    this.reserve(BYTES_PER_UNIT * text.length);
    this.length += this.encoder.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers stay numbers. */
export function* csvPieces(headers: string[], rows: Iterable<Cell[]>): Generator<string> {
  const buffer = new CsvBuffer();
  buffer.addRow(headers);
  for (const cells of rows) {
    if (buffer.length >= PIECE_BYTES) yield buffer.take();
    buffer.addRow(cells);
  }
  yield buffer.take();
}

export const toCsv = (headers: string[], rows: Iterable<Cell[]>): string => [...csvPieces(headers, rows)].join('');

/** A column with decimal commas gets points, to agree with the numbers added beside it. Any other may hold labels. */
function cellWriter(table: Table, column: number, isNumbers: boolean): (row: number) => string {
  const original = (row: number): string => table.cell(row, column);
  const rowsWith = (test: (cell: string) => boolean): number => rowsWhere(table, (row) => test(original(row))).length;
  if (!isNumbers) {
    if (table.separator === ',' && table.decimal !== 'comma') return original;
    if (rowsWith((cell) => cell.includes(',') && isNumeral(cell)) === 0) return original;
    if (rowsWith((cell) => !isNumeral(cell) && !isMissing(cell)) > rowsWith(isNumeral)) return original;
  }
  let mark: DecimalMark;
  try {
    mark = decimalMarkOf(table, column).mark;
  } catch (error) {
    if (error instanceof InputError) return original;
    throw error;
  }
  return (row) => {
    const cell = original(row);
    const numeral = mark === 'comma' || cell.includes(',') ? parseNumeral(cell) : undefined;
    const digits = numeral?.[mark];
    if (digits === undefined) return cell;
    return [digits, numeral?.unit?.symbol ?? numeral?.suffix ?? []].flat().join(' ');
  };
}

/**
 * The table as CSV in pieces, with the cells of `added(row)` on the right. An added header that is taken gets the prefix
 * `new_`. `numberColumns` are those that were read as numbers, in which `1.200` may have meant 1200.
 */
export function piecesWithColumns(
  table: Table,
  headers: string[],
  added: (row: number) => Cell[],
  numberColumns: readonly number[] = [],
): Generator<string> {
  const allHeaders = [...table.headers];
  for (let header of headers) {
    while (allHeaders.some((taken) => taken.toLowerCase() === header.toLowerCase())) header = `new_${header}`;
    allHeaders.push(header);
  }
  const writers = table.headers.map((_, column) => cellWriter(table, column, numberColumns.includes(column)));
  function* rows(): Generator<Cell[]> {
    // One list serves every row, since each is written before the next is made.
    const cells: Cell[] = allHeaders.map(() => null);
    for (let row = 0; row < table.rowCount; row++) {
      for (let column = 0; column < writers.length; column++) cells[column] = writers[column](row);
      const more = added(row);
      for (let at = 0; at < headers.length; at++) cells[writers.length + at] = more[at] ?? null;
      yield cells;
    }
  }
  return csvPieces(allHeaders, rows());
}
