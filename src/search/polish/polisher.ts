// The polish: a local search in float64, with exact derivatives. It is Levenberg–Marquardt in a box, followed by
// Gauss–Newton steps by QR where the normal equations have lost their digits. A loss with corners is approached through
// ever less rounded versions of itself.
import { postorder } from '../../../kernels/graph/graph.js';
import type { LossFunction } from '../../../kernels/graph/interpret.js';
import { lossOf, termCount } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import type { AugmentedJacobian } from '../../numerics/least-squares/descents.js';
import {
  gaussNewton,
  type LevenbergMarquardt,
  levenbergMarquardt,
  type Solver,
} from '../../numerics/least-squares/solver.js';
import { LeastSquares } from '../../numerics/linear/qr.js';
import { dot } from '../../numerics/linear/vectors.js';
import { Constraints } from '../constraints/constraints.js';
import { project } from '../constraints/projection.js';
import { linearParameters } from './linear.js';
import { Penalty } from './penalty.js';
import { Allowance, NormalProblem, triangularProblem } from './problems.js';
import { Projection } from './projection.js';
import { Surface } from './surface.js';

export interface Candidate {
  /** The values of the free parameters. */
  readonly point: readonly number[];
  /** Scaled, in float64. */
  readonly loss: number;
}

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

interface Plan {
  /** For Levenberg–Marquardt. */
  readonly steps: number;
  readonly tolerance: number;
  readonly patience: number;
  /** The most steps by QR. */
  readonly refinements: number;
  /** The rounding of the corners at first and at last, as shares of a typical row's term. */
  readonly firstWidth: number;
  readonly lastWidth: number;
  /** The most descents by which constraints are approached. */
  readonly rounds: number;
}

// biome-ignore format: a table
const PLANS = {
  /** Good to about six digits of the loss. It gives up on a long valley. */
  quick: { steps: 60, tolerance: 1e-8, patience: 2, refinements: 4, firstWidth: 0.1, lastWidth: 1e-6, rounds: 10 },
  /** It does not give up. */
  close: { steps: 600, tolerance: 1e-10, patience: 2, refinements: 20, firstWidth: 1e-2, lastWidth: 1e-8, rounds: 20 },
  /** To the last digits. */
  full: { steps: 3000, tolerance: 1e-14, patience: 2, refinements: 40, firstWidth: 1e-3, lastWidth: 1e-12, rounds: 30 },
} as const satisfies Record<string, Plan>;
export type Thoroughness = keyof typeof PLANS;

/** With a smaller pivot, the normal equations have lost most of their digits. */
const ILL_CONDITIONED = 1e-10;
/** A linear problem takes more steps than these only by creeping through lost digits, which one step by QR recovers. */
const LINEAR_STEPS = 10;
/** A result that is this many times worse than its rival is not worth the steps by QR. */
const HOPELESS_RATIO = 2;
/** Passes over the rows by which the constraints are weighed. */
const PASSES_OF_PENALTY = 2;
const REFINEMENT_TOLERANCE = 1e-12;
const TRIALS_PER_REFINEMENT = 6;
/** Each rounding of the corners is this many times narrower than the last. More needs fewer stages, and harder ones. */
const NARROWING = 8;
/** A stage gets this share of the steps, and need only be exact to this share of its rounding. */
const STEPS_PER_STAGE = 1 / 3;
const TOLERANCE_PER_WIDTH = 1e-3;
/** Beside its rounding, a stage's loss may be this share above the final one. */
const STAGE_SLACK = 0.01;

/** A polish of such a problem may take a second or more. The count is of operations in one pass over the rows. */
const LONG_PASS = 1e7;

export function operationsPerPass({ rows, model, free }: Regression): number {
  return rows * (postorder([model]).length + free.length ** 2 / 2);
}

export const isLongToPolish = (problem: Regression): boolean => operationsPerPass(problem) > LONG_PASS;

export class Polisher {
  readonly surface: Surface;
  /** The bounds within which it works now. */
  readonly box: Allowance;
  /** The parameters in which the model is linear. */
  readonly linear: readonly number[];
  readonly lossAt: LossFunction = (point) => this.surface.loss(point);
  readonly constraints: Constraints | undefined;
  private readonly projection: Projection | undefined;
  private readonly marquardt: LevenbergMarquardt;
  private readonly byQr: Solver<AugmentedJacobian>;
  private isUnbounded = false;

