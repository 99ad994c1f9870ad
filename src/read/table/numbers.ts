// Reads whole columns as numbers.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { Unit } from '../units.js';
import { decimalMarkOf } from './decimal.js';
import { unitInHeader } from './header.js';
import { isMissing, parseNumeral, provenMark, UNSAVED_FORMULA } from './numeral.js';
import {
  cellError,
  inspectHint,
  placeOf,
  type Reading,
  rowsWhere,
  selectRows,
  type Table,
  withWarnings,
} from './rows.js';
import { isTime } from './time-text.js';
import { readTimes } from './times.js';

/** The rows that have a value in each of `columns`. Any other row is an error, unless it may be skipped. */
export function completeRows(table: Table, columns: number[], skipIncomplete = false): Table {
  const rows = rowsWhere(table, (row) => {
    const gap = columns.find(
      (column) => Number.isNaN(table.plain?.(row, column) ?? NaN) && isMissing(table.cell(row, column)),
    );
    if (gap === undefined || skipIncomplete) return gap === undefined;
    const cell = table.cell(row, gap);
    const fault = cell === '' ? 'the cell is empty' : `${quote(cell)} is not a value`;
    throw new InputError(
      `${placeOf(table, row, gap)}: ${fault}. Fill it in, or leave such rows out with ${option('skipIncomplete')}.${inspectHint(table.source)}`,
    );
  });
  if (rows.length === 0) {
    const names = columns.map((column) => quote(table.headers[column])).join(', ');
    throw new InputError(`${table.source}: no row has a value in each of ${names}. Fill in the missing cells.`);
  }
  return selectRows(table, rows, 'incomplete');
}

/** One column's numbers, each passed through `convert` with the unit that its cell names. */
export function readNumbers(
  table: Table,
  column: number,
  convert: (value: number, unit: Unit | undefined, row: number, suffix?: string) => number,
): Reading {
  const { mark, warning } = decimalMarkOf(table, column);
  const values = new Float64Array(table.rowCount);
  for (let row = 0; row < table.rowCount; row++) {
    const numeral = parseNumeral(table.cell(row, column));
    if (numeral === undefined) {
      const unsaved =
        'stands for a formula with no saved value. Open the workbook in a spreadsheet program, and save it again.';
      throw cellError(
        table,
        row,
        column,
        table.cell(row, column) === UNSAVED_FORMULA ? unsaved : 'is not a number. Correct the cell.',
      );
    }
    if (numeral[mark] === undefined) {
      throw cellError(
        table,
        row,
        column,
        `is not a number with a decimal ${mark}. Correct the cell, or ${option('decimal')}.`,
      );
    }
    values[row] = convert(Number(numeral[mark]), numeral.unit, row, numeral.suffix);
    if (!Number.isFinite(values[row])) throw cellError(table, row, column, 'is too large. Check its exponent.');
  }
  return { values, warnings: warning === undefined ? [] : [warning] };
}

/** The quick way through a column of plain numbers whose decimal point is not in doubt. */
function readPlain(table: Table, column: number): Float64Array | undefined {
  if (!table.plain || table.decimal === 'comma') return undefined;
  const values = new Float64Array(table.rowCount);
  for (let row = 0; row < values.length; row++) {
    values[row] = table.plain(row, column);
    if (Number.isNaN(values[row])) return undefined;
  }
  return table.decimal === 'point' || !isPointInDoubt(table, column, values) ? values : undefined;
}

/** A point may set off thousands, as in `1.000`, until some cell shows that it does not. */
function isPointInDoubt(table: Table, column: number, values: Float64Array): boolean {
  let hasPoint = false;
  for (let row = 0; row < values.length; row++) {
    if (Number.isInteger(values[row]) && !table.cell(row, column).includes('.')) continue;
    if (provenMark(parseNumeral(table.cell(row, column))) === 'point') return false;
    hasPoint = true;
  }
  return hasPoint;
}

/** A formula takes numbers as they are written, so a column must keep to one unit. */
export function readInOneUnit(table: Table, column: number, knownUnit?: string, known?: Float64Array): Reading {
  const first = parseNumeral(table.cell(0, column));
  if (first === undefined && isTime(table.cell(0, column))) return readTimes(table, column, knownUnit);
  const inHeader = unitInHeader(table.headers[column]);
  const unit = inHeader ?? first?.unit?.symbol ?? first?.suffix;
  const plain = known ?? readPlain(table, column);
  if (plain) return { values: plain, unit, warnings: [] };
  const reading = readNumbers(table, column, (value, own, row, suffix) => {
    if ((own?.symbol ?? suffix ?? inHeader) === unit) return value;
    const expected = unit === undefined ? 'has a unit, unlike the first row' : `is not in ${unit}`;
    throw cellError(table, row, column, `${expected}. Write the whole column in one unit.`);
  });
  return { ...reading, unit };
}

export function numericColumns(
  table: Table,
  columns: number[],
  options: { skipIncomplete?: boolean } = {},
  knownUnits: readonly (string | undefined)[] = [],
): { values: Float64Array[]; units: (string | undefined)[]; table: Table; skipped: number } {
  const plain = columns.map((column) => readPlain(table, column));
  const kept =
    table.rowCount > 0 && plain.every(Boolean) ? table : completeRows(table, columns, options.skipIncomplete);
  const read = columns.map((column, at) =>
    readInOneUnit(kept, column, knownUnits[at], kept.rowCount === table.rowCount ? plain[at] : undefined),
  );
  return {
    values: read.map(({ values }) => values),
    units: read.map(({ unit }) => unit),
    table: withWarnings(
      kept,
      read.flatMap(({ warnings }) => warnings),
    ),
    skipped: table.rowCount - kept.rowCount,
  };
}
