// `predict TABLE --fit FIT.json`, for a fit of any formula.

import { InputError } from '../../base/errors.js';
import { quote } from '../../base/wording.js';
import type { TableOptions } from '../../options/table/files.js';
import { numericColumns } from '../../read/table/numbers.js';
import type { Table } from '../../read/table/rows.js';
import { findColumn, headedFor, requireColumn } from '../../read/table/table.js';
import type { Cell } from '../../read/table/write.js';
import { piecesWithColumns } from '../../read/table/write.js';
import type { SavedFit } from './format.js';
import { Predictor } from './predictor.js';

export interface TablePrediction {
  readonly rows: number;
  readonly skippedRows: number;
  readonly warnings: readonly string[];
  /** An entry for each row and measured quantity. */
  answers(): Iterable<object>;
  csv(): Iterable<string>;
}

const FIELDS = {
  value: 'predicted',
  standardError: 'standard_error',
  confidenceLow: 'confidence_low',
  confidenceHigh: 'confidence_high',
  predictionLow: 'prediction_low',
  predictionHigh: 'prediction_high',
} as const;

export function predictTable(
  saved: SavedFit,
  read: Table,
  options: TableOptions & { level?: number },
): TablePrediction {
  const predictor = new Predictor(saved);
  const whole = headedFor(read, predictor.inputs[0] ?? '');
  const names = [
    ...predictor.inputs,
    ...predictor.sigmaColumns.filter((name) => findColumn(whole, name) !== undefined),
  ];
  const places = names.map((name) => requireColumn(whole, name));
  const fitted = names.map((name) => (Object.hasOwn(saved.units, name) ? saved.units[name] : undefined));
  const { values, units, table, skipped } = numericColumns(whole, places, options, fitted);
  const other = names.findIndex((_, at) => units[at] && fitted[at] && units[at] !== fitted[at]);
  if (other >= 0) {
    throw new InputError(
      `${table.source}: ${quote(names[other])} is in ${units[other]}, and the fit took it in ${fitted[other]}. Convert the column.`,
    );
  }
  const columns = Object.fromEntries(names.map((name, at) => [name, values[at]]));
  const quantities = predictor.predict(columns, table.rowCount, options.level);
  const fields = Object.keys(FIELDS) as (keyof typeof FIELDS)[];
  const rowWarnings = (row: number): string[] =>
    predictor.outside(columns, row).map((name) => `${name} is outside the range of the fitted data.`);
  const warnings = predictor.warnings(columns);
  const hasWarnings = warnings.length > 0;
  return {
    rows: table.rowCount,
    skippedRows: skipped,
    warnings: [...table.warnings, ...warnings],
    *answers() {
      for (let row = 0; row < table.rowCount; row++) {
        const inputs = Object.fromEntries(names.map((name) => [name, columns[name][row]]));
        for (const own of quantities) {
          yield {
            line: table.lines[row],
            inputs,
            quantity: own.label,
            predicted: own.value[row],
            standardError: own.standardError[row],
            confidenceInterval: [own.confidenceLow[row], own.confidenceHigh[row]],
            predictionInterval: [own.predictionLow[row], own.predictionHigh[row]],
            warnings: rowWarnings(row),
          };
        }
      }
    },
    csv() {
      const headers = quantities.flatMap(({ label }) =>
        fields.map((field) => (quantities.length > 1 ? `${label}_` : '') + FIELDS[field]),
      );
      const results = quantities.flatMap((quantity) => fields.map((field) => quantity[field]));
      // One list serves every row, since each is written before the next is made.
      const added: Cell[] = [];
      const cells = (row: number): Cell[] => {
        for (let at = 0; at < results.length; at++) added[at] = results[at][row];
        added[results.length] = hasWarnings ? rowWarnings(row).join(' ') : '';
        return added;
      };
      return piecesWithColumns(table, [...headers, 'warnings'], cells, places);
    },
  };
}
