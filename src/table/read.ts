import { InputError } from '../errors.js';
import { assembleTable } from './assemble.js';
import { readBytes, sourceName } from './bytes.js';
import { decodeText, unifyLines } from './decode.js';
import type { DecimalMark } from './numeral.js';
import type { Table } from './rows.js';
import { detectSeparator } from './separator.js';
import { splitText } from './split.js';
import { quote } from './wording.js';

export interface TableOptions {
  /** A sheet's name, or its number from 1. */
  sheet?: string;
  decimal?: DecimalMark;
  encoding?: string;
}

function checkDecimal({ decimal }: TableOptions): void {
  if (decimal === undefined || decimal === 'point' || decimal === 'comma') return;
  throw new InputError(`--decimal: ${quote(String(decimal))} is not a decimal mark. Use point or comma.`);
}

export function parseTable(text: string, source: string, options: TableOptions = {}): Table {
  checkDecimal(options);
  if (options.sheet !== undefined) throw new InputError(`--sheet: ${source} is text, not a workbook. Drop the flag.`);
  const unified = unifyLines(text, source);
  if (/^\s*(?:<[?!a-z]|\{\s*"|\[\s*[[{])/i.test(unified.slice(0, 200))) {
    throw new InputError(`${source} is JSON, XML or HTML, not a table. Save the data as CSV or xlsx.`);
  }
  // Excel's way to name the separator.
  const [declaration = '', declared] = /^"?sep=([,;|\t:])"?[,;\t]*(?=\n)/i.exec(unified) ?? [];
  const content = unified.slice(declaration.length);
  const separator = declared ?? detectSeparator(content);
  const { grid, problems } = splitText(content, separator, source);
  if (problems.length > 0) throw problems[0];
  return assembleTable(grid, separator, options.decimal);
}

/** Reads a text table or an xlsx workbook, told apart by content. The path `-` is standard input. */
export async function readTable(path: string, options: TableOptions = {}): Promise<Table> {
  checkDecimal(options);
  const source = sourceName(path);
  const bytes = await readBytes(path);
  const origin = path === '-' ? {} : { path };
  if (bytes.toString('hex', 0, 4) === '504b0304') {
    const { readWorkbook } = await import('./workbook.js');
    return { ...(await readWorkbook(bytes, source, options)), ...origin };
  }
  const { text, guessed } = decodeText(bytes, source, options.encoding);
  const table = { ...parseTable(text, source, options), ...origin };
  if (guessed) {
    table.warnings.push(
      `${source} is not UTF-8 and was read as Windows-1252. If its text looks wrong, use --encoding.`,
    );
  }
  return table;
}
