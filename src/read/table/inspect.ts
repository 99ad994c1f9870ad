// How a file was read, for a person to check.

import { InputError, unworded } from '../../base/errors.js';
import type { ReadOptions, TableSource } from '../../options/table/files.js';
import { sampleRows } from './layout.js';
import { readInOneUnit } from './numbers.js';
import { isMissing, isNumeral, isValue } from './numeral.js';
import { linesToSkip } from './options.js';
import { readTable } from './read.js';
import { inspectHint, rowsWhere, selectRows, type Table } from './rows.js';
import { parseMoment } from './time-text.js';

export interface InspectOptions extends ReadOptions {
  table: TableSource;
}

export interface InspectedColumn {
  readonly name: string;
  readonly kind: 'number' | 'date' | 'time' | 'text';
  readonly unit: string | null;
  readonly missing: number;
  /** Why a fit could not use it, although it mostly holds values. */
  readonly fault: string | null;
}

export interface Inspection {
  readonly file: string;
  /** Both are null for a workbook. */
  readonly encoding: string | null;
  readonly separator: string | null;
  readonly headerLine: number | null;
  readonly rows: number;
  readonly columns: readonly InspectedColumn[];
  readonly firstRows: readonly { readonly line: number; readonly cells: readonly string[] }[];
  readonly leftOut: readonly { readonly reason: string; readonly lines: readonly number[] }[];
  /** Why other commands refuse the file, if they do. */
  readonly faults: readonly string[];
  readonly warnings: readonly string[];
}

const SHOWN_ROWS = 5;
const MOST_FAULTS = 10;
const SEPARATORS: Record<string, string> = {
  ',': 'comma',
  ';': 'semicolon',
  '\t': 'tab',
  ' ': 'spaces',
  '  ': 'aligned spaces',
};

function columnOf(table: Table, column: number, warnings: string[]): InspectedColumn {
  const filled = rowsWhere(table, (row) => !isMissing(table.cell(row, column)));
  const sample = Array.from(filled.subarray(0, sampleRows), (row) => table.cell(row, column));
  const known = { name: table.headers[column], missing: table.rowCount - filled.length, unit: null, fault: null };
  if (sample.filter(isValue).length <= sample.length / 2) return { ...known, kind: 'text' };
  const moment = isNumeral(sample[0]) ? undefined : parseMoment(sample[0]);
  const kind = moment ? (moment.seconds === undefined ? 'date' : 'time') : 'number';
  try {
    const reading = readInOneUnit(selectRows(table, filled, 'incomplete'), column);
    warnings.push(...reading.warnings);
    return { ...known, kind, unit: reading.unit ?? null };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...known, kind, fault: unworded(error).replace(inspectHint(table.source), '') };
  }
}

export async function inspect(options: InspectOptions): Promise<Inspection> {
  const faults: string[] = [];
  const table = await readTable(options.table, {
    ...options,
    onFault: (fault) => faults.length < MOST_FAULTS && faults.push(fault),
  });
  const warnings = [...table.warnings];
  const skipped = Array.from({ length: linesToSkip(options) }, (_, line) => line + 1);
  return {
    file: table.source,
    encoding: table.encoding ?? null,
    separator: table.separator === undefined ? null : (SEPARATORS[table.separator] ?? table.separator),
    headerLine: table.headerLine ?? null,
    rows: table.rowCount,
    columns: table.headers.map((_, column) => columnOf(table, column, warnings)),
    firstRows: Array.from({ length: Math.min(SHOWN_ROWS, table.rowCount) }, (_, row) => ({
      line: table.lines[row],
      cells: table.headers.map((__, column) => table.cell(row, column)),
    })),
    leftOut: [
      ...(skipped.length > 0 ? [{ reason: 'skipped on request', lines: skipped }] : []),
      ...(table.leftOut ?? []).map(({ reason, lines }) => ({ reason, lines })),
    ],
    faults,
    warnings,
  };
}
