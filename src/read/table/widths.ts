// A cell too many or too few shifts numbers into the wrong columns.

import type { Body } from './body.js';
import { cellsOf, type Grid } from './grid.js';
import { sampleRows } from './layout.js';
import { commonest } from './lines.js';
import { isValue } from './numeral.js';
import { isSpaces } from './split.js';

const THOUSANDS = /(?:^|,)-?[1-9]\d{0,2},\d{3}(?:\.\d+)?(?:,|$)/;

/** The rows that have more numbers than the others, if in each of them `1,150` could be the cause. */
function spilledRows(grid: Grid, rows: readonly number[], named: number): number[] {
  const reachOf = (row: number): number => {
    let reach = Math.min(named + 1, grid.width(row));
    while (reach > 0 && Number.isNaN(grid.plain(row, reach - 1))) reach--;
    return reach;
  };
  const hasThousands = (row: number): boolean => THOUSANDS.test(cellsOf(grid, row).join());
  let least = Infinity;
  let most = 0;
  for (let at = 0; at < rows.length; at++) {
    const reach = reachOf(rows[at]);
    if (reach > 0 && reach < least) least = reach;
    if (reach > most) most = reach;
  }
  if (most <= least) return [];
  const wider = rows.filter((row) => reachOf(row) > least);
  if (!wider.every(hasThousands)) return [];
  const others = rows.filter((row) => reachOf(row) === least).slice(0, sampleRows);
  return others.filter(hasThousands).length <= others.length / 2 ? wider : [];
}

/** Refuses the rows that cannot be read, and returns those that deserve a second look. */
export function checkWidths(
  { grid, layout: { separator }, refuse }: Body,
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
        ? 'Write - in an empty cell, and put quotes around text with spaces.'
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
  const spilled = separator === ',' ? spilledRows(grid, rows, named) : [];
  if (isEven) return spilled;
  if (spilled.length > 0)
    refuse(
      spilled[0],
      'has a number more than other rows, as when a comma sets off thousands. Remove such commas, or put quotes around the number.',
    );
  return doubtful;
}
