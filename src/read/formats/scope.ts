// Rigol's oscilloscopes write no time, only its start and its increment, at the end of the first or the second line:
//
//   X,CH1,Start,Increment,            CH1(V),t0 = -6e-3s, tInc = 1e-5,
//   Sequence,Volt,-6e-3,1e-5          0.12,,
//   0,0.12,
import { type Assembly, assembleTable } from '../table/assemble.js';
import { splitTable } from '../table/readings.js';
import { withColumns } from '../table/reshape.js';
import type { Table } from '../table/rows.js';

const NUMBER = '([-+]?\\d*[.,]?\\d+(?:e[-+]?\\d+)?)';
const IN_TWO_LINES = /^(\s*[^\n]*?)([,;\t])"?Start"?\2"?Increment"?[,;\t ]*\n([^\n]*)/i;
const IN_ONE_LINE = new RegExp(`^(\\s*[^\\n]*?)[,;\\t] ?t0 ?= ?${NUMBER} ?s?[,;\\t] ?tInc ?= ?${NUMBER}[^\\n]*`, 'i');
const LOOKED_AT = 2000;
/** Times are written with so many digits, which hides the rounding of the sum. */
const DIGITS = 12;

interface Axis {
  /** The text without the start and the increment. */
  readonly rest: string;
  readonly start: number;
  readonly increment: number;
}

function axisIn(text: string): Axis | undefined {
  const top = text.slice(0, LOOKED_AT);
  const axis = (head: string, length: number, numbers: readonly string[]): Axis | undefined => {
    const [start, increment] = numbers.map((number) => Number.parseFloat(number.replace(',', '.')));
    return Number.isFinite(start) && increment > 0 ? { rest: head + text.slice(length), start, increment } : undefined;
  };
  const one = IN_ONE_LINE.exec(top);
  if (one) return axis(one[1], one[0].length, one.slice(2));
  const [whole, names, separator, second] = IN_TWO_LINES.exec(top) ?? [];
  if (whole === undefined || /^[-+.]?\d/.test(second)) return undefined;
  const cells = second.split(separator);
  const { length } = names.split(separator);
  return axis(`${names}\n${cells.slice(0, length).join(separator)}`, whole.length, cells.slice(length, length + 2));
}

export const isScopeExport = (text: string): boolean => axisIn(text.slice(0, LOOKED_AT)) !== undefined;

export function readScopeExport(text: string, source: string, options: Assembly): Table {
  const { rest, start, increment } = axisIn(text) as Axis;
  const { grid, separator } = splitTable(rest, source, options);
  const table = assembleTable(grid, separator, options);
  const isCounted = /^x\b/i.test(rest.trimStart()) && /^\d+$/.test(table.cell(0, 0));
  const cell = (row: number): string => {
    const time = start + increment * (isCounted ? Number(table.cell(row, 0)) : row);
    // A time of 0 is the difference of two others, and would show their rounding.
    return Math.abs(time) < increment * 10 ** (3 - DIGITS) ? '0' : Number(time.toPrecision(DIGITS)).toExponential();
  };
  const hasTime = /^time\b/i.test(table.headers[0]);
  if (hasTime) return table;
  const note = `${source}: column ${JSON.stringify(table.headers[0])} only counts the samples. Their time is in the column "time".`;
  return {
    ...withColumns(table, [{ name: 'time [s]', cell }]),
    warnings: [...table.warnings, ...(isCounted ? [note] : [])],
  };
}
