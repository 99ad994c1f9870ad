// Makes a table of a file's cells. Every row of numbers that it leaves out is named in a warning.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { listSome, quote } from '../../base/wording.js';
import type { ReadOptions } from '../../options/table/files.js';
import { isDataIn } from './blocks.js';
import type { Body } from './body.js';
import { dataRows, Omissions } from './body.js';
import { cellsOf, type Grid } from './grid.js';
import { findLayout } from './layout.js';
import { isContent, isNumbers, looksLikeData } from './lines.js';
import { inspectHint, type Table } from './rows.js';
import { sidewaysWarnings, transposed } from './transpose.js';
import { checkWidths } from './widths.js';

const MOST_NAMED_LINES = 8;
/** So many rows that are left out together may be the table that was wanted. */
const FEWEST_ROWS_OF_BLOCK = 3;
const SLIPPED = 'not as many cells as the other rows; check that no value has slipped into another column';

export interface Assembly extends ReadOptions {
  /** The column by which the rows will be grouped. */
  readonly by?: string;
  readonly computedLines?: ReadonlySet<number>;
  /** Hears of a fault that would be thrown, and the reading goes on. */
  readonly onFault?: (message: string) => void;
}

/** The second `signal [V]` is `signal_2 [V]`. */
export function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set<string>();
  return names.map((name) => {
    if (seen.size < seen.add(name).size) return name;
    const numbered = (count: number): string => name.replace(/(?= ?(?:\[[^[\]]*\]|\([^()]*\))$|$)/, `_${count}`);
    let count = 2;
    while (taken.has(numbered(count))) count++;
    taken.add(numbered(count));
    return numbered(count);
  });
}

/** The names of `--columns`, for `count` columns and perhaps for some `further` ones. */
export function givenNames({ columns }: ReadOptions, count: number, source: string, further = 0): string[] | undefined {
  if (columns === undefined) return undefined;
  const names = [columns]
    .flat()
    .flatMap((list) => String(list).split(','))
    .map((name) => name.trim());
  if (names.length === count || names.length === count + further) return names;
  throw new InputError(
    `${option('columns')} has ${names.length} names, and ${source} has ${count} columns. Give one for each, and leave those empty that need none.${inspectHint(source)}`,
  );
}

function omitPreamble({ grid, layout, omissions }: Body): void {
  const { header, start, numeric } = layout;
  for (let row = 0; row < (header?.first ?? start); row++) {
    const cells = cellsOf(grid, row);
    const isLikeData =
      isContent(cells) && numeric.length > 1 && isDataIn(layout, cells) && looksLikeData(cells, numeric);
    omissions.add(row, header ? 'above the header' : 'above the data', isLikeData || isNumbers(cells));
  }
}

const headersFrom = (names: readonly string[]): string[] =>
  distinct(names.map((name, at) => name.replace(/\s+/g, ' ') || `column${at + 1}`));

function noDataError({ grid, layout: { header } }: Body, lineWord: Table['lineWord']): InputError {
  const place = header ? ` under the header on ${lineWord} ${grid.lines[header.last]}` : '';
  return new InputError(`${grid.source} has no data${place}. Add rows.`);
}

/** One sentence about some rows of a grid. */
function about(grid: Grid, lineWord: Table['lineWord'], rows: readonly number[], text: string): string {
  const lines = listSome(
    rows.map((row) => grid.lines[row]).sort((a, b) => a - b),
    MOST_NAMED_LINES,
  );
  return `${grid.source}, ${lineWord}${rows.length > 1 ? 's' : ''} ${lines} (${quote(cellsOf(grid, rows[0]).join(' ').trim())}): ${text}.`;
}

function omissionWarnings({ grid, omissions }: Body, lineWord: Table['lineWord']): string[] {
  return [...omissions.byReason].flatMap(([reason, { rows, holdsNumbers }]) => {
    const isBlock =
      rows.filter((row) => grid.width(row) > 1 && isNumbers(cellsOf(grid, row))).length >= FEWEST_ROWS_OF_BLOCK;
    const advice = isBlock ? `. To read those, cut them out with ${option('skipLines')} and ${option('lastLine')}` : '';
    return holdsNumbers ? about(grid, lineWord, rows, `left out, being ${reason}${advice}`) : [];
  });
}

