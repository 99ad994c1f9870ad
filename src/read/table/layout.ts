// Finds the block of numbers in a file, and then what names it.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { cellsOf, type Grid } from './grid.js';
import { commentMark, commonest, isContent, isDecoration } from './lines.js';
import { type Block, findHeader, type Header, namesIn, withUnits } from './naming.js';
import { isText, isValue } from './numeral.js';
import { inspectHint } from './rows.js';
import { isSpaces } from './split.js';

/** How many rows that are not empty decide the separator and the header. */
export const sampleRows = 1000;

export interface Layout extends Block {
  readonly header?: Header;
  /** The first row after the header, or without one the first row of data. */
  readonly start: number;
}

function blockOf(rows: readonly string[][], separator: string | undefined): Block {
  const withValues = rows.filter((cells) => isContent(cells) && cells.some(isValue));
  // The later half, since export details above a short table can outnumber its rows.
  const later = withValues.slice(Math.floor(withValues.length / 2));
  const width = commonest([...withValues.slice(-2 * later.length + 1), ...later].map((cells) => cells.length));
  const numeric = Array.from({ length: width }, (_, column) => column).filter(
    (column) => later.filter((cells) => isValue(cells[column] ?? '')).length >= later.length / 2,
  );
  const firsts = later.filter((cells) => cells.length === width).map((cells) => cells[0]);
  // Between commas, a cell too many is more often a decimal comma or a thousand, so the names must count by one.
  const follows = (name: string, at: number): boolean =>
    /^\d+$/.test(name) &&
    (at === 0 ||
      (separator === ',' ? Number(name) === Number(firsts[at - 1]) + 1 : Number(name) > Number(firsts[at - 1])));
  const counts =
    firsts.every(follows) && (separator !== ',' || firsts.length > 2) && Number(firsts.at(-1)) <= 3 * withValues.length;
  const hasRowNames =
    separator !== undefined && new Set(firsts).size === firsts.length && (counts || !numeric.includes(0));
  return { width, numeric, separator, hasRowNames };
}

/** The stretches of rows that are plainly data, as first and end. Comments and rules do not break one. */
function runsOf(rows: readonly string[][], { width, numeric, separator }: Block): [number, number][] {
  const runs: [number, number][] = [];
  let isOpen = false;
  for (const [row, cells] of rows.entries()) {
    if (!isContent(cells)) continue;
    const own = numeric.map((column) => cells[column] ?? '');
    const isData = own.some(isValue) && !own.some(isText) && (!isSpaces(separator) || cells.length === width);
    if (isData && isOpen) runs[runs.length - 1][1] = row + 1;
    else if (isData) runs.push([row, row + 1]);
    isOpen = isData;
  }
  return runs;
}

/** A row such as `conc,450,520` or `,450,520`, where no row of plain names was found. */
function numberedHeader(
  rows: readonly string[][],
  [start, end]: [number, number],
  { width, numeric }: Block,
): Header | undefined {
  const isCorner =
    numeric.includes(0) &&
    rows[start][0] === '' &&
    end - start > 2 &&
    rows.slice(start + 1, end).every((cells) => cells[0] !== '');
  const row = isCorner ? start : rows.slice(0, start).findLastIndex((cells) => !isDecoration(cells));
  if (row < 0) return undefined;
  const names = [rows[row][0].replace(commentMark, ''), ...rows[row].slice(1)];
  const fits =
    names.length >= width &&
    numeric.every((column) => column === 0 || names[column] !== '') &&
    (isCorner || isText(names[0]));
  return fits && (isContent(rows[row]) || names.length === width) && names.some(isValue)
    ? { first: row, last: row, names, others: [], isComment: false }
    : undefined;
}

function headerOnLine(grid: Grid, rows: readonly string[][], block: Block, line: number): Header {
  if (grid.lines[0] !== line)
    throw new InputError(
      `${option('headerLine', line)}: that line of ${grid.source} is empty, or past its end.${inspectHint(grid.source)}`,
    );
  const names = namesIn(rows[0], block) ?? [rows[0][0].replace(commentMark, ''), ...rows[0].slice(1)];
  const below = rows.length > 2 && isContent(rows[1]) ? namesIn(rows[1], block) : undefined;
  return {
    first: 0,
    last: below ? 1 : 0,
    names: below ? withUnits(names, below) : names,
    others: [],
    isComment: false,
  };
}

/** With `headerLine`, the grid starts at that line, and the block is the one right under it. */
export function findLayout(grid: Grid, separator: string | undefined, headerLine?: number): Layout {
  const all = Array.from({ length: Math.min(grid.rowCount, sampleRows) }, (_, row) => cellsOf(grid, row));
  const firstValues = all.findIndex((cells, row) => row > 0 && cells.some(isValue));
  const nextText = all.findIndex((cells, row) => row > firstValues && !cells.slice(0, 2).some(isValue));
  const rows = headerLine === undefined || nextText < 0 ? all : all.slice(0, nextText);
  const block = blockOf(rows, separator);
  const headed = (header: Header | undefined, start: number): Layout => ({
    ...block,
    header,
    start: header ? header.last + 1 : start,
  });
  if (headerLine !== undefined) return headed(headerOnLine(grid, rows, block, headerLine), 0);
  const runs = runsOf(rows, block);
  if (runs.length === 0) {
    const widest = Math.max(...rows.filter(isContent).map((cells) => cells.filter(Boolean).length));
    const row = rows.findIndex((cells) => isContent(cells) && cells.filter(Boolean).length > widest / 2);
    return headed(
      row < 0 ? undefined : { first: row, last: row, names: rows[row], others: [], isComment: false },
      rows.length,
    );
  }
  const lengthOf = ([first, end]: [number, number]): number => end - first;
  const headerOver = (at: number): Header | undefined => findHeader(rows, runs[at - 1]?.[1] ?? 0, runs[at][0], block);
  let top = runs.reduce((longest, run, at) => (lengthOf(run) > lengthOf(runs[longest]) ? at : longest), 0);
  const own = (): Header | undefined => headerOver(top);
  // A faulty row breaks a run in two, and an earlier block has a header of its own. Other numbers above are export details.
  for (let at = top - 1; at >= 0; at--) {
    const above = headerOver(at);
    const isFault = at === top - 1 && !own() && runs[top][0] - runs[at][1] <= 3;
    const isBlock =
      above && (String(above.names) === String(own()?.names) || (lengthOf(runs[at]) >= 3 && block.numeric.length > 1));
    if (isFault || isBlock) top = at;
  }
  const header = own();
  const numbered = numberedHeader(rows, runs[top], block);
  // Under a row of names, a row of numbers and text is faulty data, unless something stands between the two.
  const isNumbered =
    numbered &&
    (!header ||
      (header.last < numbered.first - 1 &&
        rows.slice(header.last + 1, numbered.first).every((cells) => isContent(cells) && !cells.some(isValue))));
  return headed(isNumbered ? numbered : header, runs[top][0]);
}
