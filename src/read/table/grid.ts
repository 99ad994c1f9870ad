// The cells of a file, before it is known which of them are the table.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { limits, overLimit } from '../limits.js';

const blockRows = 1024;

interface Block {
  text: string;
  /** Where each cell starts in `text`, and where the last one ends. */
  cellStarts: Uint32Array;
  /** Each row's first cell in `cellStarts`, and one past the last row's. */
  rowStarts: Uint32Array;
}

function offsets(parts: ArrayLike<unknown>[]): Uint32Array {
  const starts = new Uint32Array(parts.length + 1);
  for (let at = 0; at < parts.length; at++) starts[at + 1] = starts[at] + parts[at].length;
  return starts;
}

/** The rows of a file that are not empty, as trimmed cells. */
export interface Grid {
  readonly source: string;
  readonly lines: ArrayLike<number>;
  readonly rowCount: number;
  /** How many cells the row has, empty ones included. */
  width(row: number): number;
  cell(row: number, column: number): string;
  /** The cell's number if it is written plainly, and otherwise NaN. */
  plain(row: number, column: number): number;
  /** A line of words as it was written, where the cells have lost its spaces. */
  text?(row: number): string | undefined;
}

/** A row that is to become a column may be as long as a line can be. */
export const mostColumnsIf = (isTransposed?: boolean): number => (isTransposed ? limits.lineLength : limits.columns);

export function tooWide(source: string, line: number): InputError {
  const { message } = overLimit(`${source}, line ${line}`, limits.columns, 'columns');
  return new InputError(`${message} If the quantities are in rows, add ${option('transpose')}.`);
}

export const cellsOf = (grid: Grid, row: number): string[] =>
  Array.from({ length: grid.width(row) }, (_, column) => grid.cell(row, column));

const POWERS = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** Up to so many characters, one division gives the correctly rounded number. */
export const SHORT_NUMBER = 15;
export const shortNumber = (digits: number, decimals: number): number => digits / POWERS[decimals];

export function plainNumber(text: string, start: number, end: number): number {
  const first = text.charCodeAt(start) === MINUS ? start + 1 : start;
  let digits = 0;
  let point = end;
  let at = first;
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (digit === POINT - ZERO && point === end) point = at;
    else break;
  }
  if (at === first || point === first) return NaN;
  if (at === end && end - first <= SHORT_NUMBER) {
    return shortNumber(first > start ? -digits : digits, Math.max(0, end - point - 1));
  }
  const number = /^(?:[eE][+-]?\d+)?$/.test(text.slice(at, end)) ? Number(text.slice(start, end)) : NaN;
  return Number.isFinite(number) ? number : NaN;
}

/** A string for every cell would take several times the file's size, so they are packed. */
export class PackedGrid implements Grid {
  readonly lines: number[] = [];
  private readonly blocks: Block[] = [];
  private pending: string[][] = [];

  private readonly texts = new Map<number, string>();

  constructor(
    readonly source: string,
    private readonly mostColumns = limits.columns,
  ) {}

  get rowCount(): number {
    return this.lines.length;
  }

  add(untrimmed: string[], line: number, text?: string): void {
    const cells = untrimmed.map((cell) => cell.trim());
    const used = cells.findLastIndex((cell) => cell !== '') + 1;
    if (used === 0) return;
    if (used > this.mostColumns) throw tooWide(this.source, line);
    if (text !== undefined && !/^\s*[-+.]?\d/.test(text)) this.texts.set(this.rowCount, text);
    this.lines.push(line);
    this.pending.push(cells.length > this.mostColumns ? cells.slice(0, this.mostColumns) : cells);
    if (this.pending.length === blockRows) this.pack();
  }

  width(row: number): number {
    const block = this.blocks[Math.floor(row / blockRows)];
    const at = row % blockRows;
    return block === undefined ? this.pending[at].length : block.rowStarts[at + 1] - block.rowStarts[at];
  }

  cell(row: number, column: number): string {
    if (column >= this.width(row)) return '';
    const block = this.blocks[Math.floor(row / blockRows)];
    if (block === undefined) return this.pending[row % blockRows][column];
    const at = block.rowStarts[row % blockRows] + column;
    return block.text.slice(block.cellStarts[at], block.cellStarts[at + 1]);
  }

  plain(row: number, column: number): number {
    const cell = this.cell(row, column);
    return plainNumber(cell, 0, cell.length);
  }

  text(row: number): string | undefined {
    return this.texts.get(row);
  }

  private pack(): void {
    const cells = ([] as string[]).concat(...this.pending);
    this.blocks.push({ text: cells.join(''), cellStarts: offsets(cells), rowStarts: offsets(this.pending) });
    this.pending = [];
  }
}
