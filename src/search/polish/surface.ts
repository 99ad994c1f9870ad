// A regression's loss and its derivatives at any point, in float64.

import { RowRunner } from '../../../kernels/devices/cpu/row-runner.js';
import { preparedData } from '../../../kernels/graph/prepare.js';
import { BLOCK_ROWS, WIDEST } from '../../../kernels/routines/rows.js';
import { lossOf } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { triangle } from '../../numerics/linear/cholesky.js';
import { absorbRows, emptyFactor } from '../../numerics/linear/qr.js';
import { addScaled } from '../../numerics/linear/vectors.js';
import type { CpuName } from '../machine.js';
import { columnAt, MOST_FUSED_PARAMETERS, type NormalSums, SLOPES_AT, WEIGHTS_AT } from './normal-sums.js';
import type { Penalty } from './penalty.js';
import { type Programs, programsOf } from './programs.js';
import { Quadratic } from './quadratic.js';

/** Beyond this and its inverse, a derivative's square may not fit in float64. */
const EXTREME = 1e100;
const isModerate = (size: number): boolean => size < EXTREME && size > 1 / EXTREME;

export class Surface {
  /** Passes over the rows so far, with or without derivatives. */
  evaluations = 0;
  /** By how much the corners of a loss are rounded, in scaled residuals. */
  width = 0;
  /** While it is set, it is part of the loss and of all its derivatives. */
  penalty: Penalty | undefined;
  readonly n: number;
  readonly programs: Programs;
  /** Whether the derivatives come at little more than the price of the loss. */
  readonly isFused: boolean;
  private readonly runner: RowRunner;
  private readonly inputs: Float64Array;
  private readonly total = new Float64Array(1);
  private readonly hasCorners: boolean;
  private readonly isMax: boolean;

  constructor(readonly problem: Regression) {
    const n = problem.free.length;
    const loss = lossOf(problem.loss);
    this.n = n;
    this.programs = programsOf(problem);
    this.inputs = new Float64Array(this.programs.inputs.length);
    this.hasCorners = loss.hasCorners;
    this.isMax = loss.reduce === 'max';
    this.isFused = n <= MOST_FUSED_PARAMETERS && isModerate(problem.scale);
    const outputs = Math.max(columnAt(n), WIDEST * triangle(Math.min(n, MOST_FUSED_PARAMETERS) + 3));
    const data = preparedData(this.programs.prepared, problem);
    this.runner = new RowRunner(data, this.inputs, outputs, !problem.isInterpreted);
  }

  get first(): number {
    return this.runner.first;
  }

  get rows(): number {
    return this.runner.end - this.runner.first;
  }

  /** What computes its derivatives. */
  get backend(): CpuName {
    const { fused, rowByRow } = this.programs.normal;
    return this.runner.backendOf(this.isFused ? fused : rowByRow);
  }

  /** From now on, only rows `first` to `end` − 1 count. */
  select(first: number, end: number): void {
    this.runner.select(first, end);
  }

  /** The scaled loss itself. Anything not finite is +∞. */
  loss(point: ArrayLike<number>): number {
    const { total } = this;
    this.load(point);
    this.runner.reduce(this.programs.loss, total);
    const loss = this.penalty ? total[0] + this.penalty.value(point) : total[0];
    return Math.abs(loss) < Infinity ? loss : Infinity;
  }

  /** The loss with its corners rounded by `width`. */
  smoothLoss(point: ArrayLike<number>): number {
    if (!this.hasCorners) return this.loss(point);
    const { total } = this;
    this.load(point);
    const largest = this.loadWidth();
    this.runner.reduce(this.programs.smoothLoss, total);
    const loss = this.isMax ? largest + this.width * Math.log(total[0]) : total[0];
    return loss + (this.penalty?.value(point) ?? 0);
  }

  linearise(point: ArrayLike<number>, into: Quadratic): void {
    const { n } = this;
    const { curvatures } = into;
    this.load(point);
    if (this.hasCorners) into.largest = this.loadWidth();
    if (!(this.isFused && this.lineariseFused(into))) this.lineariseRowByRow(into);
    if (this.programs.ofDeviation) this.addSums(this.programs.ofDeviation, into);
    if (this.isMax) this.takeLogarithm(into);
    // Near a corner, a few rows have all the curvature, and say little about how far a parameter may move.
    if (this.hasCorners) for (let j = 0; j < n; j++) curvatures[j] *= into.totalWeight / this.rows;
    else for (let j = 0; j < n; j++) curvatures[j] = into.diagonal(j);
    this.penalty?.addTo(into, point);
  }

