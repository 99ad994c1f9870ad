// How the scatter of the residuals carries over to the parameters, by a rule that is valid for each loss.

import { type Comparison, type CovarianceRule, lossOf, type Robustness } from '../../model/losses.js';
import { MEDIAN_TO_DEVIATION, normalDensity } from '../../numerics/distributions.js';
import { dot } from '../../numerics/linear/vectors.js';
import { median, quantile, sorted } from '../../numerics/statistics.js';

/** The covariance is `variance` times the inverse of JᵀJ, where J is weighted as the loss weighs rows if `weighted`. */
export interface Noise {
  readonly variance: number;
  readonly weighted: boolean;
  /** The standard deviation of a weighted residual, in the data's units. */
  readonly scatter: number;
  /** Null where the scatter is known, and not estimated. */
  readonly freedom: number | null;
  readonly method: string;
}

/** From scaled residuals. `freedom` is their number less that of the parameters. */
type Rule = (comparison: Comparison, residuals: Float64Array, freedom: number) => Noise;

/** Hall and Sheather's bandwidth is for an interval of 95 %, whose normal quantile this is. */
const QUANTILE_95 = 1.96;
/** On few rows, the bandwidth stops short of the most extreme of them. */
const WIDEST_BANDWIDTH = 0.4;

const robustScatter = (residuals: Float64Array, scale: number): number =>
  (MEDIAN_TO_DEVIATION * median(residuals.map(Math.abs))) / scale;

const leastSquares: Rule = ({ scale }, residuals, freedom) => {
  const variance = freedom > 0 ? dot(residuals, residuals) / freedom : NaN;
  const scatter = Math.sqrt(variance) / scale;
  return { weighted: false, freedom, variance, scatter, method: 'linearised least squares' };
};

const fisherInformation: Rule = ({ scale, loss }) => ({
  variance: scale,
  weighted: true,
  scatter: 1,
  freedom: null,
  method: `Fisher's information${lossOf(loss).errors.fitsSigma ? '' : ' for counts'}`,
});

/** P. J. Huber, "Robust Statistics", 1981, section 7.6, the first of his three estimates. */
const mEstimate: Rule = (comparison, residuals, freedom) => {
  if (freedom <= 0) return leastSquares(comparison, residuals, freedom);
  const { loss, lossScale, scale } = comparison;
  const { weight, slope } = lossOf(loss).robust as Robustness;
  const { length } = residuals;
  let squaredPsi = 0;
  let meanSlope = 0;
  let meanSquaredSlope = 0;
  for (const residual of residuals) {
    const z = (residual / (lossScale * scale)) ** 2;
    squaredPsi += (weight(z) * residual) ** 2;
    meanSlope += slope(z) / length;
    meanSquaredSlope += slope(z) ** 2 / length;
  }
  const correction = 1 + (1 - freedom / length) * (meanSquaredSlope / meanSlope ** 2 - 1);
  return {
    weighted: false,
    freedom,
    scatter: robustScatter(residuals, scale),
    variance: meanSlope > 0 ? (correction ** 2 * squaredPsi) / freedom / meanSlope ** 2 : NaN,
    method: "Huber's covariance for M-estimates",
  };
};

/** 1/(2 f(0))², with the density from the quantiles at Hall and Sheather's bandwidth (Koenker, "Quantile Regression", 3.4). */
const medianRegression: Rule = (comparison, residuals, freedom) => {
  if (freedom <= 0) return leastSquares(comparison, residuals, freedom);
  // A fit by absolute errors goes through as many rows as it has parameters, and those say nothing of the scatter.
  const informative = residuals.toSorted((a, b) => Math.abs(b) - Math.abs(a)).subarray(0, freedom);
  const bandwidth = Math.min(WIDEST_BANDWIDTH, Math.cbrt((1.5 * (QUANTILE_95 * normalDensity(0)) ** 2) / freedom));
  const ascending = sorted(informative);
  const sparsity = (quantile(ascending, 0.5 + bandwidth) - quantile(ascending, 0.5 - bandwidth)) / (2 * bandwidth);
  return {
    weighted: false,
    freedom,
    scatter: robustScatter(informative, comparison.scale),
    variance: (sparsity / 2) ** 2,
    method: 'the covariance of median regression (Koenker and Bassett)',
  };
};

const RULES: Record<CovarianceRule, Rule> = {
  'least-squares': leastSquares,
  // It gives the size of the noise with which the fit is repeated.
  resampling: leastSquares,
  'median-regression': medianRegression,
  'm-estimate': mEstimate,
  'fisher-information': fisherInformation,
};

export function noiseOf(
  comparison: Comparison,
  residuals: Float64Array,
  freedom: number,
  absoluteSigma = false,
): Noise {
  if (!absoluteSigma) return RULES[lossOf(comparison.loss).covariance](comparison, residuals, freedom);
  const method = 'linearised least squares, with sigma as given';
  return { variance: comparison.scale ** 2, weighted: false, scatter: 1, freedom: null, method };
}
