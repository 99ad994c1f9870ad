// A regression's loss and its derivatives at any point, from compiled code.

import type { RowProgram } from '../../../kernels/devices/cpu/row-program.js';
import { RowRunner } from '../../../kernels/devices/cpu/row-runner.js';
import { preparedData } from '../../../kernels/graph/prepare.js';
import { BLOCK_ROWS } from '../../../kernels/polish/emit.js';
import { hasCorners } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { triangulate } from '../../numerics/linear/qr.js';
import { type Programs, programsOf } from './programs.js';
import { type Quadratic, triangle } from './quadratic.js';

/** With more parameters, code that holds every sum of the Hessian takes longer to compile than it saves. */
const MAX_FUSED_PARAMETERS = 20;
/** Beyond this, a derivative's square may not fit in float64. */
const EXTREME = 1e100;

export class Surface {
  /** Passes over the rows so far, with or without derivatives. */
  evaluations = 0;
  /** By how much the corners of a loss are rounded, in scaled residuals. */
  width = 0;
  readonly n: number;
  readonly programs: Programs;
  private readonly runner: RowRunner;
  private readonly inputs: Float64Array;
  private readonly one = new Float64Array(1);
  private readonly hasCorners: boolean;
  private readonly isMax: boolean;
  private readonly isFused: boolean;

  constructor(readonly problem: Regression) {
    const n = problem.free.length;
    this.n = n;
    this.programs = programsOf(problem);
    this.inputs = new Float64Array(2 * n + 2);
    const outputs = Math.max((n + 3) * BLOCK_ROWS, triangle(n + 3));
    this.runner = new RowRunner(preparedData(this.programs.prepared, problem), this.inputs, outputs);
    this.hasCorners = hasCorners(problem.loss);
    this.isMax = problem.loss === 'max';
    this.isFused = n <= MAX_FUSED_PARAMETERS && problem.scale < EXTREME && problem.scale > 1 / EXTREME;
  }

  get first(): number {
    return this.runner.first;
  }

  get rows(): number {
    return this.runner.end - this.runner.first;
  }

  /** From now on, only rows `first` to `end` − 1 count. */
  select(first: number, end: number): void {
    this.runner.select(first, end);
  }

  /** The scaled loss itself. Anything not finite is +∞. */
  loss(point: ArrayLike<number>): number {
    this.sum(this.programs.loss, point, this.one);
    return Math.abs(this.one[0]) < Infinity ? this.one[0] : Infinity;
  }

  /** The loss with its corners rounded by `width`. */
  smoothLoss(point: ArrayLike<number>): number {
    if (!this.hasCorners) return this.loss(point);
    this.load(point);
    const largest = this.loadWidth();
    this.runner.reduce(this.programs.smoothLoss, this.one);
    return this.isMax ? largest + this.width * Math.log(this.one[0]) : this.one[0];
  }

  linearise(point: ArrayLike<number>, into: Quadratic): void {
    const { n } = this;
    const { sums, sizesAt } = into;
    this.load(point);
    if (this.hasCorners) into.largest = this.loadWidth();
    if (!(this.isFused && this.lineariseFused(into))) this.lineariseRowByRow(into);
    if (this.isMax) {
      into.normaliser = sums[0];
      for (let i = 1; i < sizesAt; i++) sums[i] /= into.normaliser;
      sums[sizesAt + n] /= into.normaliser;
      sums[0] = into.largest + this.width * Math.log(into.normaliser);
    }
    // Near a corner, a few rows have all the curvature, and say little about how far a parameter may move.
    if (this.hasCorners) for (let j = 0; j < n; j++) sums[sizesAt + j] *= sums[sizesAt + n] / this.rows;
    else for (let j = 0; j < n; j++) sums[sizesAt + j] = into.hessian(j, j);
  }

