import { strToU8, unzipSync, zipSync } from 'fflate';
import readXlsxFile, { type Sheet } from 'read-excel-file/node';
import { InputError } from '../errors.js';
import { didYouMean } from '../suggest.js';
import { assembleTable } from './assemble.js';
import { Grid } from './grid.js';
import { limits, overLimit } from './limits.js';
import { type DecimalMark, isNumeral, parseNumeral, provenMark } from './numeral.js';
import type { Table } from './rows.js';
import { listSome, quote } from './wording.js';

/** The reader fills the whole rectangle up to the farthest cell, so one stray cell could exhaust the memory. */
function checkExtent(xml: string, source: string): void {
  let [rows, columns] = [0, 0];
  for (const [, letters, digits, selfClosing] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["'][^<>/]*(\/?)/g)) {
    if (Number(digits) > limits.lines) throw overLimit(source, limits.lines, 'rows');
    if (selfClosing !== '' || letters === '') continue;
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  if (columns > limits.columns) throw overLimit(source, limits.columns, 'columns');
  if (rows * columns > limits.sheetCells) throw overLimit(source, limits.sheetCells, 'cells in a sheet');
}

/** The reader unpacks without a limit, so it gets a copy that has been unpacked within one. */
function checkedCopy(bytes: Buffer, source: string): Buffer {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter: ({ name, originalSize, size }) => {
      if (!/\.(?:xml|rels)$/.test(name)) return false;
      unpacked += Math.max(originalSize, size);
      if (unpacked > limits.unpackedBytes) throw overLimit(`${source}, unpacked,`, limits.unpackedBytes, 'bytes');
      return true;
    },
  });
  for (const [name, part] of Object.entries(parts)) {
    const xml = new TextDecoder().decode(part);
    if (!xml.includes('sheetData')) continue;
    checkExtent(xml, source);
    // The reader would turn #DIV/0! into an empty cell, and a row of them into no row.
    if (xml.includes(' t="e"')) parts[name] = strToU8(xml.replaceAll(' t="e"', ' t="str"'));
  }
  const copy = zipSync(parts, { level: 0 });
  return Buffer.from(copy.buffer, copy.byteOffset, copy.length);
}

async function readSheets(bytes: Buffer, source: string): Promise<Sheet[]> {
  try {
    const sheets = await readXlsxFile(checkedCopy(bytes, source));
    // A chart sheet has no data.
    return sheets.map(({ sheet, data }) => ({ sheet, data: data ?? [] }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = quote((error as Error).message);
    throw new InputError(`${source} is not a readable xlsx workbook (${reason}). Save it again as .xlsx or CSV.`, {
      cause: error,
    });
  }
}

function namedSheet(sheets: Sheet[], wanted: string, source: string): Sheet {
  const names = sheets.map(({ sheet }) => sheet);
  const found =
    sheets.find(({ sheet }) => sheet.trim().toLowerCase() === wanted.trim().toLowerCase()) ??
    (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (found !== undefined) return found;
  const choices = listSome(names.map((name, at) => `${at + 1} ${quote(name)}`));
  throw new InputError(
    `--sheet: ${source} has no sheet ${quote(wanted)}.${didYouMean(wanted, names)} It has ${choices}.`,
  );
}

/** Numbers typed as text keep their author's decimal mark. */
function markOfText({ data }: Sheet): DecimalMark | undefined {
  const marks = new Set<DecimalMark | undefined>();
  for (const row of data) {
    for (const cell of row) if (typeof cell === 'string') marks.add(provenMark(parseNumeral(cell)));
  }
  return marks.has('comma') && !marks.has('point') ? 'comma' : undefined;
}

function cellText(cell: unknown, decimal: DecimalMark | undefined): string {
  if (typeof cell === 'number') return decimal === 'comma' ? String(cell).replace('.', ',') : String(cell);
  if (cell instanceof Date) return (cell.toJSON() ?? 'invalid date').replace('T00:00:00.000Z', '');
  return String(cell ?? '');
}

const holdsNumbers = ({ data }: Sheet): boolean =>
  data.some((row) => row.filter((cell) => isNumeral(cellText(cell, undefined))).length >= 2);

/** The sheet asked for, or else the first with rows of numbers, which passes over a cover sheet. */
export async function readWorkbook(
  bytes: Buffer,
  source: string,
  options: { sheet?: string; decimal?: DecimalMark },
): Promise<Table> {
  const sheets = await readSheets(bytes, source);
  const filled = sheets.filter(({ data }) => data.length > 0);
  const chosen =
    options.sheet === undefined ? (filled.find(holdsNumbers) ?? filled[0]) : namedSheet(sheets, options.sheet, source);
  if (chosen === undefined) throw new InputError(`${source} is empty. It needs a header row and rows of data.`);

  const decimal = options.decimal ?? markOfText(chosen);
  const grid = new Grid(sheets.length > 1 ? `${source}, sheet ${quote(chosen.sheet)}` : source);
  for (const [at, row] of chosen.data.entries())
    grid.add(
      row.map((cell) => cellText(cell, decimal)),
      at + 1,
    );
  const table = assembleTable(grid, undefined, decimal);
  if (options.sheet === undefined && filled.length > 1) {
    const others = listSome(filled.filter((other) => other !== chosen).map(({ sheet }) => quote(sheet)));
    table.warnings.push(`${source}: read sheet ${quote(chosen.sheet)} and not ${others}. Choose with --sheet.`);
  }
  return table;
}
