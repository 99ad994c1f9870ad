// How well a layout explains a file. Every reading of a file, at any separator and with any block, gets this one score.
// It is the number of rows that the table would have, times what speaks for each of them being a row of measurements.
import { isDataIn } from './blocks.js';
import { isContent } from './lines.js';
import type { Layout } from './naming.js';
import { isNumeral, isValue } from './numeral.js';
import { isSpaces } from './split.js';

const WORTH = {
  /** Of several columns of values, against one. */
  columns: 1.5,
  /** The same where the commas between whole numbers could be decimal marks, and the first number does not count up. */
  doubtfulColumns: 1.05,
  /** Of a header with a name for each column, and of one that fits only in part. */
  header: 1.6,
  looseHeader: 1.25,
  /** Of a table that other lines part from its header, or cut in two. */
  broken: 0.8,
  /** Of a row that has a fragment of a number. */
  fragment: 0.3,
  /** Of a table in which nothing is a value, against one in which all is. */
  text: 0.5,
} as const;
/** Labels with one value each are mostly settings. However many there are, they count as little more than so many rows. */
const LABELLED_ROWS = 2;

/** A cell like `5;2`, `1,` or `3 -4` is what the wrong separator leaves behind. So are `041` and `5 200` between commas. */
function isFragment(cell: string, at: number, separator: string | undefined): boolean {
  if (!/^[-+\d.,;|\se]*\d[-+.,;|\se]*$/i.test(cell.slice(0, 60))) return false;
  if (separator === ',' && /\s/.test(cell)) return true;
  if (separator === ',' && at > 0 && /^0\d+$/.test(cell)) return true;
  return /[,;]$/.test(cell) || (/[,;|\s]/.test(cell) && !isNumeral(cell));
}

/** Two whole numbers with a comma between them, on every row. */
export const couldBeDecimals = (data: readonly string[][], separator: string | undefined): boolean =>
  separator === ',' && data.every((cells) => /^[-+]?\d+(,\d+(e[-+]?\d+)?)?$/i.test(cells.join()));

function countsUp(data: readonly string[][]): boolean {
  const steps = data.slice(1).map(([first], at) => Math.sign(Number(first) - Number(data[at][0])));
  return steps.every((step) => step !== 0 && step === steps[0]);
}

function worthOfColumns({ numeric, separator }: Layout, data: readonly string[][]): number {
  if (numeric.length < 2) return 1;
  return couldBeDecimals(data, separator) && !countsUp(data) ? WORTH.doubtfulColumns : WORTH.columns;
}

function worthOfHeader({ header, width, separator }: Layout, data: readonly string[][]): number {
  if (!header) return 1;
  const { names } = header;
  // One name such as "time,counts" is a header that has not been split.
  if (width === 1 && /\S[,;|]\S/.test(names[0]) && data.some(([cell]) => /[,;|]/.test(cell))) return 1;
  // Any comment could name a single column, so it says nothing for `136,211.5` or `4 176` as one number.
  if (width === 1 && header.isComment && data.some(([cell]) => /[,\s]/.test(cell))) return 1;
  const fits = data.filter((cells) => (isSpaces(separator) ? cells.length === names.length : !cells[names.length]));
  return 2 * fits.length > data.length ? WORTH.header : WORTH.looseHeader;
}

export const dataIn = (rows: readonly string[][], layout: Layout): string[][] =>
  rows.slice(layout.start).filter((cells) => isContent(cells) && isDataIn(layout, cells));

export function scoreOf(rows: readonly string[][], layout: Layout): number {
  const { numeric, separator } = layout;
  const data = dataIn(rows, layout);
  if (data.length === 0) return 0;
  let count = 0;
  let filled = 0;
  let values = 0;
  for (const cells of data) {
    const isBroken = separator !== undefined && cells.some((cell, at) => isFragment(cell, at, separator));
    count += isBroken ? WORTH.fragment : 1;
    filled += cells.filter(Boolean).length;
    values += numeric.filter((column) => isValue(cells[column] ?? '')).length;
  }
  const isLabelled = numeric.length === 1 && filled > 1.5 * values;
  if (isLabelled) count *= (LABELLED_ROWS + Math.log10(data.length) / 2) / Math.max(LABELLED_ROWS, data.length);
  const purity = WORTH.text + ((1 - WORTH.text) * values) / filled;
  const isWhole = rows.slice(layout.start).filter(isContent)[data.length - 1] === data.at(-1);
  return count * (isWhole ? 1 : WORTH.broken) * purity * worthOfColumns(layout, data) * worthOfHeader(layout, data);
}
