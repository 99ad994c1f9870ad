// The sums over rows that the polish needs, as graphs. They depend on a regression's formula and loss, and not on its rows.

import { RowProgram } from '../../../kernels/devices/cpu/row-program.js';
import {
  add,
  apply,
  constant,
  div,
  type Expr,
  ifLess,
  mul,
  parameter,
  sub,
  substituteParameters,
} from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';
import { type Prepared, prepare, regrouped, rowGradient } from '../../../kernels/graph/prepare.js';
import { type Comparison, hasCorners, reweighting, scaledResidual, termOf } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';

/** What a row adds to a smooth loss, and half of that term's first and second derivative in the row's residual. */
interface Smooth {
  readonly term: Expr;
  readonly slope: Expr;
  readonly curvature: Expr;
}

/** √(r² + width²): the absolute value with its corner rounded off. */
function roundedSize(residual: Expr, width: Expr): Smooth {
  const term = apply('sqrt', add(mul(residual, residual), mul(width, width)));
  const inverse = div(1, term);
  const share = mul(width, inverse);
  return { term, slope: mul(mul(residual, inverse), 0.5), curvature: mul(mul(share, share), mul(inverse, 0.5)) };
}

/** The terms of width · ln Σ 2 cosh(r / width), the largest size with its corners rounded off, before the logarithm. */
function roundedLargest(residual: Expr, width: Expr, largest: Expr): Smooth {
  const [above, below] = [residual, apply('neg', residual)].map((r) =>
    apply('exp', mul(sub(r, largest), div(1, width))),
  );
  const term = add(above, below);
  return { term, slope: mul(sub(above, below), 0.5), curvature: mul(term, div(0.5, width)) };
}

const finiteOrZero = (x: Expr): Expr => ifLess(apply('abs', x), Infinity, x, 0);

/** The loss, its gradient and the lower triangle of its Gauss–Newton Hessian, row after row. */
function normalEquations({ term, slope, curvature }: Smooth, jacobian: readonly Expr[]): Expr[] {
  const hessian = jacobian.flatMap((column, j) => {
    const weighted = mul(column, curvature);
    return jacobian.slice(0, j + 1).map((other) => mul(weighted, other));
  });
  return [term, ...jacobian.map((column) => mul(column, slope)), ...hessian];
}

/** Their inputs are a point, the width by which corners are rounded, the largest residual's size, and a trial point. */
export class Programs {
  readonly prepared: Prepared;
  readonly loss: RowProgram;
  readonly smoothLoss: RowProgram;
  /** The normal equations. For a loss with corners, the sums of the Jacobian's squares and of the curvature follow. */
  readonly normal: RowProgram;
  /** Each row's term, slope and curvature, and its part of the Jacobian. */
  readonly rowByRow: RowProgram;
  /** The gradient that pulls the trial point's residuals back to where the linear model put them. */
  readonly correction: RowProgram;
  readonly residuals: RowProgram;
  /** The normal equations of least squares in some parameters that enter linearly, at the point where those are 0. */
  readonly linear: (indices: readonly number[]) => RowProgram;

  constructor(
    readonly comparison: Comparison,
    readonly n: number,
  ) {
    const { loss } = comparison;
    const tidy = { ...comparison, model: regrouped(comparison.model) };
    const { term: wholeTerm, reduce } = termOf(tidy);
    this.prepared = prepare([scaledResidual(tidy), wholeTerm, reweighting(tidy)]);
    const [residual, term, weight] = this.prepared.roots;
    const [width, largest] = [parameter(n), parameter(n + 1)];
    let smooth: Smooth = { term, slope: mul(weight, residual), curvature: weight };
    if (hasCorners(loss))
      smooth = loss === 'max' ? roundedLargest(residual, width, largest) : roundedSize(residual, width);
    const jacobian = rowGradient(residual, n);
    const sizes = hasCorners(loss) ? [...jacobian.map((column) => mul(column, column)), smooth.curvature] : [];

    this.loss = new RowProgram(reduce, () => [term]);
    this.smoothLoss = hasCorners(loss) ? new RowProgram('sum', () => [smooth.term]) : this.loss;
    this.normal = new RowProgram('sum', () => [...normalEquations(smooth, jacobian), ...sizes]);
    this.rowByRow = new RowProgram('none', () => [smooth.term, smooth.slope, smooth.curvature, ...jacobian]);
    this.residuals = new RowProgram('none', () => [residual]);
    this.correction = new RowProgram('sum', () => {
      const columns = jacobian.map(finiteOrZero);
      const trial = columns.map((_, j) => parameter(n + 2 + j));
      const expected = columns.reduce((sum, column, j) => add(sum, mul(column, sub(trial[j], parameter(j)))), residual);
      const missed = mul(sub(expected, substituteParameters(residual, trial)), smooth.curvature);
      return columns.map((column) => mul(column, missed));
    });
    this.linear = memo(
      (indices: readonly number[]) =>
        new RowProgram('sum', () => {
          const others = jacobian.map((_, j) => (indices.includes(j) ? constant(0) : parameter(j)));
          const [rest, ...columns] = [residual, ...indices.map((j) => jacobian[j])].map((root) =>
            substituteParameters(root, others),
          );
          return normalEquations({ term: mul(rest, rest), slope: rest, curvature: constant(1) }, columns);
        }),
    );
  }
}

const KEPT_PER_MODEL = 8;
const recentOf = memo((_model: Expr): Programs[] => []);
const DECIDING = ['loss', 'measured', 'weight', 'lossScale', 'scale'] as const;

/** Regressions that differ only in their rows and ranges share their compiled code. */
export function programsOf({ loss, model, measured, weight, lossScale, scale, free }: Regression): Programs {
  const wanted: Comparison = { loss, model, measured, weight, lossScale, scale };
  const recent = recentOf(model);
  const known = recent.find(
    ({ comparison, n }) => n === free.length && DECIDING.every((key) => comparison[key] === wanted[key]),
  );
  if (known) return known;
  recent.unshift(new Programs(wanted, free.length));
  recent.splice(KEPT_PER_MODEL);
  return recent[0];
}
