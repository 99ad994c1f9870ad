// Finds the block of numbers in a file, and then what names it.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { type Block, blocksIn, isDataIn, type Run, runsOf } from './blocks.js';
import { cellsOf, type Grid } from './grid.js';
import { commentMark, isContent } from './lines.js';
import { findHeader, type Header, type Layout, namesIn, numberedHeader, type Sample, withUnits } from './naming.js';
import { isValue } from './numeral.js';
import { inspectHint } from './rows.js';
import { scoreOf } from './score.js';

/** How many rows that are not empty decide the separator and the header. More are looked at while no table has begun. */
export const SAMPLES = [200, 2000, 20_000] as const;
export const sampleRows = 1000;
/** A faulty row, or up to so many, breaks a run in two. */
const MOST_FAULTY_ROWS = 3;
/** An earlier run under a header of its own is a table if it has so many rows. */
const FEWEST_ROWS_OF_TABLE = 3;

export interface Scored {
  readonly layout: Layout;
  readonly score: number;
  /** The rows that it was judged on. */
  readonly rows: readonly string[][];
}

const headed = (block: Block, header: Header | undefined, start: number): Layout => ({
  ...block,
  header,
  start: header ? header.last + 1 : start,
});

function headerOnFirstRow({ rows, textOf }: Sample, block: Block): Header {
  const names = namesIn(rows[0], block, textOf(0)) ?? [rows[0][0].replace(commentMark, ''), ...rows[0].slice(1)];
  const below = rows.length > 2 && isContent(rows[1]) ? namesIn(rows[1], block, textOf(1)) : undefined;
  return {
    first: 0,
    last: below ? 1 : 0,
    names: below ? withUnits(names, below) : names,
    others: [],
    isComment: false,
  };
}

/** Without any values, the first row that is about as wide as the widest names the columns. */
function layoutOfText(rows: readonly string[][], block: Block): Layout {
  const filledIn = (cells: readonly string[]): number => (isContent(cells) ? cells.filter(Boolean).length : 0);
  const widest = rows.reduce((most, cells) => Math.max(most, filledIn(cells)), 0);
  const row = rows.findIndex((cells) => filledIn(cells) > widest / 2);
  const header = row < 0 ? undefined : { first: row, last: row, names: rows[row], others: [], isComment: false };
  return headed(block, header, rows.length);
}

const lengthOf = ([first, end]: Run): number => end - first;

function layoutOf(sample: Sample, block: Block): Layout {
  const { rows } = sample;
  const runs = runsOf(rows, block);
  if (runs.length === 0) return layoutOfText(rows, block);
  const headerOver = (at: number): Header | undefined => findHeader(sample, runs[at - 1]?.[1] ?? 0, runs[at][0], block);
  let top = runs.reduce((longest, run, at) => (lengthOf(run) > lengthOf(runs[longest]) ? at : longest), 0);
  let header = headerOver(top);
  // A faulty row breaks a run in two, and an earlier block has a header of its own. Other numbers above are export details.
  for (let at = top - 1; at >= 0; at--) {
    const above = headerOver(at);
    const between = rows.slice(runs[at][1], runs[top][0]);
    const isFault =
      at === top - 1 && !header && between.length <= MOST_FAULTY_ROWS && isBreak(between, runs[at], block);
    const isLong = lengthOf(runs[at]) >= FEWEST_ROWS_OF_TABLE && block.numeric.length > 1;
    const isBlock = above && (String(above.names) === String(header?.names) || isLong);
    if (isFault || isBlock) [top, header] = [at, above];
  }
  const numbered = numberedHeader(rows, runs[top], block);
  // Under a row of names, a row of numbers and text is faulty data, unless something stands between the two.
  const between = header && numbered ? rows.slice(header.last + 1, numbered.first) : undefined;
  const isApart = between?.length && between.every((cells) => isContent(cells) && !cells.some(isValue));
  return headed(block, numbered && (!header || isApart) ? numbered : header, runs[top][0]);
}

/** Whether these rows only interrupt a table, and do not part a few numbers among the settings from it. */
function isBreak(between: readonly string[][], before: Run, { numeric }: Block): boolean {
  const isFaultyRow = (cells: readonly string[]): boolean =>
    /^[-+.]?\d/.test(cells[numeric[0]] ?? '') || cells.some(isValue);
  return (
    lengthOf(before) >= FEWEST_ROWS_OF_TABLE || numeric.length > 1 || (between.length === 1 && isFaultyRow(between[0]))
  );
}

/** The best layout of the grid's first `count` rows. With `isHeaded`, the first row is the header. */
export function bestLayout(grid: Grid, separator: string | undefined, count: number, isHeaded = false): Scored {
  const all = Array.from({ length: Math.min(grid.rowCount, count) }, (_, row) => cellsOf(grid, row));
  const firstValues = all.findIndex((cells, row) => row > 0 && cells.some(isValue));
  const nextText = all.findIndex((cells, row) => row > firstValues && !cells.slice(0, 2).some(isValue));
  const rows = isHeaded && nextText >= 0 ? all.slice(0, nextText) : all;
  const sample: Sample = { rows, textOf: (row) => grid.text?.(row) };
  const scored = blocksIn(isHeaded ? rows.slice(1) : rows, separator).map((block) => {
    const layout = isHeaded ? headed(block, headerOnFirstRow(sample, block), 0) : layoutOf(sample, block);
    return { layout, score: scoreOf(rows, layout), rows };
  });
  return scored.reduce((best, other) => (other.score > best.score ? other : best));
}

/** Whether a longer sample could not change the layout: a table of several columns is under way at the end of this one. */
export function isSettled({ layout, rows }: Scored, total: number): boolean {
  if (total <= rows.length) return true;
  const last = rows.slice(-rows.length / 4);
  return layout.numeric.length > 1 && 2 * last.filter((cells) => isDataIn(layout, cells)).length > last.length;
}

/** With `headerLine`, the grid starts at that line, and the block is the one right under it. */
export function findLayout(grid: Grid, separator: string | undefined, headerLine?: number): Layout {
  if (headerLine !== undefined) {
    if (grid.lines[0] === headerLine) return bestLayout(grid, separator, sampleRows, true).layout;
    throw new InputError(
      `${option('headerLine', headerLine)}: that line of ${grid.source} is empty, or past its end.${inspectHint(grid.source)}`,
    );
  }
  let best = bestLayout(grid, separator, sampleRows);
  for (const count of SAMPLES.filter((more) => more > sampleRows)) {
    if (!isSettled(best, grid.rowCount)) best = bestLayout(grid, separator, count);
  }
  return best.layout;
}
