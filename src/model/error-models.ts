// How a loss takes the measurements to scatter about the model: evenly (or as sigma says), in proportion to their
// size, or as counts do. With the shape of the loss's term, this is its likelihood.

import { clamp } from '../numerics/clamp.js';
import { countQuantile, logFactorial } from '../numerics/distributions.js';

/** What is known about a new measurement on one row. */
export interface Forecast {
  /** The model's value, and that value's standard error. */
  readonly value: number;
  readonly standardError: number;
  /** 1/σ on this row, or 1. */
  readonly weight: number;
  /** The standard deviation of a weighted residual. */
  readonly scatter: number;
}

/** One end of an interval. Both quantiles are negative at the lower end. */
export interface IntervalEnd {
  /** The share of measurements that should fall below it. */
  readonly probability: number;
  readonly normalQuantile: number;
  /** Student's quantile where the scatter is estimated, and else the normal one. */
  readonly quantile: number;
}

export interface ErrorModel {
  /** A residual is a share of the measured value, so it has no unit and needs no scaling. */
  readonly isRelative: boolean;
  /** False where the loss weighs the rows itself. */
  readonly takesSigma: boolean;
  /** σ has parameters, which are fitted with the others. */
  readonly fitsSigma?: boolean;
  /** A measurement is a share of some trials, and a row's weight is the root of their number. */
  readonly takesTrials?: boolean;
  /** A row's residual in the data's units, weighted so that all rows scatter alike. `weight` is 1/σ, or 1. */
  readonly residual: (computed: number, measured: number, weight: number) => number;
  /** The weight that the loss gives a row without sigma, judged from the measured value alone. */
  readonly impliedWeight: (measured: number) => number;
  /** One end of the interval in which a new measurement falls. */
  readonly predictionLimit: (forecast: Forecast, end: IntervalEnd) => number;
  /** What AIC and BIC add their charge for the parameters to. */
  readonly minusTwiceLogLikelihood: (
    computed: Float64Array,
    measured: Float64Array,
    chiSquare: number,
    weights: Float64Array | null,
  ) => number;
  /** By how many standard deviations the residuals' runs of one sign must fall short before that is called a trend. */
  readonly trendThreshold: number;
  /** The measured values that cannot be scored, if there are any. */
  readonly refuses: {
    readonly value: (measured: number) => boolean;
    /** Ends the sentence "y is 0, and the … loss …". */
    readonly because: string;
  } | null;
}

/** Three standard deviations call one sound fit in 700 a trend. */
const TREND_THRESHOLD = 3;
/** Small counts are mostly below their mean, in long runs of zeros, so they need more evidence. */
const COUNT_TREND_THRESHOLD = 4.5;

/** With the scatter estimated, and without the constant that is the same for every model, as lmfit has it. */
const ofNormalErrors: ErrorModel['minusTwiceLogLikelihood'] = ({ length }, _measured, chiSquare) =>
  length * Math.log(chiSquare / length);

/** Poisson's whole likelihood, as R's `glm` has it. */
const ofCounts: ErrorModel['minusTwiceLogLikelihood'] = (means, counts) =>
  2 *
  counts.reduce(
    (sum, count, row) => sum + means[row] - (count && count * Math.log(means[row])) + logFactorial(count),
    0,
  );

/** The whole binomial likelihood, as R's `glm` has it. */
const ofShares: ErrorModel['minusTwiceLogLikelihood'] = (chances, shares, _chiSquare, weights) =>
  shares.reduce((sum, share, row) => {
    const trials = (weights as Float64Array)[row] ** 2;
    const [hits, misses] = [share * trials, (1 - share) * trials];
    const ways = logFactorial(trials) - logFactorial(hits) - logFactorial(misses);
    return sum - 2 * (ways + (hits && hits * Math.log(chances[row])) + (misses && misses * Math.log1p(-chances[row])));
  }, 0);

export const EVEN_ERRORS: ErrorModel = {
  isRelative: false,
  takesSigma: true,
  residual: (computed, measured, weight) => (computed - measured) * weight,
  impliedWeight: () => 1,
  predictionLimit: ({ value, standardError, scatter, weight }, { quantile }) =>
    value + quantile * Math.hypot(standardError, scatter / weight),
  minusTwiceLogLikelihood: ofNormalErrors,
  trendThreshold: TREND_THRESHOLD,
  refuses: null,
};

export const RELATIVE_ERRORS: ErrorModel = {
  isRelative: true,
  takesSigma: false,
  residual: (computed, measured) => (computed - measured) / measured,
  impliedWeight: (measured) => 1 / Math.abs(measured),
  predictionLimit: ({ value, standardError, scatter }, { quantile }) =>
    value + quantile * Math.hypot(standardError, scatter * value),
  minusTwiceLogLikelihood: ofNormalErrors,
  trendThreshold: TREND_THRESHOLD,
  refuses: { value: (measured) => measured === 0, because: 'divides by it' },
};

export const COUNT_ERRORS: ErrorModel = {
  isRelative: false,
  takesSigma: false,
  // Pearson's residual. It is 0/0 where both the mean and the count are 0.
  residual: (computed, measured) => (computed - measured) / Math.sqrt(computed) || 0,
  impliedWeight: (measured) => 1 / Math.sqrt(Math.abs(measured) + 1),
  predictionLimit: ({ value, standardError, scatter }, { probability, normalQuantile }) =>
    Number.isNaN(scatter) ? NaN : countQuantile(value, standardError ** 2, probability, normalQuantile),
  minusTwiceLogLikelihood: ofCounts,
  trendThreshold: COUNT_TREND_THRESHOLD,
  refuses: { value: (measured) => measured < 0, because: 'is for counts, which are never below 0' },
};

export const SHARE_ERRORS: ErrorModel = {
  isRelative: false,
  takesSigma: false,
  takesTrials: true,
  residual: (chance, share, weight) => ((chance - share) * weight) / Math.sqrt(chance * (1 - chance)) || 0,
  impliedWeight: () => 1,
  predictionLimit: ({ value, standardError, weight }, { normalQuantile }) =>
    clamp(value + normalQuantile * Math.hypot(standardError, Math.sqrt(value * (1 - value)) / weight), 0, 1),
  minusTwiceLogLikelihood: ofShares,
  trendThreshold: COUNT_TREND_THRESHOLD,
  refuses: {
    value: (share) => share < 0 || share > 1,
    because: 'needs from 0 successes up to as many as there are trials',
  },
};

export const MODELLED_ERRORS: ErrorModel = {
  ...EVEN_ERRORS,
  fitsSigma: true,
  minusTwiceLogLikelihood: (_computed, _measured, chiSquare, weights) =>
    (weights as Float64Array).reduce((sum, weight) => sum + Math.log(2 * Math.PI) - 2 * Math.log(weight), chiSquare),
};
