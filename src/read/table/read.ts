// Files of any kind as a table. Their content decides the kind.

import { checkWhole } from '../../base/checks.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { FileSource, ReadOptions, TableSource } from '../../options/table/files.js';
import { isWorkbook, readBytes, sourceName } from '../bytes.js';
import { decodeText, unifyLines } from '../decode.js';
import { isJcamp, readJcamp } from '../formats/jcamp.js';
import { isScopeExport, readScopeExport } from '../formats/scope.js';
import { isSpiceExport, readSpiceExport } from '../formats/spice.js';
import { limits, overLimit } from '../limits.js';
import { isTouchstone } from '../sparameters/network.js';
import { expanded, isPattern } from '../wildcards.js';
import { type Assembly, assembleTable, tableOfRows } from './assemble.js';
import { isJson, readJsonTable } from './json.js';
import { joined } from './many.js';
import { linesToSkip } from './options.js';
import { splitTable } from './readings.js';
import { filledDown, stacked } from './reshape.js';
import type { Table } from './rows.js';

function checkOptions(options: ReadOptions): void {
  const { skipLines, headerLine, lastLine } = options;
  if (headerLine !== undefined) checkWhole(headerLine, option('headerLine'), (skipLines ?? 0) + 1, limits.lines);
  if (lastLine !== undefined) checkWhole(lastLine, option('lastLine'), linesToSkip(options) + 1, limits.lines);
}

function endOfLine(text: string, count: number): number {
  let at = 0;
  for (let line = 0; line < count && at < text.length; line++) at = text.indexOf('\n', at) + 1 || text.length;
  return at;
}

/** Empty lines take the place of the skipped ones, so that the others keep their numbers. */
function chosenLines(text: string, options: ReadOptions): string {
  const skipped = linesToSkip(options);
  const kept = options.lastLine === undefined ? text : text.slice(0, endOfLine(text, options.lastLine));
  return skipped === 0 ? kept : '\n'.repeat(skipped) + kept.slice(endOfLine(kept, skipped));
}

function readSeparated(text: string, source: string, options: Assembly): Table {
  const { grid, separator, warnings } = splitTable(text, source, options);
  const table = assembleTable(grid, separator, options);
  return { ...table, warnings: [...warnings, ...table.warnings] };
}

export function parseTable(whole: string, source: string, options: Assembly = {}): Table {
  checkOptions(options);
  if (options.sheet !== undefined)
    throw new InputError(`${option('sheet')}: ${source} is text, not a workbook. Drop the flag.`);
  const text = chosenLines(unifyLines(whole, source), options);
  if (isJson(text)) return readJsonTable(text, source, options);
  if (isJcamp(text)) return readJcamp(text, source, options);
  if (isSpiceExport(text)) return readSpiceExport(text, source, options);
  return isScopeExport(text) ? readScopeExport(text, source, options) : readSeparated(text, source, options);
}

async function touchstoneTable(text: string, source: string): Promise<Table> {
  const { headers, columns, lines, warnings } = (
    await import('../sparameters/touchstone-columns.js')
  ).touchstoneColumns(unifyLines(text, source), source);
  const cell = (row: number, column: number): string =>
    Number.isFinite(columns[column][row]) ? String(columns[column][row]) : '';
  return tableOfRows(source, headers, lines.length, cell, { lines, lineWord: 'line', warnings });
}

async function tableIn(bytes: Uint8Array, source: string, options: Assembly): Promise<Table> {
  if (isWorkbook(bytes)) return (await import('./workbook.js')).readWorkbook(bytes, source, options);
  const { text, guessed, encoding } = decodeText(bytes, source, options.encoding);
  const isByHand = (options.columns ?? options.skipLines ?? options.headerLine ?? options.separator) !== undefined;
  const isNetwork = !isByHand && isTouchstone(source, text);
  const table = isNetwork
    ? await touchstoneTable(chosenLines(unifyLines(text, source), options), source)
    : parseTable(text, source, options);
  if (guessed)
    table.warnings.push(
      `${source} is not UTF-8 and was read as Windows-1252. If its text looks wrong, use ${option('encoding')}.`,
    );
  return { ...table, encoding };
}

async function readFile(file: FileSource, options: Assembly): Promise<{ table: Table; bytes: number }> {
  const bytes = await readBytes(file);
  let table = await tableIn(bytes, sourceName(file), options);
  if (file !== '-' && typeof file === 'string') table = { ...table, path: file };
  if (options.fillDown !== undefined) table = filledDown(table, options.fillDown);
  if (options.stack !== undefined) table = stacked(table, options.stack);
  return { table, bytes: bytes.length };
}

/** The path `-` is standard input. A list or a wildcard gives a table with the column `file`, even if it is one file. */
export async function readTable(given: TableSource, options: Assembly = {}): Promise<Table> {
  checkOptions(options);
  const sources = [given].flat();
  const files = expanded(sources);
  if (files.length === 0) throw new InputError('The list of tables is empty. Name a file.');
  const tables: Table[] = [];
  const total = { bytes: 0, rows: 0 };
  for (const file of files) {
    const { table, bytes } = await readFile(file, options);
    tables.push(table);
    total.bytes += bytes;
    total.rows += table.rowCount;
    if (total.bytes > limits.fileBytes) throw overLimit('The files together', limits.fileBytes, 'bytes');
    if (total.rows > limits.lines) throw overLimit('The files together', limits.lines, 'rows');
  }
  const asksForFile =
    options.namePattern !== undefined || (options.by === 'file' && !tables[0].headers.includes('file'));
  const isList = Array.isArray(given) || sources.some(isPattern) || asksForFile;
  return isList ? joined(tables, files.map(sourceName), options.namePattern) : tables[0];
}
