// The losses. Each is one record, which holds all that the rest of the engine may ask about it: the graph of a row's
// term, how the terms are combined, how the rows are taken to scatter, and which theory gives its standard errors.
// No other module tests a loss's name, so a new loss is a name in options/choices.ts and an entry here.

import { add, apply, constant, div, type Expr, hold, ifLess, mul, sub } from '../../kernels/graph/graph.js';
import { MEDIAN_TO_DEVIATION } from '../numerics/distributions.js';
import { LOSSES, type Loss } from '../options/choices.js';
import {
  COUNT_ERRORS,
  type ErrorModel,
  EVEN_ERRORS,
  MODELLED_ERRORS,
  RELATIVE_ERRORS,
  SHARE_ERRORS,
} from './error-models.js';

/** How a model is compared with measurements on one row. */
export interface Comparison {
  readonly loss: Loss;
  readonly model: Expr;
  readonly measured: Expr;
  /** 1/σ, or for shares the root of the trials. Only where the loss `fitsSigma` can it hold parameters. */
  readonly weight: Expr | null;
  /** The size of weighted residual at which a robust loss stops being a square: SciPy's `f_scale`. */
  readonly lossScale: number;
  /** A power of two that brings residuals near 1, so that no scale of data overflows a square. */
  readonly scale: number;
}

/** What the terms of a loss are made of: one row's comparison, without the loss's name. */
type Row = Omit<Comparison, 'loss'>;

/** An M-estimator: a loss that is r² where the residual r is small beside a scale c, and grows more slowly beyond. */
export interface Robustness {
  /** The default c in standard deviations, which keeps 95 % of the efficiency of least squares (Holland and Welsch, 1977). */
  readonly tuning: number;
  /** ψ(r)/r, from z = (r/c)². */
  readonly weight: (z: number) => number;
  /** ψ′(r), from z = (r/c)². */
  readonly slope: (z: number) => number;
}

/** The theory by which the scatter of the residuals carries over to the parameters. */
export type CovarianceRule = 'least-squares' | 'resampling' | 'median-regression' | 'm-estimate' | 'fisher-information';

/** What a fit leaves of its rows. The loss and the residuals are scaled. */
export interface Misfit {
  readonly loss: number;
  /** The number of rows less that of the parameters. */
  readonly freedom: number;
  readonly scale: number;
  medianSize(): number;
}

export interface LossDefinition {
  /** As it reads in a sentence. */
  readonly description: string;
  /** What a row adds to the scaled loss. It is never negative, and is 0 where the model meets the measurement. */
  readonly term: (residual: Expr, row: Row) => Expr;
  readonly reduce: 'sum' | 'max';
  /**
   * For a loss without corners: the w for which a row's term has the slope 2·w·r in its scaled residual r.
   * Taking 2·w for the curvature gives iteratively reweighted least squares, and Fisher scoring for counts.
   */
  readonly reweighting: (residual: Expr, row: Row) => Expr;
  /** What a row's term holds beyond the loss that is reported. */
  readonly offset?: number;
  /** The power of the residuals' unit in which the loss is measured. */
  readonly degree: 1 | 2;
  /** The power of a small residual with which a term grows. */
  readonly order: 1 | 2;
  /** There is no slope where an error is 0, or where two errors tie for the largest. */
  readonly hasCorners: boolean;
  /** One linear solve gives the best values of the parameters that enter linearly, and the loss is χ². */
  readonly isLeastSquares: boolean;
  /** A few wild rows cannot pull the fit far. */
  readonly resistsOutliers: boolean;
  /** Only for a loss that takes a `lossScale`. */
  readonly robust: Robustness | null;
  readonly errors: ErrorModel;
  readonly covariance: CovarianceRule;
  /** The rise in the loss that lowers twice the log-likelihood by 1. It is what a likelihood-ratio test counts in. */
  readonly perChiSquare: (misfit: Misfit) => number;
}

/** Added to a mean or a ratio that may have underflowed to 0, before a division or a logarithm. */
const TINY_MEAN = 1e-300;
const TINY_RATIO = 1e-30;
/** Below this, four terms of the series give ln(1 + z) more digits than the logarithm of a rounded 1 + z. */
const SERIES_LIMIT = 1e-3;

/** It keeps a term of the normal likelihood positive down to a σ of 1e-30, as the search's relative tolerances need. */
const LIKELIHOOD_OFFSET = 140;

const square = (x: Expr): Expr => mul(x, x);
const unweighted = (): Expr => constant(1);

/** Undefined for a negative mean. A mean of 0, as in a tail that has underflowed, is allowed where the count is 0. */
function poissonDeviance({ model, measured, scale }: Pick<Row, 'model' | 'measured' | 'scale'>): Expr {
  const inverseCount = ifLess(0, measured, div(1, measured), 1);
  const ratio = add(mul(model, inverseCount), ifLess(0, measured, 0, TINY_RATIO));
  return mul(2 * scale, sub(sub(model, measured), mul(measured, apply('log', ratio))));
}

