import { type Errors, errorsOf } from '../../fit/errors.js';
import { curveValues, onRows, type Problem, pointOf } from '../../fit/problem.js';
import { lossOf } from '../../model/losses.js';
import { clamp } from '../../numerics/clamp.js';
import { largestRows, spreadRows } from '../../numerics/statistics.js';
import type { Job } from '../job.js';
import { rowsWithout } from './folds.js';
import type { HeldOut } from './held-out.js';
import type { Refitter } from './refitter.js';

/** How far the computed values move, on average over the table, when the fit is made without one row. */
export interface Influence {
  readonly line: number;
  readonly shiftPercent: number;
  readonly shift: number;
}

const SHOWN = 10;
const COMPARED_ROWS = 2000;
/** Of a long table, only the rows with the largest errors are tried: this many rows' worth of fits in all. */
const ROW_BUDGET = 1e5;

/** Leave-one-out has made these fits already. Otherwise each is a polish from the fit to all rows. */
export async function influentialRows(
  problem: Problem,
  index: number,
  heldOut: HeldOut,
  refitter: Refitter,
  job: Job,
): Promise<Influence[]> {
  const { lines, parts } = problem;
  const rows = lines.length;
  if (problem.free.length === 0 || job.signal?.aborted) return [];
  const start = pointOf(problem, heldOut.parameters);
  const compared = onRows(problem, spreadRows(rows, COMPARED_ROWS));
  const before = curveValues(compared, start);
  const influence = (line: number, point: readonly number[]): Influence => {
    const after = curveValues(compared, point);
    const moved: Errors = errorsOf(
      compared.measuredValues,
      compared.measuredValues.map((value, row) => value + after[row] - before[row]),
    );
    return { line, shiftPercent: moved.meanErrorPercent, shift: moved.meanAbsoluteError };
  };
  const polished = async (): Promise<Influence[]> => {
    const { predictions } = heldOut;
    const errorAt = (row: number): number =>
      Math.abs(
        lossOf(problem.loss).errors.isRelative
          ? predictions[row].heldOutErrorPercent
          : predictions[row].heldOut - predictions[row].measured,
      );
    const tried = largestRows(rows, clamp(Math.floor(ROW_BUDGET / rows), 3, rows), (row) =>
      Math.max(...parts.map((_, k) => errorAt(row * parts.length + k))),
    );
    const refits = await refitter.all(
      tried.length,
      (at) => ({ problem: index, rows: rowsWithout(rows, [tried[at]]), seed: 0, effort: 0, start }),
      job,
    );
    return job.signal?.aborted
      ? []
      : refits.flatMap((refit, at) => (refit ? influence(lines[tried[at]], refit.point) : []));
  };
  const all =
    heldOut.folds.length === rows
      ? heldOut.folds.map((fold) => influence(fold.lines[0], pointOf(problem, fold.parameters)))
      : await polished();
  const size = lossOf(problem.loss).errors.isRelative ? 'shiftPercent' : 'shift';
  return all.sort((a, b) => b[size] - a[size]).slice(0, SHOWN);
}
