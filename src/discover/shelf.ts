// The pieces with their values on the quick rows, from which those that best explain some residuals are picked.

import { Screen } from '../../kernels/devices/cpu/screen.js';
import { dot } from '../numerics/linear/vectors.js';
import { largestRows } from '../numerics/statistics.js';
import type { Product } from './form.js';
import { copyProduct, costOf } from './form.js';
import { piecesFor } from './pieces.js';
import type { Task } from './task.js';
import { Evaluator } from './values.js';

/** A piece can serve as a term, by its values, or as a factor with any power, by the logarithm of its size. */
export type Use = 'term' | 'factor';

export interface Choice {
  readonly piece: Product;
  /** Its least-squares coefficient, or for a factor its power. */
  readonly amount: number;
  readonly values: Float64Array;
}

/** Each unit of a piece's cost takes this share off its merit. */
const COST_WEIGHT = 0.03;

/** Orthonormal columns, and what they leave of some residuals. */
export class Projector {
  readonly basis: Float64Array[] = [];
  readonly residuals: Float64Array;

  constructor(
    residuals: Float64Array,
    columns: readonly Float64Array[],
    private readonly rows: number,
  ) {
    this.residuals = residuals.slice(0, rows);
    for (const column of columns) this.add(column);
  }

  /** The part of a column that is at right angles to the basis. */
  own(column: Float64Array): Float64Array {
    const rest = column.slice(0, this.rows);
    for (const axis of this.basis) subtract(rest, axis, dot(rest, axis, this.rows));
    return rest;
  }

  add(column: Float64Array): void {
    const rest = this.own(column);
    const length = Math.sqrt(dot(rest, rest, this.rows));
    if (!(length > 1e-7 * Math.sqrt(dot(column, column, this.rows)) && length < Infinity)) return;
    const axis = rest.map((value) => value / length);
    this.basis.push(axis);
    subtract(this.residuals, axis, dot(this.residuals, axis, this.rows));
  }
}

function subtract(from: Float64Array, axis: Float64Array, amount: number): void {
  for (let i = 0; i < from.length; i++) from[i] -= amount * axis[i];
}

export class Shelf {
  private readonly pieces: Product[];
  private readonly costs: Float64Array;
  private readonly gains: Float64Array;
  private readonly screen: Screen;
  private readonly evaluator: Evaluator;

  constructor(
    task: Task,
    private readonly rows: number,
  ) {
    this.evaluator = new Evaluator(task.inputs, task.measured.length);
    this.evaluator.reset(rows);
    this.pieces = piecesFor(this.evaluator, task);
    this.costs = Float64Array.from(this.pieces, costOf);
    this.gains = new Float64Array(this.pieces.length);
    this.screen = new Screen(2, this.pieces.length, rows);
    for (const [at, piece] of this.pieces.entries()) {
      this.evaluator.reset(rows);
      const node = this.evaluator.forward(piece);
      if (!this.evaluator.hasPole(node)) this.screen.store(0, at, node.value);
      this.screen.store(1, at, this.valuesOf(node.value, 'factor'));
    }
  }

  /** The best few pieces, times `weights`. Of several that are nearly alike, it takes only the best. */
  pick(use: Use, weights: Float64Array, projector: Projector, count: number): Choice[] {
    const { gains, costs, rows } = this;
    const { residuals } = projector;
    const length = Math.sqrt(dot(residuals, residuals, rows));
    if (!(length > 0 && length < Infinity)) return [];
    this.screen.gains(
      use === 'term' ? 0 : 1,
      weights,
      residuals.map((value) => value / length),
      projector.basis,
      gains,
    );
    const merit = (at: number): number =>
      gains[at] > 0.01 ? (gains[at] / (1.0001 - gains[at])) * Math.exp(-COST_WEIGHT * costs[at]) : 0;
    const picks: (Choice & { own: Float64Array })[] = [];
    for (const at of largestRows(gains.length, 3 * count, merit)) {
      if (picks.length === count || !(merit(at) > 0)) break;
      this.evaluator.reset(rows);
      const values = this.valuesOf(this.evaluator.forward(this.pieces[at]).value, use);
      const own = projector.own(values.map((value, i) => value * weights[i]));
      const square = dot(own, own, rows);
      const isAlike = picks.some(
        (other) => dot(own, other.own, rows) ** 2 > 0.9999 * square * dot(other.own, other.own, rows),
      );
      if (square > 0 && !isAlike)
        picks.push({ piece: copyProduct(this.pieces[at]), amount: dot(own, residuals, rows) / square, values, own });
    }
    return picks;
  }

  close(): void {
    this.screen.close();
  }

  private valuesOf(values: Float64Array, use: Use): Float64Array {
    const own = values.slice(0, this.rows);
    if (use === 'factor') for (let i = 0; i < own.length; i++) own[i] = Math.log(Math.abs(own[i]));
    return own;
  }
}
