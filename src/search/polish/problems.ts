// A surface as the least-squares solvers see it. Whole numbers stay as they are.
import { shouldStop } from '../../../kernels/graph/heed.js';
import { isWhole } from '../../model/parameters.js';
import type { AugmentedJacobian } from '../../numerics/least-squares/descents.js';
import type { NormalEquations } from '../../numerics/least-squares/normal-equations.js';
import type { LeastSquaresProblem } from '../../numerics/least-squares/problem.js';
import { Quadratic } from './quadratic.js';
import type { Surface } from './surface.js';

/** Roughly the arithmetic for one parameter on one row, by which the clock is read. */
const OPERATIONS_PER_DERIVATIVE = 30;

/** What a polish may do. The polisher changes it from one start to the next. */
export class Allowance {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The surface's count of evaluations may reach this. */
  limit = Infinity;

  constructor(private readonly surface: Surface) {
    this.lower = new Float64Array(surface.n);
    this.upper = new Float64Array(surface.n);
  }

  allows(passes: number): boolean {
    const { evaluations, rows, n } = this.surface;
    return evaluations + passes <= this.limit && !shouldStop(passes * rows * n * OPERATIONS_PER_DERIVATIVE);
  }
}

const wholeNumbersOf = ({ problem }: Surface): number[] =>
  [...problem.free.keys()].filter((j) => isWhole(problem.free[j]));

/** For Levenberg–Marquardt, on the normal equations. */
export class NormalProblem implements LeastSquaresProblem<NormalEquations> {
  /** The linearisation that the solver has now. */
  here: Quadratic;
  private spare: Quadratic;
  /** Whether `spare` is the linearisation at the point that was scored last. */
  private isSpareReady = false;
  private readonly wholeNumbers: readonly number[];

  constructor(
    private readonly surface: Surface,
    readonly box: Allowance,
    readonly project: ((trial: Float64Array) => void) | undefined,
  ) {
    this.here = new Quadratic(surface.n);
    this.spare = new Quadratic(surface.n);
    this.wholeNumbers = wholeNumbersOf(surface);
  }

  loss(point: Float64Array, isPromising: boolean): number {
    this.isSpareReady = isPromising && this.surface.isFused;
    if (!this.isSpareReady) return this.surface.smoothLoss(point);
    this.surface.linearise(point, this.spare);
    return this.spare.value;
  }

  linearise(point: Float64Array): NormalEquations {
    const { here, spare } = this;
    if (!this.isSpareReady) this.surface.linearise(point, spare);
    for (const j of this.wholeNumbers) spare.curvatures[j] = 0;
    this.here = spare;
    this.spare = here;
    this.isSpareReady = false;
    return spare;
  }

  mayEvaluate(passes: number): boolean {
    return this.box.allows(passes);
  }

  missedGradient(point: Float64Array, trial: Float64Array, into: Float64Array): void {
    this.surface.missedGradient(point, this.here, trial, into);
  }
}

/** For Gauss–Newton by QR. */
export function triangularProblem(surface: Surface, box: Allowance): LeastSquaresProblem<AugmentedJacobian> {
  const wholeNumbers = wholeNumbersOf(surface);
  return {
    box,
    loss: (point) => surface.smoothLoss(point),
    linearise(point) {
      const factor = surface.triangular(point, true);
      for (const j of wholeNumbers) factor[j].fill(0);
      return factor;
    },
    mayEvaluate: (passes) => box.allows(passes),
  };
}
