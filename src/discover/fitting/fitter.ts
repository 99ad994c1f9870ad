// Fits the free numbers of a form by Levenberg and Marquardt's method.

import { gradient } from '../../../kernels/graph/derivative.js';
import { add, parameter, rewrite } from '../../../kernels/graph/graph.js';
import { simplifyAll } from '../../../kernels/graph/simplify.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { clamp } from '../../numerics/clamp.js';
import { DenseNormalEquations, type NormalEquations } from '../../numerics/least-squares/normal-equations.js';
import type { LeastSquaresProblem } from '../../numerics/least-squares/problem.js';
import type { DampingSchedule } from '../../numerics/least-squares/searches.js';
import { levenbergMarquardt } from '../../numerics/least-squares/solver.js';
import { type Form, free, type Product, type Scalar } from '../form/form.js';
import { Evaluator, type ProductValues, type Slope } from '../form/values.js';
import { QUICK_ROWS, type Surround, type Task } from '../task.js';

export interface Fitted {
  readonly form: Form;
  readonly loss: number;
}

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

/** Forms are only compared here, which needs few digits. The front is polished afterwards. */
const TOLERANCES = { tolerance: 1e-4, expectedTolerance: 1e-6 };
/** A loss this far below the rounding of the data cannot be told from 0. */
const EXACT_SHARE_OF_FLOOR = 1e-4;

/** The formula around a hole: its value, its slopes in its own parameters, and last its slope in the hole. */
class SurroundTape {
  private readonly hole: Float64Array;
  private readonly tape: Tape;

  constructor({ graph, columns, start }: Surround, rows: number) {
    // The slope in a number that is added to the hole, and is 0, is the slope in the hole.
    const nudge = parameter(start.length);
    const nudged = rewrite(graph, (node) =>
      node.op === 'column' && node.value === columns.length ? add(node, nudge) : node,
    );
    this.hole = new Float64Array(rows);
    this.tape = new Tape(simplifyAll([graph, ...gradient(nudged, start.length + 1)]), {
      columns: [...columns, this.hole],
      rows,
    });
  }

  run(holeValues: Float64Array, outer: readonly Scalar[], evaluator: Evaluator): Float64Array[] {
    const { tape } = this;
    this.hole.set(holeValues);
    tape.renew(evaluator.rows);
    const results = tape.outputs.map(() => evaluator.borrow());
    tape.run([...outer.map(({ value }) => value), 0], (first, count) => {
      for (const [k, output] of tape.outputs.entries()) results[k].set(output.subarray(0, count), first);
    });
    return results;
  }
}

export const valuesOf = (slopes: readonly Slope[]): Float64Array =>
  Float64Array.from(slopes, ({ scalar }) => scalar.value);

function assign(slopes: readonly Slope[], values: Float64Array): void {
  for (let j = 0; j < slopes.length; j++) slopes[j].scalar.value = values[j];
}

export class FormFitter {
  readonly evaluator: Evaluator;
  readonly allRows: number;
  readonly quickRows: number;
  /** Which of the task's weights count. */
  weighing = 0;
  /** How many of the task's rows count. */
  rows: number;
  /** Forms fitted so far. */
  fits = 0;
  private readonly surround: SurroundTape | undefined;
  private readonly equations = new DenseNormalEquations();

  constructor(readonly task: Task) {
    this.allRows = task.measured.length;
    this.quickRows = Math.min(QUICK_ROWS, this.allRows);
    this.rows = this.allRows;
    this.evaluator = new Evaluator(task.inputs, this.allRows);
    this.surround = task.outer ? new SurroundTape(task.outer, this.allRows) : undefined;
  }

  get floor(): number {
    return this.task.floors[this.weighing];
  }

  /** With the parameters around the hole at their start. */
  formOf(root: Product): Form {
    return { root, outer: this.task.outer?.start.map(free) ?? [] };
  }

  /** The mean of the rows' terms. Anything not finite is +∞. */
  loss(form: Form): number {
    return this.measure(form, false).loss;
  }

