// Finds the row that is to blame when no point has a finite loss.

import { listSome } from '../base/wording.js';
import type { Parameter } from '../model/parameters.js';
import type { Regression } from '../model/regression.js';
import { modelValues, sampleOf } from '../model/regression.js';
import { Random } from '../numerics/sampling/random.js';
import { clamp } from '../search/axes.js';
import { decades } from '../search/scout/guesses.js';
import type { Problem } from './problem.js';
import { inputsOf, lineOf } from './problem.js';

const PROBES = 400;

/** The first of some rows on which no value of the parameters gives the model a value, unless that holds for all of them. */
export function undefinedRow(problem: Regression, first = 0, end = problem.rows): number | undefined {
  const random = Random.fromSeed(0);
  const probe = ({ lower, upper }: Parameter): number => {
    if (upper - lower < Infinity) return clamp(lower + (upper - lower) * (1.5 * random.uniform() - 0.25), lower, upper);
    const size = random.below(2) ? decades(random, -1, 1) : decades(random, -12, 12);
    return clamp(random.below(2) ? size : -size, lower + Math.min(size, 1e-3), upper);
  };
  let rows = Array.from({ length: end - first }, (_, row) => first + row);
  let suspects = sampleOf(problem, rows);
  for (let tries = 0; tries < PROBES && rows.length > 0 && tries * rows.length < 2e7; tries++) {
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
    `${problem.source}, line ${lineOf(problem, row)}: the formula has no value where ${listSome(cells, 6)}, whatever its parameters are. ` +
    'Look for the logarithm of 0, a division by 0 or the root of a negative number. Leave the row out with --where, or change the formula.'
  );
}
