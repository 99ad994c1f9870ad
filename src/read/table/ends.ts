// Where the data begin and end: a count above them, and a footer of settings, notes or constants below.
import { isDataIn } from './blocks.js';
import { cellsOf, type Grid } from './grid.js';
import { isContent, looksLikeData } from './lines.js';
import type { Layout } from './naming.js';
import { isMissing, isText, isValue } from './numeral.js';
import { isSpaces } from './split.js';

/** A footer is looked for among so many of the last rows, and for no longer than data lead by so many. */
const LONGEST_FOOTER = 5000;
const SURE_OF_DATA = 50;
const MOST_CONSTANTS = 30;
/** Under a table, so many lines of text with numbers between them are settings, if those are this small a part of it. */
const FEWEST_SETTINGS = 3;
const SMALL_PART = 0.1;
/** A count is followed by at most so many settings. */
const MOST_SETTINGS = 12;

/** Above a lone column, a value this many times the size of those that follow may be a counter's time or its last channel. */
const FAR_ABOVE = 20;
const MOST_LEADING = 2;

/** A row of the table with a slip in it, which must be refused and not passed over. */
function isFaultyData(cells: readonly string[], { numeric, width, separator }: Layout): boolean {
  const filled = cells.filter(Boolean);
  if (filled.every(isMissing)) return true;
  const beginsLikeNumber = (column: number): boolean => /^[-+.<>]?\d/.test(cells[column] ?? '');
  if (isSpaces(separator))
    return cells.length === width
      ? beginsLikeNumber(numeric[0])
      : isValue(filled[0]) || (looksLikeData(cells, numeric) && !isText(cells[numeric[0]]));
  if (width === 1) return beginsLikeNumber(0) && !/\s/.test(cells[0]);
  return isValue(filled[0]) || beginsLikeNumber(numeric[0]) || (numeric.length > 2 && looksLikeData(cells, numeric));
}

/** After a gap, a label with fewer values than a row of the table has. */
function isConstant(cells: readonly string[], { numeric }: Layout): boolean {
  const [first = ''] = cells.filter(Boolean);
  const values = cells.filter(isValue).length;
  return (
    isText(first) &&
    (/[:=]$/.test(first) ||
      cells.includes('=') ||
      values < numeric.length ||
      numeric.some((column) => isText(cells[column] ?? '')))
  );
}

/** Where a few labelled constants begin, under a gap at the end. */
function constantsAt(grid: Grid, layout: Layout): number {
  const isApart = (row: number): boolean => grid.lines[row] > grid.lines[row - 1] + 1;
  const first = Math.max(Math.ceil((layout.start + grid.rowCount) / 2), grid.rowCount - MOST_CONSTANTS);
  let start = grid.rowCount;
  for (let row = grid.rowCount - 1; row >= first && isConstant(cellsOf(grid, row), layout); row--) {
    if (isApart(row)) start = row;
  }
  // In some files, every row is apart.
  return isApart(start - 1) && isApart(start - 2) ? grid.rowCount : start;
}

/** The first row of the footer, or the number of rows. It is the longest end in which other lines outweigh those of data. */
export function footerOf(grid: Grid, layout: Layout): number {
  if (layout.numeric.length === 0) return grid.rowCount;
  let start = constantsAt(grid, layout);
  let others = 0;
  let data = 0;
  let bestLead = 0;
  const first = Math.max(layout.start + 1, grid.rowCount - LONGEST_FOOTER);
  for (let row = start - 1; row >= first && data < others + SURE_OF_DATA; row--) {
    const cells = cellsOf(grid, row);
    if (!isContent(cells)) continue;
    if (isDataIn(layout, cells) || isFaultyData(cells, layout)) {
      data++;
      continue;
    }
    others++;
    // Among the many settings of a footer, some are bare numbers.
    const isSmallPart = others >= FEWEST_SETTINGS && data < SMALL_PART * (row - layout.start);
    const lead = others - (isSmallPart ? data / 4 : data);
    if (lead > bestLead) [start, bestLead] = [row, lead];
  }
  return start;
}

/**
 * How many of the first rows are a count of the values and some settings, in a table with no header. `isSure` is false
 * where they look like the rest, and may be data.
 */
export function countedPreamble(
  grid: Grid,
  rows: readonly number[],
  { header }: Layout,
): { length: number; isSure: boolean } | undefined {
  if (header) return undefined;
  const isWhole = (row: number): boolean => /^\d+$/.test(grid.cell(row, 0));
  const lengthAfter = (at: number): number => rows.length - Number(grid.cell(rows[at], 0));
  const isOneColumn = grid.width(rows[0]) === 1;
  const at = rows.slice(0, isOneColumn ? MOST_SETTINGS : 1).findIndex((row, place) => {
    const length = lengthAfter(place);
    return isWhole(row) && length > place && length <= (isOneColumn ? MOST_SETTINGS : 1) && 2 * length < rows.length;
  });
  if (at < 0) return undefined;
  const length = lengthAfter(at);
  const rest = rows.slice(length, length + SURE_OF_DATA);
  const isSure =
    2 * rest.filter(isWhole).length < rest.length && cellsOf(grid, rows[at]).every((cell) => /^\d*$/.test(cell));
  return isSure || (at === 0 && isOneColumn) ? { length, isSure } : undefined;
}

/** How many of the first values of a lone column of counts, with no header, stand far above those that follow. */
export function leadingGiants(grid: Grid, rows: readonly number[], { header, width }: Layout): number {
  if (header || width > 1 || rows.length < SURE_OF_DATA) return 0;
  const counts = rows.slice(0, 2 * MOST_LEADING).map((row) => Number(grid.cell(row, 0)));
  if (!counts.every(Number.isInteger)) return 0;
  const usual = Math.max(1, ...counts.slice(MOST_LEADING).map(Math.abs));
  return counts.slice(0, MOST_LEADING).findLastIndex((count) => count > FAR_ABOVE * usual) + 1;
}
