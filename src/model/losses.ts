import { add, apply, constant, div, type Expr, ifLess, mul, sub } from '../../kernels/graph/graph.js';

export const ROBUST_LOSSES = ['huber', 'soft-l1', 'cauchy'] as const;
export const LOSSES = ['absolute', 'relative', 'squared', 'max', ...ROBUST_LOSSES, 'poisson'] as const;
export type Loss = (typeof LOSSES)[number];
export type RobustLoss = (typeof ROBUST_LOSSES)[number];

export const LOSS_DESCRIPTIONS: Record<Loss, string> = {
  absolute: 'sum of absolute errors',
  relative: 'sum of relative errors',
  squared: 'sum of squared errors',
  max: 'largest absolute error',
  huber: 'Huber loss',
  'soft-l1': 'soft L1 loss',
  cauchy: 'Cauchy loss',
  poisson: 'Poisson deviance',
};

export const isRobust = (loss: Loss): loss is RobustLoss => (ROBUST_LOSSES as readonly Loss[]).includes(loss);

/** Such a loss has no slope where an error is 0, or where two errors tie for the largest. */
export const hasCorners = (loss: Loss): boolean => loss === 'absolute' || loss === 'relative' || loss === 'max';

/** The power of the residuals' unit in which a loss is measured. */
export const degreeOf = (loss: Loss): 1 | 2 => (loss === 'squared' || isRobust(loss) ? 2 : 1);

/** How a model is compared with measurements on one row. */
export interface Comparison {
  readonly loss: Loss;
  readonly model: Expr;
  readonly measured: Expr;
  /** 1/σ, a graph of columns alone. The relative and Poisson losses never have one. */
  readonly weight: Expr | null;
  /** The size of weighted residual at which a robust loss stops being a square: SciPy's `f_scale`. */
  readonly lossScale: number;
  /** A power of two that brings residuals near 1, so that no scale of data overflows a square. */
  readonly scale: number;
}

/** The weighted error on one row, times `scale`. Scaling each side lets the compiler fold the factor into the data. */
export function scaledResidual({ loss, model, measured, weight, scale }: Comparison): Expr {
  if (loss === 'relative') return sub(div(model, measured), 1);
  const factor = weight ? mul(weight, scale) : scale;
  return sub(mul(model, factor), mul(measured, factor));
}

/** Undefined for a negative mean. A mean of 0, as in a tail that has underflowed, is allowed where the count is 0. */
function poissonDeviance({ model, measured, scale }: Comparison): Expr {
  const ratio = add(mul(model, ifLess(0, measured, div(1, measured), 1)), ifLess(0, measured, 0, 1e-30));
  return mul(2 * scale, sub(sub(model, measured), mul(measured, apply('log', ratio))));
}

/** ln(1 + z) for z ≥ 0, which keeps its digits when z is small. */
const logOfOnePlus = (z: Expr): Expr =>
  ifLess(z, 1e-3, mul(z, sub(1, mul(z, sub(1 / 2, mul(z, sub(1 / 3, mul(z, 1 / 4))))))), apply('log', add(1, z)));

/** c²·ρ(r²/c²) with SciPy's ρ, so twice its `cost`: each is r² where r is small beside c. */
function robustTerm(loss: RobustLoss, residual: Expr, c: number): Expr {
  const square = mul(residual, residual);
  const z = mul(square, 1 / (c * c));
  if (loss === 'cauchy') return mul(c * c, logOfOnePlus(z));
  if (loss === 'soft-l1') return div(mul(2, square), add(1, apply('sqrt', add(1, z))));
  const size = apply('abs', residual);
  return ifLess(size, c, square, sub(mul(2 * c, size), c * c));
}

/** What one row adds to the scaled loss. It is never negative, and is 0 where the model meets the measurement. */
export function termOf(
  comparison: Comparison,
  residual = scaledResidual(comparison),
): { term: Expr; reduce: 'sum' | 'max' } {
  const { loss, lossScale, scale } = comparison;
  if (loss === 'poisson') return { term: poissonDeviance(comparison), reduce: 'sum' };
  if (isRobust(loss)) return { term: robustTerm(loss, residual, lossScale * scale), reduce: 'sum' };
  const term = loss === 'squared' ? mul(residual, residual) : apply('abs', residual);
  return { term, reduce: loss === 'max' ? 'max' : 'sum' };
}

/**
 * For a loss without corners: the w for which a row's term has the slope 2·w·r in its scaled residual r.
 * Taking 2·w for the curvature gives iteratively reweighted least squares, and Fisher scoring for counts.
 */
export function reweighting(comparison: Comparison, residual = scaledResidual(comparison)): Expr {
  const { loss, model, lossScale, scale } = comparison;
  if (loss === 'poisson') return div(1, add(mul(model, scale), 1e-300));
  const size = mul(apply('abs', residual), 1 / (lossScale * scale));
  if (loss === 'huber') return ifLess(size, 1, 1, div(1, size));
  if (loss === 'soft-l1') return div(1, apply('sqrt', add(1, mul(size, size))));
  return loss === 'cauchy' ? div(1, add(1, mul(size, size))) : constant(1);
}

/** A loss of scaled residuals, in the data's own units. */
export function unscaled(loss: Loss, value: number, scale: number): number {
  return degreeOf(loss) === 2 ? value / scale / scale : value / scale;
}
