// Fits the free numbers of a form by Levenberg and Marquardt's method.

import { gradient } from '../../kernels/graph/derivative.js';
import { add, parameter, rewrite } from '../../kernels/graph/graph.js';
import { simplifyAll } from '../../kernels/graph/simplify.js';
import { Tape } from '../../kernels/graph/tape.js';
import { clamp } from '../numerics/clamp.js';
import { DenseNormalEquations, type NormalEquations } from '../numerics/least-squares/normal-equations.js';
import type { DampingSchedule } from '../numerics/least-squares/searches.js';
import { levenbergMarquardt } from '../numerics/least-squares/solver.js';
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

/** A form is worth only a few trials, so the damping moves in long strides. */
const HASTY_DAMPING: DampingSchedule = {
  first: 1e-4,
  growth: 10,
  escalation: 1,
  decay: 10,
  decayAfterSmallGain: 10,
  least: 1e-13,
  most: Infinity,
  mostFailures: 7,
};

export class FormFitter {
  readonly evaluator: Evaluator;
  readonly allRows: number;
  readonly quickRows: number;
  /** Which of the task's weights count, and on how many of its rows. */
  weighing = 0;
  rows: number;
  /** Forms fitted so far. */
  fits = 0;
  private readonly equations = new DenseNormalEquations();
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

  normal({ slopes, residuals }: Linearised): NormalEquations {
    const equations = this.equations.set(
      slopes.map(({ column }) => column),
      residuals,
      this.rows,
    );
    for (let j = 0; j < slopes.length; j++) equations.gradient[j] *= -1;
    return equations;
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
    const { slopes } = here;
    const point = Float64Array.from(slopes, ({ num }) => num.value);
    const setAll = (values: Float64Array): void => {
      for (const [j, { num }] of slopes.entries()) num.value = values[j];
    };
    const solver = levenbergMarquardt(
      {
        loss: (trial, isPromising) => {
          setAll(trial);
          here = this.measure(model, isPromising);
          return here.loss * this.rows;
        },
        linearise: () => this.normal(here.slopes.length > 0 ? here : this.linearise(model)),
        move: (from, step, into) => {
          this.move(model, slopes, Array.from(from), step);
          for (const [j, { num }] of slopes.entries()) into[j] = num.value;
        },
      },
      HASTY_DAMPING,
    );
    solver.start(point, point.length, here.loss * this.rows);
    const rules = {
      steps,
      tolerance: 1e-4,
      expectedTolerance: 1e-6,
      target: 1e-4 * this.floor * this.rows,
      rival: rival * this.rows,
    };
    while (solver.step(rules));
    setAll(point);
    return solver.loss / this.rows;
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