/** The successes and the failures are each a count. */
function binomialDeviance({ model, measured, weight, scale }: Row): Expr {
  const failures = poissonDeviance({ model: sub(1, model), measured: sub(1, measured), scale });
  return mul(square(weight as Expr), add(poissonDeviance({ model, measured, scale }), failures));
}

/** ln(1 + z) for z ≥ 0, which keeps its digits when z is small. */
function logOfOnePlus(z: Expr): Expr {
  const series = mul(z, sub(1, mul(z, sub(1 / 2, mul(z, sub(1 / 3, mul(z, 1 / 4)))))));
  return ifLess(z, SERIES_LIMIT, series, apply('log', add(1, z)));
}

const SUM_OF_SIZES = {
  term: (residual: Expr): Expr => apply('abs', residual),
  reduce: 'sum',
  reweighting: unweighted,
  degree: 1,
  order: 1,
  hasCorners: true,
  isLeastSquares: false,
  resistsOutliers: true,
  robust: null,
  errors: EVEN_ERRORS,
  covariance: 'median-regression',
  // Half the scale of Laplace's distribution, whose median size is ln 2 times that scale.
  perChiSquare: ({ medianSize }: Misfit): number => medianSize() / Math.LN2 / 2,
} as const;

const LIKELIHOOD = {
  reduce: 'sum',
  degree: 1,
  order: 2,
  hasCorners: false,
  isLeastSquares: false,
  resistsOutliers: false,
  robust: null,
  covariance: 'fisher-information',
  // A deviance is itself a χ², unless the counts scatter more than counts do.
  perChiSquare: ({ loss, freedom, scale }: Misfit): number => Math.max(scale, loss / freedom),
} as const;

interface MEstimator extends Robustness {
  readonly description: string;
  /** c²·ρ(r²/c²) with SciPy's ρ, so twice its `cost`. */
  readonly term: (r: Expr, c: number) => Expr;
  /** ψ(r)/r as a graph, from |r|/c. */
  readonly reweighting: (size: Expr) => Expr;
}

function mEstimator({ description, term, reweighting, ...robust }: MEstimator): LossDefinition {
  return {
    description,
    term: (residual, { lossScale, scale }) => term(residual, lossScale * scale),
    reduce: 'sum',
    reweighting: (residual, { lossScale, scale }) => reweighting(mul(apply('abs', residual), 1 / (lossScale * scale))),
    degree: 2,
    order: 2,
    hasCorners: false,
    isLeastSquares: false,
    resistsOutliers: true,
    robust,
    errors: EVEN_ERRORS,
    covariance: 'm-estimate',
    perChiSquare: ({ medianSize }) => (MEDIAN_TO_DEVIATION * medianSize()) ** 2,
  };
}

const DEFINITIONS = {
  absolute: { ...SUM_OF_SIZES, description: 'sum of absolute errors' },

  relative: { ...SUM_OF_SIZES, description: 'sum of relative errors', errors: RELATIVE_ERRORS },

  squared: {
    description: 'sum of squared errors',
    term: square,
    reduce: 'sum',
    reweighting: unweighted,
    degree: 2,
    order: 2,
    hasCorners: false,
    isLeastSquares: true,
    resistsOutliers: false,
    robust: null,
    errors: EVEN_ERRORS,
    covariance: 'least-squares',
    perChiSquare: ({ loss, freedom }) => loss / freedom,
  },

  max: {
    ...SUM_OF_SIZES,
    description: 'largest absolute error',
    reduce: 'max',
    resistsOutliers: false,
    covariance: 'resampling',
    // The likelihood of uniform errors falls with the loss to the power of the rows.
    perChiSquare: ({ loss, freedom }) => loss / freedom / 2,
  },

  huber: mEstimator({
    description: 'Huber loss',
    term(r, c) {
      const size = apply('abs', r);
      return ifLess(size, c, square(r), sub(mul(2 * c, size), c * c));
    },
    reweighting: (size) => ifLess(size, 1, 1, div(1, size)),
    tuning: 1.345,
    weight: (z) => (z < 1 ? 1 : z ** -0.5),
    slope: (z) => (z < 1 ? 1 : 0),
  }),

  'soft-l1': mEstimator({
    description: 'soft L1 loss',
    term(r, c) {
      const squared = square(r);
      const z = mul(squared, 1 / (c * c));
      return div(mul(2, squared), add(1, apply('sqrt', add(1, z))));
    },
    reweighting: (size) => div(1, apply('sqrt', add(1, square(size)))),
    tuning: 1.287,
    weight: (z) => (1 + z) ** -0.5,
    slope: (z) => (1 + z) ** -1.5,
  }),

  cauchy: mEstimator({
    description: 'Cauchy loss',
    term: (r, c) => mul(c * c, logOfOnePlus(mul(square(r), 1 / (c * c)))),
    reweighting: (size) => div(1, add(1, square(size))),
    tuning: 2.385,
    weight: (z) => 1 / (1 + z),
    slope: (z) => (1 - z) / (1 + z) ** 2,
  }),

  poisson: {
    ...LIKELIHOOD,
    description: 'Poisson deviance',
    term: (_residual, row) => poissonDeviance(row),
    reweighting: (_residual, { model, scale }) => div(1, add(mul(model, scale), TINY_MEAN)),
    errors: COUNT_ERRORS,
  },

  binomial: {
    ...LIKELIHOOD,
    description: 'binomial deviance',
    term: (_residual, row) => binomialDeviance(row),
    reweighting: (_residual, { model, scale }) => div(1, add(mul(mul(model, sub(1, model)), scale), TINY_MEAN)),
    errors: SHARE_ERRORS,
  },

  normal: {
    ...LIKELIHOOD,
    description: '−2 ln of the normal likelihood',
    term: (residual, { weight }) => add(square(residual), sub(LIKELIHOOD_OFFSET, mul(2, apply('log', weight as Expr)))),
    offset: LIKELIHOOD_OFFSET - Math.log(2 * Math.PI),
    reweighting: unweighted,
    errors: MODELLED_ERRORS,
    perChiSquare: () => 1,
  },
} satisfies Record<Loss, LossDefinition>;