  /** Jᵀ W (r(trial) − r − J·(trial − point)), in the units of `at`, which is the linearisation at `point`. */
  missedGradient(point: Float64Array, at: Quadratic, trial: Float64Array, into: Float64Array): void {
    const { n, inputs, programs } = this;
    inputs[programs.inputs.largest] = at.largest;
    for (let j = 0; j < n; j++) inputs[programs.inputs.trial + j] = trial[j];
    this.load(point);
    this.runner.reduce(programs.missedGradient, into);
    for (let j = 0; j < n; j++) into[j] *= at.units[j] / at.normaliser;
  }

  /** Other normal equations on these rows, with no guard against extreme sizes. */
  sumPlainly(sums: NormalSums, point: ArrayLike<number>, into: Quadratic): void {
    this.load(point);
    if (into.n <= MOST_FUSED_PARAMETERS) this.runner.reduce(sums.fused, into.sums);
    else sums.sumRowByRow(this.runner, into);
  }

  /** The scaled residuals of the rows that count. */
  residuals(point: ArrayLike<number>, into: Float64Array): void {
    this.load(point);
    let next = 0;
    this.runner.blocks(this.programs.residuals, (values, rows) => {
      for (let i = 0; i < rows; i++) into[next++] = values[i];
    });
  }

  /** The triangular factor of the Jacobian, a column a parameter, and last the residuals. `weighted` weighs each row as the loss does. */
  triangular(point: ArrayLike<number>, weighted: boolean): Float64Array[] {
    const { n } = this;
    const factor = emptyFactor(n + 1);
    const block = factor.map(() => new Float64Array(Math.min(BLOCK_ROWS, this.rows)));
    this.load(point);
    this.loadWidth();
    const absorb = (values: Float64Array, rows: number): void => {
      for (let i = 0; i < rows; i++) {
        const root = weighted ? Math.sqrt(values[WEIGHTS_AT + i]) : 1;
        for (let j = 0; j <= n; j++) {
          const entry = j < n ? values[columnAt(j) + i] * root : values[SLOPES_AT + i] / root;
          block[j][i] = Math.abs(entry) < Infinity ? entry : 0;
        }
      }
      absorbRows(factor, block, rows);
    };
    const { normal, ofDeviation } = this.programs;
    this.runner.blocks(normal.rowByRow, absorb);
    if (ofDeviation) this.runner.blocks(ofDeviation.rowByRow, absorb);
    this.penalty?.absorbInto(factor, point);
    return factor;
  }

  private load(point: ArrayLike<number>): void {
    this.evaluations++;
    for (let j = 0; j < this.n; j++) this.inputs[j] = point[j];
  }

  private addSums(sums: NormalSums, into: Quadratic): void {
    const more = new Quadratic(this.n);
    more.units.set(into.units);
    sums.sumRowByRow(this.runner, more);
    addScaled(into.gradient, 1, more.gradient);
    addScaled(into.hessian, 1, more.hessian);
  }

  /** Gives the largest residual's size, for the max loss. */
  private loadWidth(): number {
    const { inputs, total, programs } = this;
    inputs[programs.inputs.width] = this.width;
    if (!this.isMax) return 0;
    this.runner.reduce(programs.loss, total);
    inputs[programs.inputs.largest] = total[0];
    return total[0];
  }

  /** The rounded maximum is the logarithm of a sum, whose derivatives are those of the sum divided by it. */
  private takeLogarithm(into: Quadratic): void {
    const { sums, gradient, hessian } = into;
    const normaliser = into.value;
    for (let j = 0; j < gradient.length; j++) gradient[j] /= normaliser;
    for (let at = 0; at < hessian.length; at++) hessian[at] /= normaliser;
    sums[sums.length - 1] /= normaliser;
    sums[0] = into.largest + this.width * Math.log(normaliser);
    into.normaliser = normaliser;
  }

  /** False when the sums cannot be trusted. */
  private lineariseFused(into: Quadratic): boolean {
    this.runner.reduce(this.programs.normal.fused, into.sums);
    if (!(into.value < Infinity)) return true;
    for (let j = 0; j < this.n; j++) {
      into.units[j] = 1;
      if (!(into.diagonal(j) < Infinity && Math.abs(this.inputs[j]) < EXTREME)) return false;
    }
    return true;
  }

  /** A parameter of an extreme size is measured in that size. */
  private lineariseRowByRow(into: Quadratic): void {
    const { scale } = this.problem;
    const unitAtZero = isModerate(scale) ? 1 : 1 / scale;
    for (let j = 0; j < this.n; j++) {
      const size = Math.abs(this.inputs[j]);
      into.units[j] = isModerate(size) ? 1 : size || unitAtZero;
    }
    this.programs.normal.sumRowByRow(this.runner, into);
  }
}