  constructor(readonly problem: Regression) {
    const surface = new Surface(problem);
    this.surface = surface;
    this.box = new Allowance(surface);
    this.bound(problem.free);
    this.linear = linearParameters(problem);
    this.constraints = problem.constraints?.length ? new Constraints(problem.constraints, problem.free) : undefined;
    this.projection = this.linear.length > 0 ? new Projection(surface, this.linear) : undefined;
    const projects = this.projection && lossOf(problem.loss).isLeastSquares;
    const toLinearBest = projects ? (point: Float64Array): void => void this.project(point) : undefined;
    this.marquardt = levenbergMarquardt(new NormalProblem(surface, this.box, toLinearBest));
    this.byQr = gaussNewton(triangularProblem(surface, this.box), TRIALS_PER_REFINEMENT);
  }

  /** Passes over the rows so far, with or without derivatives. */
  get evaluations(): number {
    return this.surface.evaluations;
  }

  bound(bounds: readonly Bounds[]): void {
    for (let j = 0; j < bounds.length; j++) {
      this.box.lower[j] = bounds[j].lower;
      this.box.upper[j] = bounds[j].upper;
    }
  }

  /** Whether a point lies within the present bounds, and meets the constraints. */
  allows(point: Float64Array): boolean {
    const { lower, upper } = this.box;
    return point.every((value, d) => value >= lower[d] && value <= upper[d]) && !this.constraints?.violation(point);
  }

  /** Does some work while these parameters stay as they are in `point`. */
  holding<Result>(held: readonly number[], point: Float64Array, work: () => Result): Result {
    const hold = (end: number, d: number): number => (held.includes(d) ? point[d] : end);
    return this.within(this.box.lower.map(hold), this.box.upper.map(hold), work);
  }

  /** Does some work with no bounds and no constraints. */
  unbounded<Result>(work: () => Result): Result {
    const { n } = this.surface;
    this.isUnbounded = true;
    const result = this.within(new Float64Array(n).fill(-Infinity), new Float64Array(n).fill(Infinity), work);
    this.isUnbounded = false;
    return result;
  }

  /** Moves a point onto the constraints that it breaks, in place. False if it still breaks one. */
  repair(point: Float64Array): boolean {
    const { constraints, box } = this;
    if (!constraints?.violation(point)) return true;
    const free = constraints.free.map((bounds, d) => ({ ...bounds, lower: box.lower[d], upper: box.upper[d] }));
    point.set(project(constraints, Array.from(point), true, free));
    return constraints.violation(point) === 0;
  }

  /**
   * Never worse than a feasible `start`. It gives up early once it is clear that it will not come near `rival`.
   * It takes at least one evaluation, and no more than `budget`.
   */
  polish(
    start: readonly number[],
    thoroughness: Thoroughness,
    rival = Infinity,
    bounds: readonly Bounds[] = this.problem.free,
    budget = Infinity,
  ): Candidate {
    const point = Float64Array.from(start);
    this.bound(bounds);
    const loss = this.improve(point, thoroughness, rival, budget);
    return { point: Array.from(point), loss };
  }

  /** The same in place, within the present bounds. Returns the loss. */
  improve(point: Float64Array, thoroughness: Thoroughness, rival = Infinity, budget = Infinity): number {
    const plan = PLANS[thoroughness];
    this.box.limit = this.evaluations + budget;
    if (!this.constraints || this.isUnbounded) return this.descend(point, plan, rival);
    return this.descendWithin(this.constraints, point, plan);
  }

  /** Sets the linear parameters by least squares, within the bounds. Returns the sum of squares there. */
  project(point: Float64Array): number {
    return this.projection ? this.projection.project(point, this.box) : this.surface.loss(point);
  }

  private within<Result>(lower: Float64Array, upper: Float64Array, work: () => Result): Result {
    const { box } = this;
    const before = { lower: box.lower.slice(), upper: box.upper.slice() };
    box.lower.set(lower);
    box.upper.set(upper);
    const result = work();
    box.lower.set(before.lower);
    box.upper.set(before.upper);
    return result;
  }

