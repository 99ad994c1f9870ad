// The sheets of an xlsx, ods or xls workbook, as text.

import { type CellObject, type Range, read, SSF, utils, type WorkSheet } from '@e965/xlsx';
import { unzipSync, zipSync } from 'fflate';
import { messageOf } from '../../../kernels/graph/errors.js';
import { InputError } from '../../base/errors.js';
import { quote } from '../../base/wording.js';
import { startsWith } from '../bytes.js';
import { limits, overLimit } from '../limits.js';
import { isValue, UNSAVED_FORMULA } from './numeral.js';

export interface Sheet {
  readonly name: string;
  /** At their own numbers, from 0, with holes. A cell that is stored as a number stays one. */
  readonly rows: readonly (readonly (string | number | undefined)[] | undefined)[];
  /** The rows, from 1, in which a formula sums up the cells above it. */
  readonly computedLines: ReadonlySet<number>;
}

const SUMMARY =
  /\b(?:SUM|AVERAGEA?|MEDIAN|STDEV[.A-Z]*|VAR[.A-Z]*|MIN|MAX|COUNTA?|SUBTOTAL|AGGREGATE|GEOMEAN)\([^()]*?\$?([A-Z]+)\$?(\d+):\$?\1\$?(\d+)/i;
const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
};

/** One stray cell far away could make a sheet's rectangle exhaust the memory. */
function checkExtent(xml: string, source: string): void {
  let rows = 0;
  let columns = 0;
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

/** The same for an ods file, in which a row or a cell says how often it is repeated. Empty ones count only before a value. */
function checkRepeats(xml: string, source: string): void {
  const place = { row: 0, column: 0 };
  const extent = { rows: 0, columns: 0 };
  let earlierCells = 0;
  for (const [, kind, attributes] of xml.matchAll(
    /<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>/g,
  )) {
    const repeats = Number(/number-(?:rows|columns)-repeated=["'](\d+)/.exec(attributes)?.[1] ?? 1);
    if (kind === 'table') {
      earlierCells += extent.rows * extent.columns;
      Object.assign(extent, { rows: 0, columns: 0 });
      place.row = 0;
    } else if (kind === 'table-row') {
      Object.assign(place, { row: place.row + repeats, column: 0 });
    } else {
      place.column += repeats;
      if (attributes.endsWith('/') && !/value|formula/.test(attributes)) continue;
      Object.assign(extent, { rows: place.row, columns: Math.max(extent.columns, place.column) });
      if (extent.rows > limits.lines) throw overLimit(source, limits.lines, 'rows');
      if (earlierCells + extent.rows * extent.columns > limits.odsCells)
        throw overLimit(source, limits.odsCells, 'cells');
    }
  }
}

/** The reader unpacks without a limit, so it only gets copies of what was unpacked here. */
function unpack(bytes: Uint8Array, source: string): Record<string, Uint8Array> {
  let unpacked = 0;
  return unzipSync(bytes, {
    filter: ({ name, originalSize, size }) => {
      if (!/(?:\.(?:xml|rels)|^mimetype)$/.test(name)) return false;
      unpacked += Math.max(originalSize, size);
      if (unpacked > limits.unpackedBytes) throw overLimit(`${source}, unpacked,`, limits.unpackedBytes, 'bytes');
      return true;
    },
  });
}

function checkedCopy(bytes: Uint8Array, source: string): Uint8Array {
  const parts = unpack(bytes, source);
  for (const [name, part] of Object.entries(parts))
    if (/worksheets\/[^/]*$/.test(name)) checkExtent(new TextDecoder().decode(part), source);
  if (parts['content.xml']) checkRepeats(new TextDecoder().decode(parts['content.xml']), source);
  // Some programs leave out parts that say nothing of the cells, and the reader insists on them.
  const types = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
  const overrides = ['sharedStrings', 'styles']
    .filter((name) => parts[`xl/${name}.xml`])
    .map((name) => `<Override PartName="/xl/${name}.xml" ContentType="${types}.${name}+xml"/>`);
  const list = `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${overrides.join('')}</Types>`;
  const supply = (name: string, xml: string): void => {
    parts[name] ??= new TextEncoder().encode(xml);
  };
  if (parts['xl/workbook.xml']) {
    supply('[Content_Types].xml', list);
    const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
    parts['xl/workbook.xml'] = new TextEncoder().encode(
      new TextDecoder().decode(parts['xl/workbook.xml']).replace(/<workbook(?![^>]*xmlns=)\b/, `$& ${main}`),
    );
  } else if (parts['content.xml']) for (const name of ['META-INF/manifest.xml', 'styles.xml']) supply(name, '<empty/>');
  return zipSync(parts, { level: 0 });
}

function timeText(serial: number, format: string, date1904: boolean): string {
  const milliseconds = Math.round(86_400_000 * (serial - (date1904 ? 24_107 : 25_569)));
  const text = (new Date(milliseconds).toJSON() ?? 'invalid date').replace(/(\.000)?Z/, '');
  if (/[dy]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]/g, '')) || serial >= 366) return text.replace('T00:00:00', '');
  return `${Math.floor(24 * serial + 1e-9)}${text.slice(13)}`;
}

