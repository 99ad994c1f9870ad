import { unscaled } from '../../model/losses.js';
import { modelValues, scaledLoss } from '../../model/regression.js';
import type { Range } from '../../options/table/problem.js';
import { errorsOf } from '../errors.js';
import type { Problem } from '../problem.js';
import { ANTENNAS, FIRST_SET } from './antennas.js';
import { PAPER_CONSTANTS, RADIUS_MODELS } from './formulas.js';
import { PUBLISHED, type Published, paperRows, type Setup } from './paper.js';
import { patchProblem } from './problem.js';
import { PRINTED_FREQUENCIES } from './table4.js';

const AGREEMENT = 1e-6;

export interface Recomputed extends Omit<Published, 'printedErrors' | 'loss'> {
  readonly lossName: Published['loss'];
  /** On the rows that it was fitted to. */
  readonly loss: number;
  readonly errorPercent21: number;
  readonly errorPercent36: number;
  readonly printedErrorPercent21: number;
  readonly printedErrorPercent36: number;
  readonly frequenciesMhz: readonly number[];
  readonly printedFrequenciesMhz: readonly number[];
}

export interface Misprint {
  readonly row: number;
  readonly column: string;
  readonly printedMhz: number;
  readonly recomputedMhz: number;
}

export function setupProblem({ model, loss, rows }: Setup, ranges?: Readonly<Record<string, Range>>): Problem {
  const { formula, parameters } = RADIUS_MODELS[model];
  return patchProblem(
    { radiusFormula: formula, ranges: ranges ?? parameters, loss, constants: PAPER_CONSTANTS },
    paperRows(rows),
  );
}

/** Tables 2, 3 and 4, from the published coefficients. */
export function recomputeTables(): Recomputed[] {
  return PUBLISHED.map((published, index) => {
    const { printedErrors, loss, ...entry } = published;
    const own = setupProblem(published, published.parameters);
    const all = setupProblem({ ...published, rows: ANTENNAS.length }, published.parameters);
    const frequencies = modelValues(all, []);
    const errorOn = (rows: number): number =>
      errorsOf(all.measuredValues.subarray(0, rows), frequencies).meanErrorPercent;
    return {
      ...entry,
      lossName: loss,
      loss: unscaled(own, scaledLoss(own)([])),
      errorPercent21: errorOn(FIRST_SET),
      errorPercent36: errorOn(ANTENNAS.length),
      printedErrorPercent21: printedErrors[0],
      printedErrorPercent36: printedErrors[1],
      frequenciesMhz: Array.from(frequencies),
      printedFrequenciesMhz: PRINTED_FREQUENCIES.map((row) => row[index]),
    };
  });
}

export function findMisprints(tables: readonly Recomputed[]): Misprint[] {
  const cells = ANTENNAS.flatMap((_, row) =>
    tables.map(({ name, frequenciesMhz, printedFrequenciesMhz }) => ({
      row: row + 1,
      column: name,
      printedMhz: printedFrequenciesMhz[row],
      recomputedMhz: frequenciesMhz[row],
    })),
  );
  return cells.filter(({ printedMhz, recomputedMhz }) => Math.abs(printedMhz / recomputedMhz - 1) > AGREEMENT);
}
