// How the scatter of the residuals carries over to the parameters, by a rule that is valid for each loss.

import type { Comparison, RobustLoss } from '../../model/losses.js';
import { isRobust } from '../../model/losses.js';
import { MEDIAN_TO_DEVIATION, normalDensity } from '../../numerics/distributions.js';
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

/** ψ(r)/r and ψ′(r), from (r/c)². */
const INFLUENCE: Record<RobustLoss, (z: number) => [number, number]> = {
  huber: (z) => (z < 1 ? [1, 1] : [z ** -0.5, 0]),
  'soft-l1': (z) => [(1 + z) ** -0.5, (1 + z) ** -1.5],
  cauchy: (z) => [1 / (1 + z), (1 - z) / (1 + z) ** 2],
};

/** P. J. Huber, "Robust Statistics", 1981, section 7.6, the first of his three estimates. */
function huberVariance(loss: RobustLoss, residuals: Float64Array, c: number, freedom: number): number {
  const { length } = residuals;
  let [squares, slopes, squaredSlopes] = [0, 0, 0];
  for (const residual of residuals) {
    const [weight, slope] = INFLUENCE[loss]((residual / c) ** 2);
    squares += (weight * residual) ** 2;
    slopes += slope / length;
    squaredSlopes += (slope * slope) / length;
  }
  const correction = 1 + (1 - freedom / length) * (squaredSlopes / slopes ** 2 - 1);
  return slopes > 0 ? (correction ** 2 * squares) / freedom / slopes ** 2 : NaN;
}

/** 1/(2 f(0))², with the density from the quantiles at Hall and Sheather's bandwidth (Koenker, "Quantile Regression", 3.4). */
function medianVariance(residuals: Float64Array): number {
  const reach = Math.min(0.4, Math.cbrt((1.5 * (1.96 * normalDensity(0)) ** 2) / residuals.length));
  const ascending = sorted(residuals);
  return ((quantile(ascending, 0.5 + reach) - quantile(ascending, 0.5 - reach)) / (4 * reach)) ** 2;
}

/** From scaled residuals. `freedom` is their number less that of the parameters. */
export function noiseOf(
  { loss, lossScale, scale }: Comparison,
  residuals: Float64Array,
  freedom: number,
  absoluteSigma = false,
): Noise {
  if (loss === 'poisson')
    return { variance: scale, weighted: true, scatter: 1, freedom: null, method: "Fisher's information for counts" };
  if (absoluteSigma)
    return {
      variance: scale ** 2,
      weighted: false,
      scatter: 1,
      freedom: null,
      method: 'linearised least squares, with sigma as given',
    };
  const common = { weighted: false, freedom };
  if (loss === 'squared' || loss === 'max' || freedom <= 0) {
    const variance = freedom > 0 ? residuals.reduce((sum, residual) => sum + residual * residual, 0) / freedom : NaN;
    return { ...common, variance, scatter: Math.sqrt(variance) / scale, method: 'linearised least squares' };
  }
  // A fit by absolute errors goes through as many rows as it has parameters, and those say nothing of the scatter.
  const informative = isRobust(loss)
    ? residuals
    : residuals.toSorted((a, b) => Math.abs(b) - Math.abs(a)).subarray(0, freedom);
  const scatter = (MEDIAN_TO_DEVIATION * median(informative.map(Math.abs))) / scale;
  return isRobust(loss)
    ? {
        ...common,
        scatter,
        variance: huberVariance(loss, residuals, lossScale * scale, freedom),
        method: "Huber's covariance for M-estimates",
      }
    : {
        ...common,
        scatter,
        variance: medianVariance(informative),
        method: 'the covariance of median regression (Koenker and Bassett)',
      };
}
