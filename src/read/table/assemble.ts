// Makes a table of a file's cells. Every row of numbers that it leaves out is named in a warning.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { listSome, quote } from '../../base/wording.js';
import type { ReadOptions } from '../../options/table/files.js';
import type { Body } from './body.js';
import { dataRows, Omissions } from './body.js';
import { cellsOf, type Grid } from './grid.js';
import { findLayout } from './layout.js';
import { isValue } from './numeral.js';
import { inspectHint, type Table } from './rows.js';
import { checkWidths } from './widths.js';

export interface Assembly extends ReadOptions {
  readonly computedLines?: ReadonlySet<number>;
  /** Hears of a fault that would be thrown, and the reading goes on. */
  readonly onFault?: (message: string) => void;
}

/** The second `signal [V]` is `signal_2 [V]`. */
function distinct(names: readonly string[]): string[] {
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

function givenNames({ columns }: ReadOptions, count: number, source: string): string[] | undefined {
  if (columns === undefined) return undefined;
  const names = [columns]
    .flat()
    .flatMap((list) => String(list).split(','))
    .map((name) => name.trim());
  if (names.length === count) return names;
  throw new InputError(
    `${option('columns')} has ${names.length} names, and ${source} has ${count} columns. Give one for each, and leave those empty that need none.${inspectHint(source)}`,
  );
}

function omitPreamble({ grid, layout: { header, start, numeric }, omissions }: Body): void {
  for (let row = 0; row < (header?.first ?? start); row++) {
    const cells = cellsOf(grid, row).filter(Boolean);
    const isNumbers = cells.every(isValue) && (cells.length > 1 || numeric.length === 1);
    omissions.add(row, header ? 'above the header' : 'above the data', isNumbers);
  }
}

export function assembleTable(grid: Grid, separator: string | undefined, options: Assembly = {}): Table {
  const { source } = grid;
  const { decimal, dateOrder, headerLine, computedLines, onFault } = options;
  const lineWord = separator === undefined ? 'row' : 'line';
  if (grid.rowCount === 0)
    throw new InputError(
      `${source} is empty${options.skipLines ? ` after ${option('skipLines')}` : ''}. It needs rows of data.`,
    );
  const refuse = (row: number, complaint: string): void => {
    const message = `${source}, ${lineWord} ${grid.lines[row]} ${complaint}`;
    if (onFault) onFault(message);
    else throw new InputError(message + inspectHint(source));
  };
  const layout = findLayout(grid, separator, headerLine);
  const { header } = layout;
  const body: Body = {
    grid,
    layout,
    omissions: new Omissions(),
    computedLines,
    isChosen: headerLine !== undefined,
    refuse,
  };
  omitPreamble(body);
  const rows = dataRows(body);
  if (rows.length === 0)
    throw new InputError(
      `${source} has no data${header ? ` under the header on ${lineWord} ${grid.lines[header.last]}` : ''}. Add rows.`,
    );
  const named = header && options.columns === undefined ? header.names.length : layout.width;
  const doubtful = checkWidths(body, rows, named);
  const columns = Array.from({ length: named }, (_, column) => column).filter(
    (column) =>
      (options.columns === undefined && header?.names[column]) || rows.some((row) => grid.cell(row, column) !== ''),
  );
  const headersFrom = (names: readonly string[] = []): string[] =>
    distinct(names.map((name, at) => name.replace(/\s+/g, ' ') || `column${at + 1}`));
  const inColumns = (names: readonly string[] = []): string[] =>
    headersFrom(columns.map((column) => names[column] ?? ''));
  const given = givenNames(options, columns.length, source);
  const about = (some: readonly number[], text: string): string => {
    const lines = listSome(
      some.map((row) => grid.lines[row]).sort((a, b) => a - b),
      8,
    );
    return `${source}, ${lineWord}${some.length > 1 ? 's' : ''} ${lines} (${quote(cellsOf(grid, some[0]).join(' ').trim())}): ${text}.`;
  };
  const omitted = [...body.omissions.byReason];
  const warnings = omitted.flatMap(([reason, own]) =>
    own.holdsNumbers ? [about(own.rows, `left out, being ${reason}`)] : [],
  );
  if (doubtful.length > 0)
    warnings.push(
      about(doubtful, 'not as many cells as the other rows; check that no value has slipped into another column'),
    );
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
    warnings,
    leftOut: omitted.map(([reason, own]) => ({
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
