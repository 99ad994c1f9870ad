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
import { linearParameters } from './linear.js';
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
}

const PLANS = {
  /** Good to about six digits of the loss. It gives up on a long valley. */
  quick: { steps: 60, tolerance: 1e-8, patience: 2, refinements: 4, firstWidth: 0.1, lastWidth: 1e-6 },
  /** It does not give up. */
  close: { steps: 600, tolerance: 1e-10, patience: 2, refinements: 20, firstWidth: 1e-2, lastWidth: 1e-8 },
  /** To the last digits. */
  full: { steps: 3000, tolerance: 1e-14, patience: 2, refinements: 40, firstWidth: 1e-3, lastWidth: 1e-12 },
} as const satisfies Record<string, Plan>;
export type Thoroughness = keyof typeof PLANS;

/** With a smaller pivot, the normal equations have lost most of their digits. */
const ILL_CONDITIONED = 1e-10;
/** A linear problem takes more steps than these only by creeping through lost digits, which one step by QR recovers. */
const LINEAR_STEPS = 10;
/** A result that is this many times worse than its rival is not worth the steps by QR. */
const HOPELESS_RATIO = 2;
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
  private readonly projection: Projection | undefined;
  private readonly marquardt: LevenbergMarquardt;
  private readonly byQr: Solver<AugmentedJacobian>;

  constructor(readonly problem: Regression) {
    const surface = new Surface(problem);
    this.surface = surface;
    this.box = new Allowance(surface);
    this.bound(problem.free);
    this.linear = linearParameters(problem);
    this.projection = this.linear.length > 0 ? new Projection(surface, this.linear) : undefined;
    const projects = this.projection && lossOf(problem.loss).isLeastSquares;
    const project = projects ? (point: Float64Array): void => void this.project(point) : undefined;
    this.marquardt = levenbergMarquardt(new NormalProblem(surface, this.box, project));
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

  /**
   * Never worse than `start`. It gives up early once it is clear that it will not come near `rival`.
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
    if (lossOf(this.problem.loss).hasCorners) return this.roundCorners(point, plan, rival);
    const loss = this.marquardt.minimise(point, this.isLinear() ? { ...plan, steps: LINEAR_STEPS } : plan);
    if (!(Math.abs(loss) < Infinity)) return Infinity;
    return loss < HOPELESS_RATIO * rival && this.isIllConditioned() ? this.refine(point, loss, plan) : loss;
  }

  /** Sets the linear parameters by least squares, within the bounds. Returns the sum of squares there. */
  project(point: Float64Array): number {
    return this.projection ? this.projection.project(point, this.box) : this.surface.loss(point);
  }

  /** Least squares that is linear in every parameter, with no wall to meet. */
  private isLinear(): boolean {
    const { problem, linear, box } = this;
    if (linear.length < problem.free.length || !lossOf(problem.loss).isLeastSquares) return false;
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
