import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { didYouMean } from '../../base/suggest.js';
import { listSome, quote } from '../../base/wording.js';
import { limits, overLimit } from '../limits.js';
import { type Assembly, assembleTable } from './assemble.js';
import { mostColumnsIf, PackedGrid } from './grid.js';
import { type DecimalMark, isValue, parseNumeral, provenMark } from './numeral.js';
import { linesToSkip } from './options.js';
import type { Table } from './rows.js';
import { readSheets, type Sheet } from './sheets.js';

function namedSheet(sheets: readonly Sheet[], wanted: string, source: string): Sheet {
  const names = sheets.map(({ name }) => name);
  const found =
    sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase()) ??
    (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (found !== undefined) return found;
  const choices = listSome(names.map((name, at) => `${at + 1} ${quote(name)}`));
  throw new InputError(
    `${option('sheet')}: ${source} has no sheet ${quote(wanted)}.${didYouMean(wanted, names)} It has ${choices}.`,
  );
}

/** Numbers typed as text keep their author's decimal mark. Where none is typed so, nothing is in doubt. */
function markOfText({ rows }: Sheet): DecimalMark | undefined {
  const marks = new Set<DecimalMark | undefined>();
  for (const row of rows) {
    for (const cell of row ?? []) {
      const numeral = typeof cell === 'string' ? parseNumeral(cell) : undefined;
      if (numeral?.point !== numeral?.comma) marks.add(provenMark(numeral));
    }
  }
  return marks.size === 0 ? 'point' : marks.has('comma') && !marks.has('point') ? 'comma' : undefined;
}

const cellText = (cell: string | number | undefined, decimal?: DecimalMark): string =>
  typeof cell === 'number' && decimal === 'comma' ? String(cell).replace('.', ',') : String(cell ?? '');

const holdsNumbers = ({ rows }: Sheet): boolean =>
  rows.some((row) => (row?.filter((cell) => isValue(cellText(cell))).length ?? 0) >= 2);

/** The sheet asked for, or else the first with rows of numbers, which passes over a cover sheet. */
export async function readWorkbook(bytes: Uint8Array, source: string, options: Assembly): Promise<Table> {
  if (options.separator !== undefined)
    throw new InputError(`${option('separator')}: ${source} is a workbook, not text. Drop the flag.`);
  const sheets = readSheets(bytes, source);
  const filled = sheets.filter(({ rows }) => rows.some((row) => row?.some((cell) => cell !== undefined)));
  const chosen =
    options.sheet === undefined
      ? (filled.find(holdsNumbers) ?? filled[0])
      : namedSheet(sheets, String(options.sheet), source);
  if (chosen === undefined) throw new InputError(`${source} is empty. It needs rows of data.`);
  const decimal = options.decimal ?? markOfText(chosen);
  const grid = new PackedGrid(
    sheets.length > 1 ? `${source}, sheet ${quote(chosen.name)}` : source,
    mostColumnsIf(options.transpose),
  );
  const width = chosen.rows.reduce(
    (widest, row) => Math.max(widest, (row?.findLastIndex((cell) => cell !== undefined) ?? 0) + 1),
    0,
  );
  if (width * chosen.rows.length > limits.sheetCells) throw overLimit(source, limits.sheetCells, 'cells in a sheet');
  for (let at = linesToSkip(options); at < Math.min(chosen.rows.length, options.lastLine ?? Infinity); at++) {
    const row = chosen.rows[at];
    if (row)
      grid.add(
        Array.from({ length: width }, (_, column) => cellText(row[column], decimal)),
        at + 1,
      );
  }
  const table = assembleTable(grid, undefined, { ...options, decimal, computedLines: chosen.computedLines });
  if (options.sheet === undefined && filled.length > 1) {
    const others = listSome(filled.filter((other) => other !== chosen).map(({ name }) => quote(name)));
    table.warnings.push(
      `${source}: read sheet ${quote(chosen.name)} and not ${others}. Choose with ${option('sheet')}.`,
    );
  }
  return table;
}
