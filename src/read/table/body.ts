// Sorts the rows under a header into data and what is left out.

import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import { cellsOf, type Grid } from './grid.js';
import { withoutBrackets } from './header.js';
import type { Layout } from './layout.js';
import { isComment, isDecoration, isLabel, looksLikeData } from './lines.js';
import { namesIn } from './naming.js';
import { isMissing, isText, isValue } from './numeral.js';
import { isSpaces } from './split.js';
import { countSummaries, isSummaryWord } from './summaries.js';

/** Rows by the reason why they are left out. */
export class Omissions {
  readonly byReason = new Map<string, { rows: number[]; holdsNumbers: boolean }>();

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
}

function isFooter({ grid, layout: { numeric, separator, width } }: Body, row: number): boolean {
  const cells = cellsOf(grid, row);
  const filled = cells.filter((cell) => cell !== '');
  if (numeric.length === 0 || filled.every(isMissing) || isValue(filled[0])) return false;
  if (isSpaces(separator))
    return cells.length !== width && (!looksLikeData(cells, numeric) || isText(cells[numeric[0]]));
  return filled.length < width && !numeric.some((column) => /^[-+.]?\d/.test(cells[column] ?? ''));
}

/** What a row without a plain number in its first column of numbers is, if it is not data. */
function kindOf({ grid, layout }: Body, row: number): string | undefined {
  const { numeric, header } = layout;
  const cells = cellsOf(grid, row);
  if (isDecoration(cells)) return 'a rule';
  const isRemark = isComment(cells[0]) && (numeric.includes(0) || !isLabel(cells[0]));
  for (let own = header?.first ?? 1; own <= (header?.last ?? 0); own++)
    if (String(cellsOf(grid, own)) === String(cells)) return 'a repeat of the header';
  const names = namesIn(cells, layout);
  const sharesName = (own: readonly string[] = []): boolean =>
    own.some((name) => name !== '' && header?.names.map(withoutBrackets).includes(withoutBrackets(name)));
  const leadsData = [1, 2, 3].some(
    (ahead) =>
      row + ahead < grid.rowCount && cellsOf(grid, row + ahead).filter(isValue).length >= Math.min(2, numeric.length),
  );
  const isApart = grid.lines[row] > grid.lines[row - 1] + 1;
  if (isRemark)
    return names && leadsData && header?.isComment && (sharesName(names) || (isApart && cells.join(' ').includes('_')))
      ? 'another table'
      : 'a comment';
  const words = cells.filter(isText);
  const hasNames =
    !numeric.some((column) => isValue(cells[column] ?? '')) &&
    words.length >= Math.min(2, layout.width) &&
    (names !== undefined || isApart || sharesName(cells));
  if (leadsData && (hasNames || (isText(cells[0]) && cells[0] === header?.names[0]))) return 'another table';
  if (
    layout.width > 1 &&
    !cells.some(isValue) &&
    words.length === 1 &&
    isText(cells[numeric[0]] ?? '') &&
    !/^[-+.]?\d/.test(words[0])
  )
    return 'a note';
  const isBeside =
    header &&
    cells.slice(0, Math.max(...numeric) + 1).every((cell) => cell === '') &&
    cells.every((cell, at) => cell === '' || !header.names[at] || header.names.slice(0, at).includes(''));
  return isBeside ? 'beside the table' : undefined;
}

export function dataRows(body: Body): number[] {
  const {
    grid,
    layout: { numeric, start, header },
    omissions,
    computedLines,
  } = body;
  const rows: number[] = [];
  const subtotals: number[] = [];
  const hasLabels = numeric[0] !== 0;
  let label = '';
  let isOdd = false;
  for (let row = start; row < grid.rowCount; row++) {
    if (hasLabels && grid.cell(row, 0) !== label) {
      label = grid.cell(row, 0);
      isOdd = isComment(label) || isSummaryWord(label) || label === header?.names[0];
    }
    if (computedLines?.has(grid.lines[row])) omissions.add(row, 'a summary by a formula', true);
    else if (numeric.length === 0 || (!isOdd && !Number.isNaN(grid.plain(row, numeric[0])))) rows.push(row);
    else {
      const kind = isOdd || !isValue(grid.cell(row, numeric[0])) ? kindOf(body, row) : undefined;
      if (kind === 'another table') {
        if (!body.isChosen)
          body.refuse(
            row,
            `starts another table: ${quote(cellsOf(grid, row).join(' '))}. Choose one of them with ${option('headerLine')} N, or put each in a file of its own.`,
          );
        for (; row < grid.rowCount; row++) omissions.add(row, 'part of another table', true);
      } else if (kind === 'a comment') {
        omissions.add(
          row,
          kind,
          cellsOf(grid, row).filter((cell) => isValue(cell.replace(/^[#!%/\s]+/, ''))).length > numeric.length / 2,
        );
      } else if (kind)
        omissions.add(
          row,
          kind === 'a note' && row === grid.rowCount - 1 ? 'a footer' : kind,
          kind !== 'a rule' && kind !== 'beside the table',
        );
      else {
        rows.push(row);
        if (isSummaryWord(grid.cell(row, 0))) subtotals.push(row);
      }
    }
  }
  const dropFooter = (): void => {
    while (rows.length > 1 && isFooter(body, rows[rows.length - 1]))
      omissions.add(rows.pop() as number, 'a footer', true);
  };
  dropFooter();
  for (const row of rows.splice(rows.length - countSummaries(grid, rows, numeric)))
    omissions.add(row, 'a summary in the footer', true);
  dropFooter();
  // Where many rows are labelled "mean", that is what the table is about.
  const inner = new Set(
    subtotals.length < rows.length / 3 ? subtotals.filter((row) => row <= rows[rows.length - 1]) : [],
  );
  for (const row of inner) omissions.add(row, 'a subtotal', true);
  return inner.size > 0 ? rows.filter((row) => !inner.has(row)) : rows;
}
