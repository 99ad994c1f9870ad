// A file of any kind as a table. Its content decides the kind.

import { checkWhole } from '../../base/checks.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { FileSource, ReadOptions } from '../../options/table/files.js';
import { isWorkbook, readBytes, sourceName } from '../bytes.js';
import { decodeText, unifyLines } from '../decode.js';
import { limits } from '../limits.js';
import { isTouchstone } from '../sparameters/network.js';
import { type Assembly, assembleTable, tableOfRows } from './assemble.js';
import { isJson, readJsonTable } from './json.js';
import { linesToSkip } from './options.js';
import type { Table } from './rows.js';
import { splitTable } from './separator.js';

function checkOptions({ skipLines, headerLine }: ReadOptions): void {
  if (headerLine !== undefined) checkWhole(headerLine, option('headerLine'), (skipLines ?? 0) + 1, limits.lines);
}

/** Empty lines take the place of the skipped ones, so that the others keep their numbers. */
function withoutFirstLines(text: string, count: number): string {
  let at = 0;
  for (let line = 0; line < count && at < text.length; line++) at = text.indexOf('\n', at) + 1 || text.length;
  return count === 0 ? text : '\n'.repeat(count) + text.slice(at);
}

export function parseTable(text: string, source: string, options: Assembly = {}): Table {
  checkOptions(options);
  if (options.sheet !== undefined)
    throw new InputError(`${option('sheet')}: ${source} is text, not a workbook. Drop the flag.`);
  const unified = withoutFirstLines(unifyLines(text, source), linesToSkip(options));
  if (isJson(unified)) return readJsonTable(unified, source, options);
  const { grid, separator } = splitTable(unified, source);
  return assembleTable(grid, separator, options);
}

async function touchstoneTable(text: string, source: string): Promise<Table> {
  const { headers, columns, lines, warnings } = (
    await import('../sparameters/touchstone-columns.js')
  ).touchstoneColumns(unifyLines(text, source), source);
  const cell = (row: number, column: number): string =>
    Number.isFinite(columns[column][row]) ? String(columns[column][row]) : '';
  return tableOfRows(source, headers, lines.length, cell, { lines, lineWord: 'line', warnings });
}

/** The path `-` is standard input. */
export async function readTable(path: FileSource, options: Assembly = {}): Promise<Table> {
  checkOptions(options);
  const source = sourceName(path);
  const bytes = await readBytes(path);
  const origin = path === '-' || typeof path !== 'string' ? {} : { path };
  if (isWorkbook(bytes))
    return { ...(await (await import('./workbook.js')).readWorkbook(bytes, source, options)), ...origin };
  const { text, guessed, encoding } = decodeText(bytes, source, options.encoding);
  const isByHand = (options.columns ?? options.skipLines ?? options.headerLine) !== undefined;
  const table =
    !isByHand && isTouchstone(source, text) ? await touchstoneTable(text, source) : parseTable(text, source, options);
  if (guessed)
    table.warnings.push(
      `${source} is not UTF-8 and was read as Windows-1252. If its text looks wrong, use ${option('encoding')}.`,
    );
  return { ...table, ...origin, encoding };
}
