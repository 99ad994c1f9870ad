import { type Errors, errorPercent, errorsOf } from '../../fit/errors.js';
import { inPlainestForm } from '../../fit/fit-problem.js';
import { curveValues, onRows, type Place, type Problem, whereIs } from '../../fit/problem.js';
import { scorePoint } from '../../fit/result.js';
import { namedValues } from '../../model/parameters.js';
import type { Job } from '../job.js';
import { type Folding, rowsWithout } from './folds.js';
import type { Refitter } from './refitter.js';

/** Its own errors are those of the rows that it left out. */
export interface Fold extends Errors {
  readonly name: string;
  readonly rows: number;
  readonly lines: readonly number[];
  /** On the rows that it was fitted to. */
  readonly inSample: Errors;
  readonly parameters: Record<string, number>;
}

export interface RowResult extends Place {
  readonly fold: string;
  readonly measured: number;
  /** By the fit that did not see this row, and by the fit to all rows. */
  readonly heldOut: number;
  readonly heldOutErrorPercent: number;
  readonly inSample: number;
  readonly inSampleErrorPercent: number;
}

/** Its own errors are held-out ones, pooled over the rows. */
export interface HeldOut extends Errors {
  /** The fit to all rows, and its errors. */
  readonly fittedFormula: string;
  readonly parameters: Record<string, number>;
  readonly inSample: Errors;
  readonly folds: readonly Fold[];
  readonly predictions: readonly RowResult[];
}

/** Fits all rows, and then each fold from scratch, on its own rows alone. If interrupted, it has the finished folds. */
export async function holdOut(
  problem: Problem,
  index: number,
  { folds }: Folding,
  refitter: Refitter,
  job: Job,
): Promise<HeldOut> {
  const { lines, parts, measuredValues: measured } = problem;
  const rows = lines.length;
  const keptIn = (at: number): Uint32Array => rowsWithout(rows, folds[at]?.rows ?? []);
  const [all, ...refits] = await refitter.all(
    folds.length + 1,
    (at) => ({ problem: index, rows: keptIn(at - 1), seed: job.seed, effort: 1 }),
    job,
  );
  const whole = all ?? { point: problem.free.map(() => NaN), loss: NaN };
  if (whole.loss === Infinity) throw new Error('No point had a finite loss on all rows. "swarmfit fit" gives advice.');
  const inSample = curveValues(problem, whole.point);
  const byRow = new Array<RowResult | undefined>(problem.rows);

  const results = folds.flatMap(({ name, rows: leftOut }, at): Fold | [] => {
    const refit = refits[at];
    if (!refit) return [];
    const test = onRows(problem, leftOut);
    const training = onRows(problem, Array.from(keptIn(at)));
    // An image gives the same curve, so the fit to all rows may choose it, and still tells the fold nothing.
    const point = all ? inPlainestForm(training, refit.point, all.point) : refit.point;
    const computed = curveValues(test, point);
    for (const place of computed.keys()) {
      const row = leftOut[Math.floor(place / parts.length)] * parts.length + (place % parts.length);
      byRow[row] = {
        ...whereIs(problem, row),
        fold: name,
        measured: measured[row],
        heldOut: computed[place],
        heldOutErrorPercent: errorPercent(measured[row], computed[place]),
        inSample: inSample[row],
        inSampleErrorPercent: errorPercent(measured[row], inSample[row]),
      };
    }
    return {
      name,
      rows: leftOut.length,
      lines: Array.from(test.lines),
      ...errorsOf(test.measuredValues, computed),
      inSample: errorsOf(training.measuredValues, curveValues(training, point)),
      parameters: namedValues(problem.parameters, point),
    };
  });
  const predictions = byRow.filter((row) => row !== undefined);
  const lost = predictions.find(({ heldOut }) => !Number.isFinite(heldOut));
  if (lost)
    job.warn(`The fit without ${lost.fold} gives no value for line ${lost.line}, so there is no held-out mean.`);
  const { fittedFormula, parameters } = scorePoint(problem, whole.point);
  return {
    ...errorsOf(
      predictions.map((row) => row.measured),
      predictions.map(({ heldOut }) => heldOut),
    ),
    fittedFormula: all ? fittedFormula : '',
    parameters: all ? parameters : {},
    inSample: errorsOf(measured, inSample),
    folds: results,
    predictions,
  };
}