function assembleRows(
  grid: Grid,
  separator: string | undefined,
  lineWord: Table['lineWord'],
  options: Assembly,
): Table {
  const { source } = grid;
  const { decimal, dateOrder, headerLine, computedLines, onFault } = options;
  const doubts: string[] = [];
  const layout = findLayout(grid, separator, headerLine);
  const { header } = layout;
  const body: Body = {
    grid,
    layout,
    omissions: new Omissions(),
    computedLines,
    isChosen: headerLine !== undefined,
    refuse(row, complaint) {
      const message = `${source}, ${lineWord} ${grid.lines[row]} ${complaint}`;
      if (!onFault) throw new InputError(message + inspectHint(source));
      onFault(message);
    },
    warn: (row, doubt) => void doubts.push(about(grid, lineWord, [row], doubt)),
  };
  omitPreamble(body);
  const rows = dataRows(body);
  if (rows.length === 0) throw noDataError(body, lineWord);

  const ownNames = options.columns === undefined ? header?.names : undefined;
  const named = ownNames?.length ?? layout.width;
  const doubtful = checkWidths(body, rows, named);
  if (doubtful.length > 0) doubts.push(about(grid, lineWord, doubtful, SLIPPED));
  const columns = Array.from({ length: named }, (_, column) => column).filter(
    (column) => ownNames?.[column] || rows.some((row) => grid.cell(row, column) !== ''),
  );
  const inColumns = (names: readonly string[] = []): string[] =>
    headersFrom(columns.map((column) => names[column] ?? ''));
  const given = givenNames(options, columns.length, source);
  const rowAt = new Uint32Array(rows);
  const lines = new Uint32Array(rows.length);
  for (let row = 0; row < rows.length; row++) lines[row] = grid.lines[rowAt[row]];
  return {
    source,
    headers: given ? headersFrom(given) : inColumns(header?.names),
    otherHeaders: given ? [] : header?.others.map(inColumns),
    headerLine: header && grid.lines[header.first],
    rowCount: rows.length,
    lines,
    lineWord,
    warnings: [...omissionWarnings(body, lineWord), ...doubts],
    leftOut: [...body.omissions.byReason].map(([reason, own]) => ({
      reason: reason.replace(', without data', ''),
      holdsNumbers: own.holdsNumbers,
      lines: own.rows.map((row) => grid.lines[row]),
    })),
    cell: (row, column) => grid.cell(rowAt[row], columns[column]),
    plain: (row, column) => grid.plain(rowAt[row], columns[column]),
    separator,
    decimal,
    dateOrder,
  };
}

export function assembleTable(grid: Grid, separator: string | undefined, options: Assembly = {}): Table {
  if (grid.rowCount === 0) {
    const cut = options.skipLines ? ` after ${option('skipLines')}` : '';
    throw new InputError(`${grid.source} is empty${cut}. It needs rows of data.`);
  }
  if (!options.transpose) {
    const table = assembleRows(grid, separator, separator === undefined ? 'row' : 'line', options);
    return { ...table, warnings: [...table.warnings, ...sidewaysWarnings(table)] };
  }
  const turned = transposed(grid);
  // Its cells are apart already, and the lines of the file have become its columns.
  const table = assembleRows(turned.grid, undefined, 'column', {
    ...options,
    headerLine: undefined,
    computedLines: undefined,
  });
  return { ...table, separator, warnings: [...turned.warnings, ...table.warnings] };
}

/** For a format that names its columns and has nothing but rows. */
export function tableOfRows(
  source: string,
  headers: readonly string[],
  rowCount: number,
  cell: Table['cell'],
  rest: Partial<Table> = {},
): Table {
  const lines = Uint32Array.from({ length: rowCount }, (_, row) => row + 1);
  return {
    source,
    headers: distinct(headers),
    rowCount,
    lines,
    lineWord: 'row',
    warnings: [],
    cell,
    decimal: 'point',
    ...rest,
  };
}
