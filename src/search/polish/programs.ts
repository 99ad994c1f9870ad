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
  rewriteAll,
  sub,
  substituteParameters,
} from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';
import { type Prepared, prepare, regrouped, rowGradient } from '../../../kernels/graph/prepare.js';
import { type Comparison, deviationResidual, lossOf, reweighting, scaledResidual, termOf } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { NormalSums, type Smooth } from './normal-sums.js';

/** √(r² + width²): the absolute value with its corner rounded off. */
function roundedSize(residual: Expr, width: Expr): Smooth {
  const term = apply('sqrt', add(mul(residual, residual), mul(width, width)));
  const inverse = div(1, term);
  const share = mul(width, inverse);
  return { term, slope: mul(mul(residual, inverse), 0.5), curvature: mul(mul(share, share), mul(inverse, 0.5)) };
}

/** The terms of width · ln Σ 2 cosh(r / width), the largest size with its corners rounded off, before the logarithm. */
function roundedLargest(residual: Expr, width: Expr, largest: Expr): Smooth {
  const exponential = (r: Expr): Expr => apply('exp', mul(sub(r, largest), div(1, width)));
  const above = exponential(residual);
  const below = exponential(apply('neg', residual));
  const term = add(above, below);
  return { term, slope: mul(sub(above, below), 0.5), curvature: mul(term, div(0.5, width)) };
}

const finiteOrZero = (x: Expr): Expr => ifLess(apply('abs', x), Infinity, x, 0);

/** Their inputs begin with a point. */
export class Programs {
  /** The places of the width by which corners are rounded, of the largest residual's size, and of a trial point. */
  readonly inputs: Readonly<Record<'width' | 'largest' | 'trial' | 'length', number>>;
  readonly prepared: Prepared;
  readonly loss: RowProgram;
  readonly smoothLoss: RowProgram;
  readonly normal: NormalSums;
  /** What is to be added to those where σ has parameters. */
  readonly ofDeviation?: NormalSums;
  /** The gradient that is due to the trial point's residuals not being where the linear model put them. */
  readonly missedGradient: RowProgram;
  readonly residuals: RowProgram;
  /** The normal equations of least squares in some parameters that enter linearly, at the point where those are 0. */
  readonly linear: (indices: readonly number[]) => NormalSums;

  constructor(
    readonly comparison: Comparison,
    readonly n: number,
  ) {
    const { hasCorners, reduce } = lossOf(comparison.loss);
    const tidy = { ...comparison, model: regrouped(comparison.model) };
    this.inputs = { width: n, largest: n + 1, trial: n + 2, length: 2 * n + 2 };
    const ofSigma = deviationResidual(tidy);
    this.prepared = prepare([
      scaledResidual(tidy),
      termOf(tidy).term,
      reweighting(tidy),
      ...(ofSigma ? [ofSigma] : []),
    ]);
    const [residual, term, weight, deviation] = this.prepared.roots;
    const width = parameter(this.inputs.width);
    const rounded = (): Smooth =>
      reduce === 'max' ? roundedLargest(residual, width, parameter(this.inputs.largest)) : roundedSize(residual, width);
    const smooth = hasCorners ? rounded() : { term, slope: mul(weight, residual), curvature: weight };
    const jacobian = rowGradient(residual, n);

    this.loss = new RowProgram(reduce, () => [term]);
    this.smoothLoss = hasCorners ? new RowProgram('sum', () => [smooth.term]) : this.loss;
    this.normal = new NormalSums(() => ({ smooth, jacobian }), hasCorners);
    if (deviation) {
      const adds = { term: constant(0), slope: deviation, curvature: constant(1) };
      this.ofDeviation = new NormalSums(() => ({ smooth: adds, jacobian: rowGradient(deviation, n) }), false);
    }
    this.residuals = new RowProgram('none', () => [residual]);
    this.missedGradient = new RowProgram('sum', () => {
      const columns = jacobian.map(finiteOrZero);
      const trial = columns.map((_, j) => parameter(this.inputs.trial + j));
      const expected = columns.reduce((sum, column, j) => add(sum, mul(column, sub(trial[j], parameter(j)))), residual);
      const missed = mul(sub(substituteParameters(residual, trial), expected), smooth.curvature);
      return columns.map((column) => mul(column, missed));
    });
    this.linear = memo((indices: readonly number[]) => {
      const build = (): { smooth: Smooth; jacobian: Expr[] } => {
        const isLinear = new Set(indices);
        const atZero = (node: Expr): Expr => (node.op === 'parameter' && isLinear.has(node.value) ? constant(0) : node);
        const [rest, ...columns] = rewriteAll([residual, ...indices.map((j) => jacobian[j])], atZero);
        return { smooth: { term: mul(rest, rest), slope: rest, curvature: constant(1) }, jacobian: columns };
      };
      return new NormalSums(build, false);
    });
  }
}

/** A model is seldom fitted under more comparisons than this by turns. */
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