  private descend(point: Float64Array, plan: Plan, rival: number): number {
    if (lossOf(this.problem.loss).hasCorners) return this.roundCorners(point, plan, rival);
    const loss = this.marquardt.minimise(point, this.isLinear() ? { ...plan, steps: LINEAR_STEPS } : plan);
    if (!(Math.abs(loss) < Infinity)) return Infinity;
    return loss < HOPELESS_RATIO * rival && this.isIllConditioned() ? this.refine(point, loss, plan) : loss;
  }

  /** It ends at a feasible point, or gives +∞. */
  private descendWithin(constraints: Constraints, point: Float64Array, plan: Plan): number {
    const { surface, box } = this;
    const startLoss = this.repair(point) ? surface.loss(point) : Infinity;
    const trial = point.slice();
    // One evaluation is kept back, to score where the descents end.
    const limit = box.limit - 1;
    box.limit = limit;
    if (!box.allows(PASSES_OF_PENALTY + 1)) return startLoss;
    const penalty = new Penalty(constraints, trial, this.curvaturesAt(trial));
    surface.penalty = penalty;
    for (let round = 0; round < plan.rounds && box.allows(1); round++) {
      const loss = this.descend(trial, plan, Infinity);
      box.limit = limit;
      if (loss === Infinity || !(penalty.tighten(trial) > plan.tolerance * loss)) break;
    }
    surface.penalty = undefined;
    const loss = this.repair(trial) ? surface.loss(trial) : Infinity;
    if (loss < startLoss) point.set(trial);
    return Math.min(loss, startLoss);
  }

  /** Those of least squares, brought to the size of this loss. */
  private curvaturesAt(point: Float64Array): number[] {
    const squares = this.surface.triangular(point, false).map((column) => dot(column, column));
    const factor = this.surface.loss(point) / (squares.pop() as number);
    return squares.map((curvature) => (factor > 0 && factor < Infinity ? factor * curvature : curvature));
  }

  /** Least squares that is linear in every parameter, with no wall to meet. */
  private isLinear(): boolean {
    const { problem, linear, box } = this;
    if (this.surface.penalty || linear.length < problem.free.length || !lossOf(problem.loss).isLeastSquares)
      return false;
    return linear.every((j) => box.lower[j] === -Infinity && box.upper[j] === Infinity);
  }

  /** Where Levenberg–Marquardt has ended. */
  private isIllConditioned(): boolean {
    return this.marquardt.prepare() && this.marquardt.descent.smallestPivot() < ILL_CONDITIONED;
  }

  private refine(point: Float64Array, loss: number, { refinements }: Plan): number {
    const { byQr } = this;
    const rules = { steps: refinements, tolerance: REFINEMENT_TOLERANCE };
    byQr.start(point, point.length, loss);
    while (byQr.step(rules));
    return byQr.loss;
  }

  private roundCorners(best: Float64Array, plan: Plan, rival: number): number {
    const { surface, box, marquardt } = this;
    const isFull = plan === PLANS.full;
    const point = best.slice();
    let lowest = surface.loss(best);
    // One evaluation is kept back, to score where a stage ends.
    box.limit--;
    const refines = isFull && box.allows(1) && this.hasWeakColumn(best);
    for (let width = plan.firstWidth; width >= plan.lastWidth; width /= NARROWING) {
      if (!(lowest > 0 && lowest < Infinity) || !box.allows(1)) break;
      surface.width = (width * lowest) / termCount(this.problem.loss, surface.rows);
      const tolerance = isFull ? plan.tolerance : Math.max(plan.tolerance, TOLERANCE_PER_WIDTH * width);
      const smooth = marquardt.minimise(point, { ...plan, steps: STEPS_PER_STAGE * plan.steps, tolerance });
      if (refines) this.refine(point, smooth, plan);
      const loss = surface.loss(point);
      if (loss < lowest) best.set(point);
      lowest = Math.min(lowest, loss);
      if (lowest > rival * (1 + STAGE_SLACK + width)) break;
    }
    return lowest;
  }

  private hasWeakColumn(point: Float64Array): boolean {
    const { weakest } = new LeastSquares(this.surface.triangular(point, false), [...point.keys()]);
    return weakest ** 2 < ILL_CONDITIONED;
  }
}
