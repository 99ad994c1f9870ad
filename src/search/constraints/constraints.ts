// What `--subject-to` asks of a point, in float64.
import { gradient } from '../../../kernels/graph/derivative.js';
import { type Expr, postorder } from '../../../kernels/graph/graph.js';
import { Tape } from '../../../kernels/graph/tape.js';
import type { Condition, Constraint } from '../../model/constraints.js';
import { isWhole, type Parameter } from '../../model/parameters.js';
import { project } from './projection.js';

export interface ConstraintReport {
  readonly constraint: string;
  /** By how much it is broken, in its own units: 0 where it holds, and ∞ where it is not defined. */
  readonly violation: number;
  /** Its two sides. Of a chain such as `0 < a < 1`, they are those of the comparison that is nearest to failing. */
  readonly left: number;
  readonly right: number;
  /** By how much the sides may differ the wrong way. */
  readonly tolerance: number;
}

/** A condition holds where changing the values, or its sides, by this share of themselves could make it exact. */
const ROUNDING = 1e-12;
/** A slope counts only if it lasts for a step of this share of the values. At a pole it does not. */
const SECANT_STEP = 1e-6;
/** An excess below this share of the sides is no pole, and needs no such step. */
const SURELY_SMALL = 1e-9;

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
  readonly equalities: readonly number[];
  private readonly sides: (point: ArrayLike<number>) => Float64Array;
  /** The same with a result of its own, for use while that of `excesses` is being read. */
  private readonly excessesAside: (point: ArrayLike<number>) => Float64Array;
  /** By condition: its parameters that are no whole numbers. */
  private readonly continuous: number[][] = [];
  private readonly gradients: (((point: ArrayLike<number>) => Float64Array) | undefined)[] = [];

  constructor(
    private readonly constraints: readonly Constraint[],
    readonly free: readonly Parameter[],
  ) {
    this.conditions = constraints.flatMap(({ conditions }) => conditions);
    this.excesses = evaluator(this.conditions.map(({ excess }) => excess));
    this.excessesAside = evaluator(this.conditions.map(({ excess }) => excess));
    this.sides = evaluator(this.conditions.flatMap(({ left, right }) => [left, right]));
    this.equalities = [...this.conditions.keys()].filter((k) => this.conditions[k].relation === '=');
  }

  slopes(condition: number, point: ArrayLike<number>): Float64Array {
    this.gradients[condition] ??= evaluator(gradient(this.conditions[condition].excess, this.free.length));
    return this.gradients[condition](point);
  }

  /** How much of a condition's excess is owed to the rounding of the values, to first order. */
  tolerance(condition: number, point: ArrayLike<number>): number {
    const slopes = this.slopes(condition, point);
    let size = 0;
    for (let d = 0; d < slopes.length; d++) size += Math.abs(slopes[d] * point[d]) || 0;
    return size < Infinity ? ROUNDING * size : 0;
  }

  /**
   * The sum over the constraints. It is 0 exactly where the point is feasible. While a search goes on, an inequality that
   * some parameter could still meet exactly is given no room for rounding, so the search does not settle in that room.
   */
  violation(point: ArrayLike<number>): number {
    const excesses = this.excesses(point);
    let sum = 0;
    for (let k = 0; k < excesses.length; k++) sum += this.violationOf(k, excesses[k], point, true);
    return sum;
  }

  /** The point that stands for this one. Chance never meets an equality, so each point is first moved onto them. */
  settle(point: readonly number[]): readonly number[] {
    return this.equalities.length === 0 ? point : project(this, point, false);
  }

  report(point: readonly number[]): ConstraintReport[] {
    const excesses = this.excesses(point);
    let first = 0;
    return this.constraints.map(({ text, conditions }) => {
      const own = conditions.map((_, at) => first + at);
      first += own.length;
      const tightest = own.reduce((worst, k) => (excesses[k] <= excesses[worst] ? worst : k));
      const [left, right] = this.sides(point).subarray(2 * tightest);
      const violation = own.reduce((sum, k) => sum + this.violationOf(k, excesses[k], point, false), 0);
      const tolerance = Math.max(this.conditions[tightest].allowance, this.roundingOf(tightest, point));
      return { constraint: text, violation, left, right, tolerance };
    });
  }

  private violationOf(k: number, excess: number, point: ArrayLike<number>, isSearching: boolean): number {
    if (Number.isNaN(excess)) return Infinity;
    const { relation, allowance } = this.conditions[k];
    const size = relation === '=' ? Math.abs(excess) : excess;
    if (relation === '<' && allowance === 0) return size < 0 ? 0 : size || Number.MIN_VALUE;
    if (size <= allowance) return 0;
    if (relation !== '=' && isSearching && this.canBeLowered(k, point)) return size;
    return this.isRounding(k, size, point) ? 0 : size;
  }

  /** Whether a parameter of the condition is free to move the right way. */
  private canBeLowered(k: number, point: ArrayLike<number>): boolean {
    this.continuous[k] ??= parametersIn(this.conditions[k].excess).filter((d) => !isWhole(this.free[d]));
    const own = this.continuous[k];
    if (own.every((d) => point[d] > this.free[d].lower && point[d] < this.free[d].upper)) return own.length > 0;
    const slopes = this.slopes(k, point);
    return own.some((d) =>
      slopes[d] > 0 ? point[d] > this.free[d].lower : slopes[d] < 0 && point[d] < this.free[d].upper,
    );
  }

  private isRounding(k: number, size: number, point: ArrayLike<number>): boolean {
    const sides = this.sizeOfSides(k, point);
    if (size <= ROUNDING * sides) return true;
    if (!(size <= this.tolerance(k, point))) return false;
    return size <= SURELY_SMALL * sides || size <= this.roundingOf(k, point);
  }

  private sizeOfSides(k: number, point: ArrayLike<number>): number {
    const sides = this.sides(point);
    const size = Math.max(Math.abs(sides[2 * k]), Math.abs(sides[2 * k + 1]));
    return size < Infinity ? size : 0;
  }

  private roundingOf(k: number, point: ArrayLike<number>): number {
    const slopes = this.slopes(k, point).slice();
    const excessAfter = (step: number): number =>
      this.excessesAside(Array.from(point, (value, d) => value + step * Math.abs(value) * Math.sign(slopes[d] || 0)))[
        k
      ];
    const here = excessAfter(0);
    const changes = [SECANT_STEP, -SECANT_STEP].map((step) => Math.abs(excessAfter(step) - here) || 0);
    const lasting = (ROUNDING * Math.max(...changes)) / SECANT_STEP;
    return Math.max(ROUNDING * this.sizeOfSides(k, point), Math.min(this.tolerance(k, point), 2 * lasting));
  }
}

const parametersIn = (graph: Expr): number[] =>
  postorder([graph]).flatMap(({ op, value }) => (op === 'parameter' ? [value] : []));
