// Sorts the rows under a header into data and what is left out.

import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import { countedPreamble, footerOf, leadingGiants } from './ends.js';
import { cellsOf, type Grid } from './grid.js';
import { withoutBrackets } from './header.js';
import { isComment, isContent, isDecoration, isLabel, isNumbers } from './lines.js';
import type { Layout } from './naming.js';
import { namesIn } from './naming.js';
import { isText, isValue } from './numeral.js';
import { countSummaries, isSummaryWord } from './summaries.js';

/** Rows by the reason why they are left out. */
export class Omissions {
  readonly byReason = new Map<string, { rows: number[]; holdsNumbers: boolean }>();

  /** Those that hold numbers, or may have been meant as data, are named in a warning. */
  add(row: number, reason: string, holdsNumbers: boolean): void {
    const key = holdsNumbers ? reason : `${reason}, without data`;
    const entry = this.byReason.get(key) ?? { rows: [], holdsNumbers };
    entry.rows.push(row);
    this.byReason.set(key, entry);
  }
}

export interface Body {
  readonly grid: Grid;
  readonly layout: Layout;
  readonly omissions: Omissions;
  /** Rows that a workbook computes from those above them. */
  readonly computedLines?: ReadonlySet<number>;
  /** Whether a second table ends this one, and is no error. */
  readonly isChosen: boolean;
  readonly refuse: (row: number, complaint: string) => void;
  readonly warn: (row: number, doubt: string) => void;
}

type Kind = 'a rule' | 'a repeat of the header' | 'another table' | 'a comment' | 'a note' | 'beside the table';

/** A header stands at most so many rows above its data. */
const HEADER_REACH = 3;

function repeatsHeader({ grid, layout: { header } }: Body, cells: readonly string[]): boolean {
  for (let row = header?.first ?? 1; row <= (header?.last ?? 0); row++) {
    if (String(cellsOf(grid, row)) === String(cells)) return true;
  }
  return false;
}

function leadsData({ grid, layout: { numeric } }: Body, row: number): boolean {
  for (let next = row + 1; next <= row + HEADER_REACH && next < grid.rowCount; next++) {
    if (cellsOf(grid, next).filter(isValue).length >= Math.min(2, numeric.length)) return true;
  }
  return false;
}

function headsAnotherTable(body: Body, row: number, cells: readonly string[], isRemark: boolean): boolean {
  const { grid, layout } = body;
  const { numeric, header, width } = layout;
  if (!leadsData(body, row)) return false;
  const names = namesIn(cells, layout, grid.text?.(row));
  const known = header?.names.map(withoutBrackets) ?? [];
  const sharesName = (own: readonly string[]): boolean =>
    own.some((name) => name !== '' && known.includes(withoutBrackets(name)));
  const isApart = grid.lines[row] > grid.lines[row - 1] + 1;
  if (isRemark) {
    if (!names || !header?.isComment) return false;
    return sharesName(names) || (isApart && cells.join(' ').includes('_'));
  }
  if (isText(cells[0]) && cells[0] === header?.names[0]) return true;
  const isWords =
    !numeric.some((column) => isValue(cells[column] ?? '')) && cells.filter(isText).length >= Math.min(2, width);
  return isWords && (names !== undefined || isApart || sharesName(cells));
}

function isNote(cells: readonly string[], { numeric, width }: Layout): boolean {
  const words = cells.filter(isText);
  const isShort = words.length === 1 || (words.length > 0 && 2 * words.length < numeric.length);
  const reachesNumbers = isText(cells[numeric[0]] ?? '') || words.length > 1;
  return width > 1 && isShort && reachesNumbers && !cells.some(isValue) && !/^[-+.]?\d/.test(words[0]);
}

function isBeside(cells: readonly string[], { numeric, header }: Layout): boolean {
  if (!header || cells.slice(0, Math.max(...numeric) + 1).some(Boolean)) return false;
  return cells.every((cell, at) => cell === '' || !header.names[at] || header.names.slice(0, at).includes(''));
}

/** What a row without a value in its first column of numbers is, if it is not data. */
function kindOf(body: Body, row: number): Kind | undefined {
  const { grid, layout } = body;
  const cells = cellsOf(grid, row);
  if (isDecoration(cells)) return 'a rule';
  if (repeatsHeader(body, cells)) return 'a repeat of the header';
  const isRemark = isComment(cells[0]) && (layout.numeric.includes(0) || !isLabel(cells[0]));
  if (headsAnotherTable(body, row, cells, isRemark)) return 'another table';
  if (isRemark) return 'a comment';
  if (isNote(cells, layout)) return 'a note';
  return isBeside(cells, layout) ? 'beside the table' : undefined;
}