  linearise(form: Form): Linearised {
    return this.measure(form, true);
  }

  /** They are lent until the next call. */
  normalEquations({ slopes, residuals }: Linearised): NormalEquations {
    const equations = this.equations.set(
      slopes.map(({ column }) => column),
      residuals,
      this.rows,
    );
    // The solver's residuals are computed less measured.
    for (let j = 0; j < slopes.length; j++) equations.gradient[j] *= -1;
    return equations;
  }

  /** Moves each number from `from` by its part of `step`. A scale makes up for its exponents, which turn about the data. */
  move({ outer }: Form, slopes: readonly Slope[], from: Float64Array, step: Float64Array): void {
    for (const [j, { scalar }] of slopes.entries()) scalar.value = from[j] + step[j];
    for (const [j, { product, input }] of slopes.entries()) {
      if (input === undefined || !product?.scale.isFree) continue;
      product.scale.value *= Math.exp(-step[j] * this.evaluator.centres[input]);
    }
    for (const [d, { lower, upper }] of this.task.outer?.free.entries() ?? []) {
      outer[d].value = clamp(outer[d].value, lower, upper);
    }
  }

  /** In place. It returns the loss, and gives up early once it is clear that it will not come near `rival`. */
  fit(form: Form, steps: number, rival = Infinity): number {
    const { rows } = this;
    this.fits++;
    let latest = this.linearise(form);
    const { slopes } = latest;
    const problem: LeastSquaresProblem<NormalEquations> = {
      loss: (point, isPromising) => {
        assign(slopes, point);
        latest = this.measure(form, isPromising);
        return latest.loss * rows;
      },
      linearise: () => this.normalEquations(latest.slopes.length > 0 ? latest : this.linearise(form)),
      move: (from, step, into) => {
        this.move(form, slopes, from, step);
        for (let j = 0; j < slopes.length; j++) into[j] = slopes[j].scalar.value;
      },
    };
    const rules = { ...TOLERANCES, steps, target: EXACT_SHARE_OF_FLOOR * this.floor * rows, rival: rival * rows };
    const point = valuesOf(slopes);
    const solver = levenbergMarquardt(problem, HASTY_DAMPING);
    solver.start(point, point.length, latest.loss * rows);
    while (solver.step(rules));
    assign(slopes, point);
    return solver.loss / rows;
  }

  fitted(form: Form, steps: number, rival = Infinity): Fitted {
    return { form, loss: this.fit(form, steps, rival) };
  }

  private measure(form: Form, withSlopes: boolean): Linearised {
    const { evaluator, rows } = this;
    const { measured, corner } = this.task;
    const weights = this.task.weights[this.weighing];
    const root = evaluator.evaluate(form.root, rows);
    const [computed, ...outerSlopes] = this.surround?.run(root.value, form.outer, evaluator) ?? [root.value];
    const residuals = evaluator.borrow();
    const rowWeights = evaluator.borrow();
    let sum = 0;
    for (let i = 0; i < rows; i++) {
      const residual = (measured[i] - computed[i]) * weights[i];
      // With a corner this is the soft L1 loss, by iteratively reweighted least squares.
      const excess = corner === null ? 1 : Math.sqrt(1 + (residual / corner) ** 2);
      const reweighting = corner === null ? 1 : 1 / Math.sqrt(excess);
      sum += (2 * residual * residual) / (1 + excess);
      residuals[i] = residual * reweighting;
      rowWeights[i] = weights[i] * reweighting;
    }
    const slopes: Slope[] = [];
    if (withSlopes && sum < Infinity) {
      for (const column of outerSlopes) for (let i = 0; i < rows; i++) column[i] *= rowWeights[i];
      for (const [d, scalar] of form.outer.entries()) slopes.push({ scalar, column: outerSlopes[d] });
      evaluator.backward(root, outerSlopes.at(-1) ?? rowWeights, slopes);
    }
    return { root, residuals, slopes, loss: sum < Infinity ? sum / rows : Infinity };
  }
}
