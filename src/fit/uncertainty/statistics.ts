// How well a fit describes its rows, by lmfit's definitions, and for counts by R's.

import { lossOf } from '../../model/losses.js';
import { modelValues, weightsAt } from '../../model/regression.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Problem } from '../problem.js';
import { curveValues, inputsOf } from '../problem.js';

export interface Statistics {
  /** The sum of the squared weighted residuals. For counts it is Pearson's. */
  readonly chiSquare: number;
  readonly reducedChiSquare: number;
  readonly degreesOfFreedom: number;
  /** These two are not weighted. */
  readonly rSquared: number;
  readonly rmsError: number;
  readonly aic: number;
  readonly bic: number;
}

const TREND_ROWS = 4000;
const TREND_INPUTS = 8;

/** A fit, row by row. */
export interface Compared {
  /** What the loss compares with the measurements, and the formula's own values. They differ with errors in x. */
  readonly compared: Float64Array;
  readonly curve: Float64Array;
  readonly weights: Float64Array | null;
}

export const comparedAt = (problem: Problem, point: readonly number[]): Compared => ({
  compared: modelValues(problem, point),
  curve: curveValues(problem, point),
  weights: weightsAt(problem, point),
});

function weightedResidual({ loss, measuredValues }: Problem, { compared, weights }: Compared, row: number): number {
  return lossOf(loss).errors.residual(compared[row], measuredValues[row], weights ? weights[row] : 1);
}

/** What some rows add up to. */
export interface Sums {
  readonly rows: number;
  readonly chiSquare: number;
  readonly squares: number;
  readonly variation: number;
  /** Twice the negative log-likelihood. */
  readonly misfit: number;
}

/** The sum of the squares of some rows' measurements, each about the mean of its own part. */
export function variationOf({ measuredValues, parts: { length } }: Problem, first: number, end: number): number {
  let variation = 0;
  for (let part = first; part < first + length; part++) {
    let mean = 0;
    for (let row = part; row < end; row += length) mean += (measuredValues[row] * length) / (end - first);
    for (let row = part; row < end; row += length) variation += (measuredValues[row] - mean) ** 2;
  }
  return variation;
}

export function sumsOf(problem: Problem, fit: Compared, first = 0, end = problem.rows): Sums {
  const { measuredValues, loss } = problem;
  let chiSquare = 0;
  let squares = 0;
  for (let row = first; row < end; row++) {
    chiSquare += weightedResidual(problem, fit, row) ** 2;
    squares += (fit.curve[row] - measuredValues[row]) ** 2;
  }
  const [computed, measured] = [fit.compared, measuredValues].map((values) => values.subarray(first, end));
  const misfit = lossOf(loss).errors.minusTwiceLogLikelihood(
    computed,
    measured,
    chiSquare,
    fit.weights?.subarray(first, end) ?? null,
  );
  return { rows: end - first, chiSquare, squares, variation: variationOf(problem, first, end), misfit };
}

/** `estimated` is the number of parameters that the rows had to fix. */
export function statisticsFrom({ rows, chiSquare, squares, variation, misfit }: Sums, estimated: number): Statistics {
  const degreesOfFreedom = rows - estimated;
  return {
    chiSquare,
    reducedChiSquare: degreesOfFreedom > 0 ? chiSquare / degreesOfFreedom : NaN,
    degreesOfFreedom,
    rSquared: 1 - squares / variation,
    rmsError: Math.sqrt(squares / rows),
    aic: misfit + 2 * estimated,
    bic: misfit + Math.log(rows) * estimated,
  };
}

export const statisticsOf = (problem: Problem, fit: Compared, estimated: number): Statistics =>
  statisticsFrom(sumsOf(problem, fit), estimated);

/** Wald and Wolfowitz's test: how many standard deviations fewer runs of one sign there are than chance would give. */
function missingRuns(residuals: readonly number[]): number {
  const signs = residuals.filter((residual) => residual !== 0).map((residual) => residual > 0);
  const count = signs.length;
  const above = signs.filter(Boolean).length;
  const runs = signs.filter((sign, at) => sign !== signs[at - 1]).length;
  const expected = 1 + (2 * above * (count - above)) / count;
  return (expected - runs) / Math.sqrt(((expected - 1) * (expected - 2)) / (count - 1));
}

/** A note, if the residuals keep their sign along some input for longer than chance allows. */
export function trendNote(problem: Problem, computed: Compared, { rSquared }: Statistics): string | undefined {
  if (!(1 - rSquared > 1e-18)) return undefined;
  const { parts, data, lines } = problem;
  const rows = spreadRows(lines.length, TREND_ROWS);
  for (const input of inputsOf(problem, Object.keys(data)).slice(0, TREND_INPUTS)) {
    const order = rows.toSorted((a, b) => data[input][a] - data[input][b]);
    // Repeated measurements at one setting count once.
    const distinct = order.filter((row, at) => data[input][row] !== data[input][order[at - 1]]);
    const trending = parts.find(
      (_, k) =>
        missingRuns(distinct.map((row) => weightedResidual(problem, computed, row * parts.length + k))) >
        lossOf(problem.loss).errors.trendThreshold,
    );
    if (trending)
      return `The residuals of ${trending.label} show a trend along ${input}. The formula may miss something, and the standard errors may be too small.`;
  }
  return undefined;
}
