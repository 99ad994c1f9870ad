// Finds the row that is to blame when no point has a finite loss.

import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { listSome } from '../base/wording.js';
import type { Parameter } from '../model/parameters.js';
import type { Regression } from '../model/regression.js';
import { modelValues, sampleOf } from '../model/regression.js';
import { clamp } from '../numerics/clamp.js';
import { Random } from '../numerics/sampling/random.js';
import type { Problem } from './problem.js';
import { inputsOf, placeIn } from './problem.js';

/** So many points are tried, unless they would take more than so many values of rows together. */
const PROBES = 400;
const MOST_VALUES = 2e7;
/** A probe of a finite range may fall this share of it outside, so that the ends themselves are tried often. */
const OVERSHOOT = 0.25;
/** Half the probes of an open range are near 1, and the others within so many decades. */
const FAR_DECADES = 12;
/** A probe keeps up to this far from a lower bound, where a model is often undefined. */
const OFF_BOUND = 1e-3;

/** The formula has no value on some row, whatever its parameters are. */
export class UndefinedRowError extends InputError {}

/** The first of some rows on which no value of the parameters gives the model a value, unless that holds for all of them. */
export function undefinedRow(problem: Regression, first = 0, end = problem.rows): number | undefined {
  const random = Random.fromSeed(0);
  const probe = ({ lower, upper }: Parameter): number => {
    if (upper - lower < Infinity) {
      const share = (1 + 2 * OVERSHOOT) * random.uniform() - OVERSHOOT;
      return clamp(lower + (upper - lower) * share, lower, upper);
    }
    const size = random.chance(0.5) ? random.decades(-FAR_DECADES, FAR_DECADES) : random.decades(-1, 1);
    return clamp(size * random.sign(), lower + Math.min(size, OFF_BOUND), upper);
  };
  let rows = Array.from({ length: end - first }, (_, row) => first + row);
  let suspects = sampleOf(problem, rows);
  for (let tries = 0; tries < PROBES && rows.length > 0 && tries * rows.length < MOST_VALUES; tries++) {
    const values = modelValues(suspects, problem.free.map(probe));
    rows = rows.filter((_, at) => !Number.isFinite(values[at]));
    if (rows.length > 0 && rows.length < suspects.rows) suspects = sampleOf(problem, rows);
  }
  return rows.length < end - first ? rows[0] : undefined;
}

export function undefinedRowMessage(problem: Problem, row: number): string {
  const names = Object.keys(problem.data);
  const cells = inputsOf(problem, names).map((name) => `${name} = ${problem.columns[names.indexOf(name)][row]}`);
  return (
    `${placeIn(problem, row)}: the formula has no value where ${listSome(cells, 6)}, whatever its parameters are. ` +
    `Look for the logarithm of 0, a division by 0 or the root of a negative number. Leave the row out with ${option('where')}, or change the formula.`
  );
}
