// A cell too many or too few shifts numbers into the wrong columns.

import { option } from '../../base/mentions.js';
import type { Body } from './body.js';
import { cellsOf, type Grid } from './grid.js';
import { sampleRows } from './layout.js';
import { commonest } from './lines.js';
import { isText, isValue } from './numeral.js';
import { isSpaces } from './split.js';

/** The last part of a number in which a comma has set off thousands. */
const GROUP = /^\d{3}(?:\.\d+)?$/;

/** The columns, but the first, at which such a number may have been cut in two. */
const cutsIn = (cells: readonly string[]): number[] =>
  [...cells.keys()].filter((at) => at > 0 && GROUP.test(cells[at]) && /^-?[1-9]\d{0,2}$/.test(cells[at - 1]));

/** How far a row's numbers reach. */
function reachOf(grid: Grid, row: number, named: number): number {
  let reach = Math.min(named + 1, grid.width(row));
  while (reach > 0 && Number.isNaN(grid.plain(row, reach - 1))) reach--;
  return reach;
}

/** Where every row has spilled alike, only a 0 at the start of a group shows it. Codes are padded in every row. */
function paddedRows(grid: Grid, rows: readonly number[]): number[] {
  const sample = rows.slice(0, sampleRows).map((row) => cellsOf(grid, row));
  const isCut = (column: number): boolean => sample.every((cells) => cutsIn(cells).includes(column));
  const isPadded = (cells: readonly string[], column: number): boolean => cells[column][0] === '0';
  const column = cutsIn(sample[0]).find((at) => isCut(at) && !sample.every((cells) => isPadded(cells, at)));
  return column === undefined ? [] : rows.filter((_, at) => at < sample.length && isPadded(sample[at], column));
}

/** The rows that have more numbers than the others, if `1,150` could be the cause. `isSure` where nothing else could. */
function spilledRows(grid: Grid, rows: readonly number[], named: number): { rows: number[]; isSure: boolean } {
  let least = Infinity;
  let most = 0;
  for (let at = 0; at < rows.length; at++) {
    const reach = reachOf(grid, rows[at], named);
    if (reach > 0 && reach < least) least = reach;
    if (reach > most) most = reach;
  }
  if (most <= least) return { rows: paddedRows(grid, rows), isSure: false };
  const isCut = (row: number): boolean => cutsIn(cellsOf(grid, row)).length > 0;
  const wider = rows.filter((row) => reachOf(grid, row, named) > least);
  const cut = wider.filter(isCut);
  const hasZero = (row: number): boolean => cutsIn(cellsOf(grid, row)).some((at) => grid.cell(row, at)[0] === '0');
  const others = rows.filter((row) => reachOf(grid, row, named) === least).slice(0, sampleRows);
  const hasRemarks = others.some((row) => isText(grid.cell(row, least)));
  if (cut.some(hasZero) && !others.some(hasZero)) return { rows: cut, isSure: true };
  const isLikely = 2 * cut.length > wider.length && (hasRemarks || 2 * others.filter(isCut).length <= others.length);
  return { rows: isLikely ? cut : [], isSure: isLikely && hasRemarks };
}

/** Refuses the rows that cannot be read, and returns those that deserve a second look. */
export function checkWidths(
  { grid, layout: { separator }, refuse, warn }: Body,
  rows: readonly number[],
  named: number,
): number[] {
  const usual = commonest([...rows.slice(0, sampleRows).map((row) => grid.width(row)), named]);
  const doubtful: number[] = [];
  let isEven = true;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const width = grid.width(row);
    isEven &&= width === usual;
    if (width === named) continue;
    // After an empty cell, or in words, it is a note beside the table.
    const extra = width > named ? grid.cell(row, named) : '';
    const overflows =
      /^[^#!]/.test(extra) && (isValue(extra) || isSpaces(separator) || !isValue(grid.cell(row, named - 1)));
    if (overflows || (isSpaces(separator) && width < named)) {
      const fix = isSpaces(separator)
        ? `Write - in an empty cell, and put quotes around text with spaces. If the table ends before it, add ${option('lastLine', grid.lines[row] - 1)}.`
        : 'Name every column, and put quotes around a cell that holds the separator, such as a decimal comma.';
      refuse(row, `has ${width} cells, but the header has ${named}. ${fix}`);
    } else if (
      width !== usual &&
      (width < named ||
        cellsOf(grid, row)
          .slice(named)
          .every((cell) => cell === ''))
    )
      doubtful.push(row);
  }
  const spilled = separator === ',' ? spilledRows(grid, rows, named) : { rows: [], isSure: false };
  if (spilled.rows.length === 0) return doubtful;
  const fix = 'Remove such commas, or put quotes around the number';
  if (isEven && !spilled.isSure)
    warn(
      spilled.rows[0],
      `a comma may set off thousands here, and would then shift the cells. If so: ${fix.toLowerCase()}`,
    );
  else refuse(spilled.rows[0], `has a number more than other rows, as when a comma sets off thousands. ${fix}.`);
  return doubtful;
}