function contentOf(cell: CellObject | undefined, date1904: boolean): string | number | undefined {
  if (!cell) return undefined;
  const { t, v, f, z } = cell;
  if (t === 'e') return ERRORS[v as number] ?? '#N/A';
  if (f !== undefined && (t === 'z' || v === undefined || Number.isNaN(v))) return UNSAVED_FORMULA;
  if (t === 'z' || v === undefined) return undefined;
  if (typeof v !== 'number') return String(v);
  return typeof z === 'string' && SSF.is_date(z) ? timeText(v, z, date1904) : v;
}

/** A cell that is merged over several rows of data stands in each of them. */
function fillMerged(rows: ((string | number | undefined)[] | undefined)[], merges: readonly Range[]): void {
  const holdsNumber = (row: number): boolean => Boolean(rows[row]?.some((cell) => isValue(String(cell ?? ''))));
  let filled = 0;
  for (const { s: first, e: last } of merges) {
    const content = rows[first.r]?.[first.c];
    const end = content === undefined || first.r === last.r ? 0 : Math.min(last.r + 1, rows.length);
    // Merged cells do not overlap, unless the file is damaged.
    for (let at = first.r + 1; at < end && filled < limits.sheetCells; at++, filled++) {
      const row = rows[at];
      if (row && holdsNumber(at)) row[first.c] ??= content;
    }
  }
}

function sheetOf(name: string, sheet: WorkSheet | undefined, date1904: boolean): Sheet {
  const cells: (CellObject[] | undefined)[] = sheet?.['!data'] ?? [];
  const computed = new Set<number>();
  const rows = cells.map((row, at) =>
    row?.map((cell, column) => {
      const [, letters, from, to] = SUMMARY.exec(cell?.f ?? '') ?? [];
      if (
        letters &&
        utils.decode_col(letters.toUpperCase()) === column &&
        Number(from) < Number(to) &&
        Number(to) <= at
      )
        computed.add(at + 1);
      return contentOf(cell, date1904);
    }),
  );
  fillMerged(rows, sheet?.['!merges'] ?? []);
  // A recurrence has such a formula in most rows.
  return { name, rows, computedLines: computed.size < rows.filter(Boolean).length / 2 ? computed : new Set() };
}

export function readSheets(bytes: Uint8Array, source: string): Sheet[] {
  try {
    if (!startsWith(bytes, '504b') && bytes.length < 512) throw new Error('it is cut short');
    const options = {
      dense: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      sheetStubs: true,
      sheetRows: limits.lines,
    };
    const { SheetNames, Sheets, Workbook } = read(
      startsWith(bytes, '504b') ? checkedCopy(bytes, source) : bytes,
      options,
    );
    return SheetNames.map((name) => sheetOf(name, Sheets[name], Workbook?.WBProps?.date1904 ?? false));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${source} is not a readable workbook (${quote(messageOf(error))}). Save it again as .xlsx or CSV, without a password.`,
      { cause: error },
    );
  }
}
