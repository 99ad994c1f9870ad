// Fits the free numbers of a form by Levenberg and Marquardt's method.

import { gradient } from '../../kernels/graph/derivative.js';
import { add, parameter, rewrite } from '../../kernels/graph/graph.js';
import { simplifyAll } from '../../kernels/graph/simplify.js';
import { Tape } from '../../kernels/graph/tape.js';
import { factor, solve } from '../numerics/linear/cholesky.js';
import { clamp } from '../search/axes.js';
import type { Model, Num } from './form.js';
import type { Task } from './task.js';
import { QUICK_ROWS } from './task.js';
import type { ProductValues, Slope } from './values.js';
import { Evaluator } from './values.js';

export interface Linearised {
  readonly root: ProductValues;
  /** Measured less computed, weighted like the slopes. */
  readonly residuals: Float64Array;
  readonly slopes: readonly Slope[];
  readonly loss: number;
}

/** JᵀJ and Jᵀr for columns of unit length, and those lengths. */
export interface Normal {
  readonly matrix: Float64Array;
  readonly pull: Float64Array;
  readonly lengths: Float64Array;
}

export function dot(a: Float64Array, b: Float64Array, rows: number): number {
  let even = 0;
  let odd = rows % 2 === 1 ? a[rows - 1] * b[rows - 1] : 0;
  for (let i = 1; i < rows; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd;
}

export class FormFitter {
  readonly evaluator: Evaluator;
  readonly allRows: number;
  readonly quickRows: number;
  /** Which of the task's weights count, and on how many of its rows. */
  weighing = 0;
  rows: number;
  /** Forms fitted so far. */
  fits = 0;
  private readonly around: { tape: Tape; hole: Float64Array } | undefined;

  constructor(readonly task: Task) {
    this.allRows = task.measured.length;
    this.quickRows = Math.min(QUICK_ROWS, this.allRows);
    this.rows = this.allRows;
    this.evaluator = new Evaluator(task.inputs, this.allRows);
    if (!task.outer) return;
    const { graph, columns, start } = task.outer;
    const [hole, at] = [new Float64Array(this.allRows), columns.length];
    const slopes = gradient(
      rewrite(graph, (node) => (node.op === 'column' && node.value === at ? add(node, parameter(start.length)) : node)),
      start.length + 1,
    );
    this.around = {
      hole,
      tape: new Tape(simplifyAll([graph, ...slopes]), { columns: [...columns, hole], rows: this.allRows }),
    };
  }

  get floor(): number {
    return this.task.floors[this.weighing];
  }

  /** The mean of the rows' terms. Anything not finite is +∞. */
  loss(model: Model): number {
    return this.measure(model, false).loss;
  }

  linearise(model: Model): Linearised {
    return this.measure(model, true);
  }

  normal({ slopes, residuals }: Linearised): Normal {
    const [n, { rows }] = [slopes.length, this];
    const lengths = Float64Array.from(slopes, ({ column }) => Math.sqrt(dot(column, column, rows))).map((length) =>
      length > 0 && length < Infinity ? length : Infinity,
    );
    const matrix = new Float64Array(n * n);
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < j; k++)
        matrix[j * n + k] = dot(slopes[j].column, slopes[k].column, rows) / lengths[j] / lengths[k] || 0;
      matrix[j * n + j] = 1;
    }
    return { matrix, lengths, pull: lengths.map((length, j) => dot(slopes[j].column, residuals, rows) / length || 0) };
  }

  /** Moves each number from `from` by its part of `step`. */
  move({ outer }: Model, slopes: readonly Slope[], from: readonly number[], step: Float64Array): void {
    for (const [j, { num }] of slopes.entries()) num.value = from[j] + step[j];
    for (const [j, { product, input }] of slopes.entries()) {
      if (input !== undefined && product?.scale.isFree)
        product.scale.value *= Math.exp(-step[j] * this.evaluator.centres[input]);
    }
    for (const [d, { lower, upper }] of this.task.outer?.free.entries() ?? [])
      outer[d].value = clamp(outer[d].value, lower, upper);
  }

  /** In place. It returns the loss, and gives up early once it is clear that it will not come near `rival`. */
  fit(model: Model, steps: number, rival = Infinity): number {
    this.fits++;
    let here = this.linearise(model);
    let { loss } = here;
    for (
      let step = 0, damping = 1e-4;
      step < steps && loss > 1e-4 * this.floor && loss < Infinity && here.slopes.length > 0;
      step++
    ) {
      const { slopes } = here;
      const { matrix, pull, lengths } = this.normal(here);
      const [from, before] = [slopes.map(({ num }) => num.value), loss];
      for (let tries = 0; tries < 7 && !(loss < before); tries++, damping *= 10) {
        const [factored, change] = [matrix.slice(), pull.slice()];
        for (let j = 0; j < slopes.length; j++) factored[j * slopes.length + j] += damping;
        if (!(factor(factored, slopes.length) > 0)) continue;
        solve(factored, change);
        if (tries === 0 && damping < 1e-3 && dot(change, pull, change.length) < 1e-6 * before * this.rows) return loss;
        this.move(
          model,
          slopes,
          from,
          change.map((value, j) => value / lengths[j]),
        );
        here = this.measure(model, tries === 0);
        loss = here.loss;
      }
      if (!(loss < before)) {
        for (const [j, { num }] of slopes.entries()) num.value = from[j];
        return before;
      }
      damping = Math.max(1e-13, damping / 100);
      if (loss > before * (1 - 1e-4) || (step > 2 && loss * (loss / before) ** (steps - step) > rival)) break;
      if (here.slopes.length === 0) here = this.linearise(model);
    }
    return loss;
  }

  private measure(model: Model, withSlopes: boolean): Linearised {
    const { evaluator, rows, around } = this;
    const { measured, corner } = this.task;
    const weights = this.task.weights[this.weighing];
    evaluator.reset(rows);
    const root = evaluator.forward(model.root);
    const [computed, ...outerSlopes] = around ? this.throughHole(around, root.value, model.outer) : [root.value];
    const [residuals, slope] = [evaluator.take(), evaluator.take()];
    let sum = 0;
    for (let i = 0; i < rows; i++) {
      const residual = (measured[i] - computed[i]) * weights[i];
      // Iteratively reweighted least squares.
      const size = corner === null ? 1 : Math.sqrt(1 + (residual / corner) ** 2);
      const weight = corner === null ? 1 : 1 / Math.sqrt(size);
      sum += corner === null ? residual * residual : (2 * residual * residual) / (1 + size);
      residuals[i] = residual * weight;
      slope[i] = weights[i] * weight;
    }
    const slopes: Slope[] = [];
    if (withSlopes && sum < Infinity) {
      for (const column of outerSlopes) for (let i = 0; i < rows; i++) column[i] *= slope[i];
      for (const [d, num] of model.outer.entries()) slopes.push({ num, column: outerSlopes[d] });
      evaluator.backward(root, outerSlopes.at(-1) ?? slope, slopes);
    }
    return { root, residuals, slopes, loss: sum < Infinity ? sum / rows : Infinity };
  }

  /** The formula's values, its slopes in its own parameters, and last its slope in the hole. */
  private throughHole(
    { tape, hole }: NonNullable<FormFitter['around']>,
    values: Float64Array,
    outer: readonly Num[],
  ): Float64Array[] {
    hole.set(values);
    tape.renew(this.rows);
    const results = tape.outputs.map(() => this.evaluator.take());
    tape.run([...outer.map(({ value }) => value), 0], (first, count) => {
      for (const [k, output] of tape.outputs.entries()) results[k].set(output.subarray(0, count), first);
    });
    return results;
  }
}
