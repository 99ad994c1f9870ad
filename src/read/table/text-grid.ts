// A long text without quotes, read in place. One pass notes where each cell starts and, if it is a short plain number,
// its value. The pass goes over bytes, a block at a time, which is several times as fast as going over the string.
import { limits } from '../limits.js';
import { type Grid, plainNumber, SHORT_NUMBER, shortNumber, tooWide } from './grid.js';

const NEWLINE = 10;
const SPACE = 32;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LARGEST_BYTE = 255;
/** A block has about so many characters, and so stays in the cache. */
const BLOCK = 2 ** 15;
/** Room is made for this many times the cells that the text seems to hold. */
const SPARE = 1.25;

/** A byte for each character, and a line end after them. All that lies beyond Latin-1 looks alike. */
function writeCodes(text: string, codes: Uint8Array): void {
  const { read, written } = new TextEncoder().encodeInto(text, codes);
  if (read !== text.length || written !== text.length) {
    for (let at = 0; at < text.length; at++) codes[at] = Math.min(text.charCodeAt(at), LARGEST_BYTE);
  }
  codes[text.length] = NEWLINE;
}

function copiedTo<Numbers extends Uint32Array | Float64Array>(larger: Numbers, array: Numbers): Numbers {
  larger.set(array);
  return larger;
}

export class TextGrid implements Grid {
  rowCount = 0;
  lines = new Uint32Array(0);
  /** Each row's first cell in `starts`, and one past the last row's. */
  private rowStarts = new Uint32Array(1);
  /** For each row, where each cell starts, and then where one more would. */
  private starts = new Uint32Array(0);
  /** Beside `starts`. NaN leaves open whether the cell is a plain number. */
  private values = new Float64Array(0);
  private line = 0;
  private readonly separator: number;

  constructor(
    readonly source: string,
    private readonly content: string,
    separator: string,
    private readonly mostColumns = limits.columns,
  ) {
    this.separator = separator.charCodeAt(0);
    let codes = new Uint8Array(0);
    for (let first = 0; first < content.length; ) {
      const lineEnd = content.indexOf('\n', first + BLOCK);
      const block = content.slice(first, lineEnd < 0 ? content.length : lineEnd + 1);
      if (codes.length <= block.length) codes = new Uint8Array(2 * block.length);
      writeCodes(block, codes);
      this.makeRoom(first, block.length);
      for (let at = 0; at < block.length; ) at = this.readLine(codes, at, first);
      first += block.length;
    }
    this.lines = this.lines.subarray(0, this.rowCount);
  }

  width(row: number): number {
    return this.rowStarts[row + 1] - this.rowStarts[row] - 1;
  }

  cell(row: number, column: number): string {
    const at = this.rowStarts[row] + column;
    return column < this.width(row) ? this.content.slice(this.starts[at], this.starts[at + 1] - 1).trim() : '';
  }

  plain(row: number, column: number): number {
    if (column >= this.width(row)) return NaN;
    const at = this.rowStarts[row] + column;
    return Number.isNaN(this.values[at]) ? this.parse(at) : this.values[at];
  }

  private parse(cell: number): number {
    let start = this.starts[cell];
    while (this.content.charCodeAt(start) === SPACE) start++;
    return plainNumber(this.content, start, this.starts[cell + 1] - 1);
  }

  /** For the most that a block can hold, and for what the rest of the text holds if it is like the part so far. */
  private makeRoom(done: number, block: number): void {
    const growth = done > 0 ? (SPARE * this.content.length) / done : 1;
    const cells = this.rowStarts[this.rowCount];
    const mostCells = 2 * (block + 1);
    if (cells + mostCells > this.starts.length) {
      const length = Math.ceil(growth * cells) + mostCells;
      this.starts = copiedTo(new Uint32Array(length), this.starts);
      this.values = copiedTo(new Float64Array(length), this.values);
    }
    if (this.rowCount + block > this.lines.length) {
      const length = Math.ceil(growth * this.rowCount) + block;
      this.lines = copiedTo(new Uint32Array(length), this.lines);
      this.rowStarts = copiedTo(new Uint32Array(length + 1), this.rowStarts);
    }
  }

  /** `codes` begin at `offset` in the text. Returns where the next line begins in them. */
  private readLine(codes: Uint8Array, from: number, offset: number): number {
    const { starts, values, separator } = this;
    const firstCell = this.rowStarts[this.rowCount];
    let cell = firstCell;
    let isFilled = false;
    let at = from;
    for (let code = separator; code !== NEWLINE; at++, cell++) {
      starts[cell] = offset + at;
      while (codes[at] === SPACE) at++;
      const isNegative = codes[at] === MINUS;
      if (isNegative) at++;
      const first = at;
      let point = -1;
      let digits = 0;
      for (code = codes[at]; ; code = codes[++at]) {
        if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
        else if (code === POINT && point < 0) point = at;
        else break;
      }
      const isShort = at > first && point !== first && at - first <= SHORT_NUMBER;
      const isNumber = isShort && (code === separator || code === NEWLINE);
      values[cell] = isNumber ? shortNumber(isNegative ? -digits : digits, point < 0 ? 0 : at - point - 1) : NaN;
      isFilled ||= isNegative || at > first;
      for (; code !== separator && code !== NEWLINE; code = codes[++at]) isFilled ||= code > SPACE;
    }
    starts[cell] = offset + at;
    this.endLine(cell - firstCell, isFilled);
    return at;
  }

  private endLine(cells: number, isFilled: boolean): void {
    this.line++;
    if (cells > this.mostColumns) throw tooWide(this.source, this.line);
    if (!isFilled) return;
    this.lines[this.rowCount] = this.line;
    this.rowStarts[this.rowCount + 1] = this.rowStarts[this.rowCount] + cells + 1;
    this.rowCount++;
  }
}