function mayBeData(kind: Kind, cells: readonly string[], { numeric }: Layout): boolean {
  if (kind === 'a rule') return false;
  if (kind === 'beside the table') return isNumbers(cells) && cells.filter(Boolean).length > 1;
  return (
    kind !== 'a comment' || cells.filter((cell) => isValue(cell.replace(/^[#!%/\s]+/, ''))).length > numeric.length / 2
  );
}

function leaveOtherTable(body: Body, first: number, end: number): void {
  const { grid, omissions } = body;
  if (!body.isChosen) {
    const lastLine = option('lastLine', grid.lines[first - 1]);
    body.refuse(
      first,
      `starts another table: ${quote(cellsOf(grid, first).join(' '))}. Read the first with ${lastLine}, or this one with ${option('headerLine', grid.lines[first])}.`,
    );
  }
  for (let row = first; row < end; row++) omissions.add(row, 'part of another table', true);
}

/** The rows before `end` that are data, and those of them that are labelled like a total. */
function sortRows(body: Body, end: number): { rows: number[]; subtotals: number[] } {
  const { grid, layout, omissions, computedLines } = body;
  const { numeric, start, header } = layout;
  const rows: number[] = [];
  const subtotals: number[] = [];
  const hasLabels = numeric[0] !== 0;
  let label = '';
  let isOdd = false;
  for (let row = start; row < end; row++) {
    if (hasLabels && grid.cell(row, 0) !== label) {
      label = grid.cell(row, 0);
      isOdd = isComment(label) || isSummaryWord(label) || label === header?.names[0];
    }
    if (computedLines?.has(grid.lines[row])) {
      omissions.add(row, 'a summary by a formula', true);
      continue;
    }
    const isPlain = numeric.length === 0 || (!isOdd && !Number.isNaN(grid.plain(row, numeric[0])));
    const kind = isPlain || (!isOdd && isValue(grid.cell(row, numeric[0]))) ? undefined : kindOf(body, row);
    if (kind === 'another table') {
      leaveOtherTable(body, row, end);
      break;
    }
    if (kind) omissions.add(row, kind, mayBeData(kind, cellsOf(grid, row), layout));
    else rows.push(row);
    if (!kind && !isPlain && isSummaryWord(grid.cell(row, 0))) subtotals.push(row);
  }
  return { rows, subtotals };
}

function dropCount(body: Body, rows: number[]): void {
  const { grid, layout, omissions } = body;
  const counted = rows.length > 0 ? countedPreamble(grid, rows, layout) : undefined;
  if (counted?.isSure) {
    for (const row of rows.splice(0, counted.length))
      omissions.add(row, 'a count of the values, or a setting above them', true);
  } else if (counted) {
    const flag = option('skipLines', grid.lines[rows[counted.length - 1]]);
    body.warn(rows[0], `is read as data, and could be the number of the values. If so, add ${flag}`);
  } else {
    const giants = leadingGiants(grid, rows, layout);
    if (giants === 0) return;
    const last = rows[giants - 1];
    const flag = option('skipLines', grid.lines[last]);
    body.warn(last, `is read as data, and is far above what follows. If it is a setting, add ${flag}`);
  }
}

export function dataRows(body: Body): number[] {
  const { grid, layout, omissions } = body;
  const footer = footerOf(grid, layout);
  const { rows, subtotals } = sortRows(body, footer);
  for (let row = footer; row < grid.rowCount; row++) {
    const cells = cellsOf(grid, row);
    omissions.add(row, 'a footer', isContent(cells) || mayBeData('a comment', cells, layout));
  }
  for (const row of rows.splice(rows.length - countSummaries(grid, rows, layout.numeric))) {
    omissions.add(row, 'a summary in the footer', true);
  }
  dropCount(body, rows);
  // Where many rows are labelled "mean", that is what the table is about.
  const inner = new Set(
    subtotals.length < rows.length / 3 ? subtotals.filter((row) => row <= rows[rows.length - 1]) : [],
  );
  for (const row of inner) omissions.add(row, 'a subtotal', true);
  return inner.size > 0 ? rows.filter((row) => !inner.has(row)) : rows;
}
