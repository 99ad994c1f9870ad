// The rows that a comparison in `--where` has left out, as charts show them.
import { InputError } from '../../base/errors.js';
import { spreadRows } from '../../numerics/statistics.js';
import { numericColumns } from '../../read/table/numbers.js';
import { rowsOfTable, type Table } from '../../read/table/rows.js';

const MOST_SHOWN = 2000;

/** Undefined if there are none, or if they are no numbers, which may be why they were left out. */
export function excludedRows(
  { excluded }: Table,
  names: readonly string[],
  places: number[],
): Record<string, Float64Array> | undefined {
  if (!excluded?.rowCount) return undefined;
  const shown = rowsOfTable(excluded, Uint32Array.from(spreadRows(excluded.rowCount, MOST_SHOWN)));
  try {
    const { values } = numericColumns(shown, places, { skipIncomplete: true });
    return Object.fromEntries(names.map((name, at) => [name, values[at]]));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
