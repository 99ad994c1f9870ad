import { platform } from '#platform';
import { InputError, unworded } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { ResonanceOptions } from '../../options/table/files.js';
import { isNumeral } from '../table/numeral.js';
import { cellError, placeOf, type Table } from '../table/rows.js';
import { type Resonance, readResonance } from './resonance.js';

const mostWarnings = 10;

async function resonanceInCell(
  table: Table,
  row: number,
  column: number,
  options: ResonanceOptions,
): Promise<Resonance> {
  const name = table.cell(row, column);
  if (isNumeral(name)) {
    const fix = `Add a frequency column, or point to it with ${option('column', 'frequency=HEADER')}.`;
    throw cellError(table, row, column, `is not the name of an S11 file. ${fix}`);
  }
  // A table written on Windows has backslashes.
  const path = platform.files.beside(table.path ?? '.', name.replaceAll('\\', '/'));
  try {
    return await readResonance(path, options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${placeOf(table, row, column)}: ${unworded(error)}`, { cause: error });
  }
}

/** The resonant frequencies of the S11 files that a column names, relative to the table. */
export async function resonancesInColumn(
  table: Table,
  column: number,
  options: ResonanceOptions,
): Promise<{ values: Float64Array; warnings: string[] }> {
  const values = new Float64Array(table.rowCount);
  const warnings: string[] = [];
  for (let row = 0; row < table.rowCount; row++) {
    const resonance = await resonanceInCell(table, row, column, options);
    if (resonance.frequencyHz === null) {
      throw cellError(table, row, column, `shows no plain resonance. ${resonance.warnings[0]}`);
    }
    values[row] = resonance.frequencyHz;
    const place = `${placeOf(table, row)}, ${quote(table.cell(row, column))}`;
    warnings.push(...resonance.warnings.map((warning) => `${place}: ${warning}`));
  }
  const unsaid = warnings.splice(mostWarnings).length;
  if (unsaid > 0)
    warnings.push(`${table.source}: ${unsaid} more warnings about its S11 files. Run "swarmfit resonance" on them.`);
  return { values, warnings };
}
