// What `--subject-to` asks of a point, in float64.
import { gradient } from '../../../kernels/graph/derivative.js';
import type { Expr } from '../../../kernels/graph/graph.js';
import { Tape } from '../../../kernels/graph/tape.js';
import type { Condition, Constraint } from '../../model/constraints.js';
import type { Parameter } from '../../model/parameters.js';
import { project } from './projection.js';

export interface ConstraintReport {
  readonly constraint: string;
  /** By how much it is broken, in its own units: 0 where it holds, and ∞ where it is not defined. */
  readonly violation: number;
}

/** An equality holds where changing the values by this share of themselves could make it exact. */
const EQUALITY_TOLERANCE = 1e-12;

/** Graphs as one function of a point. Its result is overwritten by the next call. */
function evaluator(roots: readonly Expr[]): (point: ArrayLike<number>) => Float64Array {
  const tape = new Tape(roots, { columns: [], rows: 1 });
  const values = new Float64Array(roots.length);
  const collect = (): void => {
    for (let i = 0; i < values.length; i++) values[i] = tape.outputs[i][0];
  };
  return (point) => {
    tape.run(point, collect);
    return values;
  };
}

export class Constraints {
  readonly conditions: readonly Condition[];
  readonly excesses: (point: ArrayLike<number>) => Float64Array;
  private readonly equalities: readonly number[];
  private readonly gradients: (((point: ArrayLike<number>) => Float64Array) | undefined)[] = [];

  constructor(
    private readonly constraints: readonly Constraint[],
    readonly free: readonly Parameter[],
  ) {
    this.conditions = constraints.flatMap(({ conditions }) => conditions);
    this.excesses = evaluator(this.conditions.map(({ excess }) => excess));
    this.equalities = [...this.conditions.keys()].filter((k) => this.conditions[k].relation === '=');
  }

  slopes(condition: number, point: ArrayLike<number>): Float64Array {
    this.gradients[condition] ??= evaluator(gradient(this.conditions[condition].excess, this.free.length));
    return this.gradients[condition](point);
  }

  /** How much of a condition's excess is owed to rounding. */
  tolerance(condition: number, point: ArrayLike<number>): number {
    const slopes = this.slopes(condition, point);
    let size = 0;
    for (let d = 0; d < slopes.length; d++) size += Math.abs(slopes[d] * point[d]) || 0;
    return size < Infinity ? EQUALITY_TOLERANCE * size : 0;
  }

  /** The sum over the constraints. It is 0 exactly where the point is feasible. */
  violation(point: ArrayLike<number>): number {
    const excesses = this.excesses(point);
    let sum = 0;
    for (let k = 0; k < excesses.length; k++) sum += this.violationOf(k, excesses[k], point);
    return sum;
  }

  /** The point that stands for this one. Chance never meets an equality, so each point is first moved onto them. */
  settle(point: readonly number[]): readonly number[] {
    return this.equalities.length === 0 ? point : project(this, point, false);
  }

  report(point: readonly number[]): ConstraintReport[] {
    const excesses = this.excesses(point);
    let k = 0;
    return this.constraints.map(({ text, conditions }) => ({
      constraint: text,
      violation: conditions.reduce((sum) => sum + this.violationOf(k, excesses[k++], point), 0),
    }));
  }

  private violationOf(condition: number, excess: number, point: ArrayLike<number>): number {
    if (Number.isNaN(excess)) return Infinity;
    const { relation } = this.conditions[condition];
    if (relation === '=') return Math.abs(excess) <= this.tolerance(condition, point) ? 0 : Math.abs(excess);
    return excess === 0 && relation === '<' ? Number.MIN_VALUE : Math.max(0, excess);
  }
}