export const lossOf = (name: Loss): LossDefinition => DEFINITIONS[name];

/** The names of the losses that have some property, for a message or a line of help. */
export const lossesWhere = (holds: (loss: LossDefinition) => unknown): Loss[] =>
  LOSSES.filter((name) => holds(lossOf(name)));

/** The loss of a formula, and of the circular patch, where the user names none. */
export const DEFAULT_LOSS: Loss = 'squared';
export const DEFAULT_PATCH_LOSS: Loss = 'relative';

/** The weighted error on one row, times `scale`. Scaling each side lets the compiler fold the factor into the data. */
export function scaledResidual({ loss, model, measured, weight, scale }: Comparison): Expr {
  if (lossOf(loss).errors.isRelative) return sub(div(model, measured), 1);
  // What σ's own parameters do to the loss is a matter of its own: see `deviationResidual`.
  const factor = weight ? mul(hold(weight), scale) : scale;
  return sub(mul(model, factor), mul(measured, factor));
}

/**
 * Where σ has parameters: a second residual for each row. Its Jacobian and the first one's together give the exact
 * gradient of the normal likelihood, and Fisher's information for its curvature.
 */
export function deviationResidual(comparison: Comparison): Expr | undefined {
  const { weight } = comparison;
  if (!weight?.usesParameters) return undefined;
  const logarithm = apply('log', weight);
  const excess = hold(sub(square(scaledResidual(comparison)), 1));
  return mul(Math.SQRT1_2, add(excess, mul(2, sub(logarithm, hold(logarithm)))));
}

/** What one row adds to the scaled loss, and how the rows are combined. */
export function termOf(
  comparison: Comparison,
  residual = scaledResidual(comparison),
): { term: Expr; reduce: 'sum' | 'max' } {
  const { term, reduce } = lossOf(comparison.loss);
  return { term: term(residual, comparison), reduce };
}

export function reweighting(comparison: Comparison, residual = scaledResidual(comparison)): Expr {
  return lossOf(comparison.loss).reweighting(residual, comparison);
}

type Scaling = Pick<Comparison, 'loss' | 'scale'> & { readonly rows: number };

/** A loss of scaled residuals on so many rows, in the data's own units. A difference of two losses has no rows. */
export function unscaled({ loss, scale, rows }: Scaling, value: number): number {
  const { degree, offset = 0 } = lossOf(loss);
  return (degree === 2 ? value / scale / scale : value / scale) - offset * rows;
}

export function scaled({ loss, scale, rows }: Scaling, value: number): number {
  const { degree, offset = 0 } = lossOf(loss);
  return degree === 2 ? value * scale * scale : (value + offset * rows) * scale;
}

/** How many of the rows' terms a loss holds: all of them in a sum, and one in a maximum. */
export const termCount = (loss: Loss, rows: number): number => (lossOf(loss).reduce === 'max' ? 1 : rows);

/** The loss of two sets of rows together. */
export const combinedLoss = (loss: Loss, first: number, second: number): number =>
  lossOf(loss).reduce === 'max' ? Math.max(first, second) : first + second;

/** About the scaled loss, were every row's scaled residual of this size. */
export const lossAtResidual = (loss: Loss, rows: number, size: number): number =>
  termCount(loss, rows) * size ** lossOf(loss).degree;