  /** Jᵀ W (r + J·(trial − point) − r(trial)), in the units of `at`, which is the linearisation at `point`. */
  correction(point: Float64Array, at: Quadratic, trial: Float64Array, into: Float64Array): void {
    const { n, inputs } = this;
    inputs[n + 1] = at.largest;
    for (let j = 0; j < n; j++) inputs[n + 2 + j] = trial[j];
    this.sum(this.programs.correction, point, into);
    for (let j = 0; j < n; j++) into[j] *= at.units[j] / at.normaliser;
  }

  sum(program: RowProgram, point: ArrayLike<number>, into: Float64Array): void {
    this.load(point);
    this.runner.reduce(program, into);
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
    const columns = Array.from({ length: n + 1 }, () => new Float64Array(n + 1 + Math.min(BLOCK_ROWS, this.rows)));
    this.load(point);
    this.loadWidth();
    this.runner.blocks(this.programs.rowByRow, (values, rows) => {
      for (let i = 0; i < rows; i++) {
        const root = weighted ? Math.sqrt(values[2 * BLOCK_ROWS + i]) : 1;
        for (let j = 0; j <= n; j++) {
          const entry = j < n ? values[(3 + j) * BLOCK_ROWS + i] * root : values[BLOCK_ROWS + i] / root;
          columns[j][n + 1 + i] = Math.abs(entry) < Infinity ? entry : 0;
        }
      }
      triangulate(columns);
    });
    return columns.map((column) => column.subarray(0, n + 1));
  }

  private load(point: ArrayLike<number>): void {
    this.evaluations++;
    for (let j = 0; j < this.n; j++) this.inputs[j] = point[j];
  }

  private loadWidth(): number {
    const { n, inputs, one } = this;
    inputs[n] = this.width;
    if (!this.isMax) return 0;
    this.runner.reduce(this.programs.loss, one);
    inputs[n + 1] = one[0];
    return one[0];
  }

  /** False when the sums cannot be trusted. */
  private lineariseFused(into: Quadratic): boolean {
    this.runner.reduce(this.programs.normal, into.sums);
    if (!(into.value < Infinity)) return true;
    for (let j = 0; j < this.n; j++) {
      into.units[j] = 1;
      if (!(into.hessian(j, j) < Infinity && Math.abs(this.inputs[j]) < EXTREME)) return false;
    }
    return true;
  }

  private lineariseRowByRow({ sums, units, hessianAt, sizesAt }: Quadratic): void {
    const { n } = this;
    sums.fill(0);
    for (let j = 0; j < n; j++) units[j] = Math.abs(this.inputs[j]);
    const isExtreme = !(this.problem.scale < EXTREME && this.problem.scale > 1 / EXTREME);
    for (let j = 0; j < n; j++) {
      if (units[j] === 0) units[j] = isExtreme ? 1 / this.problem.scale : 1;
      else if (units[j] < EXTREME && units[j] > 1 / EXTREME) units[j] = 1;
    }
    this.runner.blocks(this.programs.rowByRow, (values, rows) => {
      const [slopes, curvatures] = [BLOCK_ROWS, 2 * BLOCK_ROWS];
      for (let i = 0; i < rows; i++) {
        sums[0] += values[i];
        sums[sizesAt + n] += values[curvatures + i];
      }
      for (let j = 0; j < n; j++) {
        const column = (3 + j) * BLOCK_ROWS;
        for (let i = 0; i < rows; i++) {
          const derivative = values[column + i] * units[j];
          // Such as 0 · ∞ where a term has underflowed: that row says nothing about this parameter.
          values[column + i] = Math.abs(derivative) < Infinity ? derivative : 0;
          values[i] = values[column + i] * values[curvatures + i];
        }
        sums[1 + j] += dot(values, column, slopes, rows);
        sums[sizesAt + j] += dot(values, column, column, rows);
        for (let k = 0; k <= j; k++) sums[hessianAt + triangle(j) + k] += dot(values, 0, (3 + k) * BLOCK_ROWS, rows);
      }
    });
  }
}

function dot(values: Float64Array, a: number, b: number, rows: number): number {
  let sum = 0;
  for (let i = 0; i < rows; i++) sum += values[a + i] * values[b + i];
  return sum;
}
