// How well a fit describes its rows, by lmfit's definitions, and for counts by R's.

import { lossOf } from '../../model/losses.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Problem } from '../problem.js';
import { inputsOf } from '../problem.js';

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

function weightedResidual(
  { loss, measuredValues, weightValues }: Problem,
  computed: Float64Array,
  row: number,
): number {
  return lossOf(loss).errors.residual(computed[row], measuredValues[row], weightValues ? weightValues[row] : 1);
}

/** `estimated` is the number of parameters that the rows had to fix. */
export function statisticsOf(problem: Problem, computed: Float64Array, estimated: number): Statistics {
  const { rows, measuredValues, parts } = problem;
  const means = parts.map(() => 0);
  for (let row = 0; row < rows; row++) means[row % parts.length] += (measuredValues[row] * parts.length) / rows;
  let chiSquare = 0;
  let squares = 0;
  let variation = 0;
  for (let row = 0; row < rows; row++) {
    chiSquare += weightedResidual(problem, computed, row) ** 2;
    squares += (computed[row] - measuredValues[row]) ** 2;
    variation += (measuredValues[row] - means[row % parts.length]) ** 2;
  }
  const degreesOfFreedom = rows - estimated;
  const misfit = lossOf(problem.loss).errors.minusTwiceLogLikelihood(computed, measuredValues, chiSquare);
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
export function trendNote(problem: Problem, computed: Float64Array, { rSquared }: Statistics): string | undefined {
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
