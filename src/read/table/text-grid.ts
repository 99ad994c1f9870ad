import { limits, overLimit } from '../limits.js';
import { type Grid, plainNumber } from './grid.js';

const NEWLINE = 10;
const SPACE = 32;

function grown(array: Uint32Array<ArrayBuffer>): Uint32Array<ArrayBuffer> {
  const larger = new Uint32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/** A long text without quotes, read in place: it notes only where each cell starts. */
export class TextGrid implements Grid {
  readonly lines: number[] = [];
  /** For each row, where each cell starts, and then where one more would. */
  private starts = new Uint32Array(1024);
  private rowStarts = new Uint32Array(1024);

  constructor(
    readonly source: string,
    private readonly text: string,
    separator: string,
  ) {
    const mark = separator.charCodeAt(0);
    let count = 0;
    for (let at = 0, line = 1; at < text.length; at++, line++) {
      const first = count;
      let isFilled = false;
      for (let code = mark; code !== NEWLINE; at++) {
        if (count + 2 > this.starts.length) this.starts = grown(this.starts);
        this.starts[count++] = at;
        for (; ; at++) {
          code = at < text.length ? text.charCodeAt(at) : NEWLINE;
          if (code === mark || code === NEWLINE) break;
          if (code > SPACE) isFilled = true;
        }
      }
      this.starts[count++] = at--;
      if (count - first - 1 > limits.columns) throw overLimit(`${source}, line ${line}`, limits.columns, 'columns');
      if (!isFilled) count = first;
      else if (this.lines.push(line) === this.rowStarts.length) this.rowStarts = grown(this.rowStarts);
      this.rowStarts[this.lines.length] = count;
    }
  }

  get rowCount(): number {
    return this.lines.length;
  }

  width(row: number): number {
    return this.rowStarts[row + 1] - this.rowStarts[row] - 1;
  }

  cell(row: number, column: number): string {
    const at = this.rowStarts[row] + column;
    return column < this.width(row) ? this.text.slice(this.starts[at], this.starts[at + 1] - 1).trim() : '';
  }

  plain(row: number, column: number): number {
    if (column >= this.width(row)) return NaN;
    let start = this.starts[this.rowStarts[row] + column];
    while (this.text.charCodeAt(start) === SPACE) start++;
    return plainNumber(this.text, start, this.starts[this.rowStarts[row] + column + 1] - 1);
  }
}
