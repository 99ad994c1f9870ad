// Nonlinear least squares in a box. A solver is a descent, which turns a local model of the loss into a step, and a
// search, which says how strongly to damp that step. The loop here joins them, and accepts any trial that lowers the loss.
// Where the problem can say what the linear model missed, a trial that fails is first given a second-order correction,
// which lets it follow a narrow, curved valley.

import { clamp } from '../clamp.js';
import { type AugmentedJacobian, DampedNewtonDescent, type Descent, GaussNewtonDescent } from './descents.js';
import type { NormalEquations } from './normal-equations.js';
import type { LeastSquaresProblem } from './problem.js';
import { AdaptiveDamping, Backtracking, type DampingSchedule, PATIENT_DAMPING, type Search } from './searches.js';

export interface StoppingRules {
  readonly steps: number;
  /** A gain below this share of the loss is small. */
  readonly tolerance: number;
  /** It stops after so many small gains in a row. The default is 1. */
  readonly patience?: number;
  /** It stops without a trial when an undamped step expects less than this share. The default is `tolerance`. */
  readonly expectedTolerance?: number;
  /** A loss this low is good enough. The default is 0. */
  readonly target?: number;
  /** It gives up when the steps that are left, at the pace of the last one, would not bring the loss down to this. */
  readonly rival?: number;
}

/** A gain below this share of the loss is lost in its rounding. */
const UNMEASURABLE_GAIN = 1e-17;
/** The first steps are damped, so their pace says little about how low the loss will go. */
const STEPS_BEFORE_PACE_COUNTS = 3;
/** Passes over the rows: the missed gradient, the projection and the loss. */
const PASSES_OF_CORRECTION = 3;

/** One solver serves any number of starts, of any sizes. It allocates only when a point is longer than any before. */
export class Solver<Model, ItsDescent extends Descent<Model> = Descent<Model>> {
  /** The loss at the point so far. */
  loss = Infinity;
  private point: Float64Array = new Float64Array(0);
  private n = 0;
  private trial = new Float64Array(0);
  private direction = new Float64Array(0);
  private damping = 0;
  private steps = 0;
  private smallGains = 0;
  /** Whether the last step succeeded at its first trial, which makes the next one likely to. */
  private isConfident = true;
  /** Whether the descent has the model at `point`. */
  private isPrepared = false;

  constructor(
    private readonly problem: LeastSquaresProblem<Model>,
    readonly descent: ItsDescent,
    private readonly search: Search,
  ) {}

  /** Moves the first `n` entries of `point` downhill, in place, and returns the loss there. */
  minimise(point: Float64Array, rules: StoppingRules, n = point.length): number {
    this.start(point, n);
    while (this.step(rules));
    return this.loss;
  }

  /** For a caller that takes the steps itself. They move `point` in place. */
  start(point: Float64Array, n = point.length, knownLoss?: number): void {
    if (this.trial.length < n) {
      this.trial = new Float64Array(n);
      this.direction = new Float64Array(n);
    }
    this.point = point;
    this.n = n;
    this.damping = this.search.first;
    this.steps = 0;
    this.smallGains = 0;
    this.isConfident = true;
    this.isPrepared = false;
    this.loss = knownLoss ?? this.problem.loss(point, true);
  }

  /** Takes one step, and says whether the rules allow another. If `loss` fell, the point is the one scored last. */
  step(rules: StoppingRules): boolean {
    const { steps, tolerance, patience = 1, expectedTolerance = tolerance, target = 0, rival = Infinity } = rules;
    const before = this.loss;
    if (this.steps >= steps || this.n === 0 || !(before > target && before < Infinity)) return false;
    if (!this.prepare() || !this.advance(expectedTolerance)) return false;
    this.steps++;

    const isSmallGain = before - this.loss < tolerance * before;
    this.smallGains = isSmallGain ? this.smallGains + 1 : 0;
    this.damping = this.search.afterSuccess(this.damping, isSmallGain);
    if (this.smallGains >= patience) return false;
    if (rival === Infinity || this.steps <= STEPS_BEFORE_PACE_COUNTS) return true;
    const pace = this.loss / before;
    return this.loss * pace ** (steps - this.steps + 1) <= rival;
  }

  /** Gives the descent the model at the point so far. False if the problem allows no pass for that. */
  prepare(): boolean {
    if (this.isPrepared) return true;
    if (!this.mayEvaluate(1)) return false;
    this.descent.prepare(this.problem.linearise(this.point), this.point, this.problem.box);
    this.isPrepared = true;
    return true;
  }

  /** Tries ever more damped steps until one lowers the loss. False if none does, or none is worth a trial. */
  private advance(expectedTolerance: number): boolean {
    const { descent, search } = this;
    for (let failures = 0; this.damping < Infinity && this.mayEvaluate(1); failures++) {
      if (descent.step(this.damping, this.direction)) {
        const leastGain = this.loss * (descent.isUndamped ? expectedTolerance : UNMEASURABLE_GAIN);
        if (!(descent.expectedGain > leastGain)) return false;
        const trialLoss = this.tryStep(this.isConfident && failures === 0);
        if (trialLoss < this.loss) {
          this.accept(trialLoss);
          this.isConfident = failures === 0;
          return true;
        }
      }
      this.damping = search.afterFailure(this.damping, failures + 1);
    }
    return false;
  }

  /** The loss after the planned step or, if that is no lower, after its correction. */
  private tryStep(isPromising: boolean): number {
    const { problem, descent, point, trial, direction } = this;
    this.moveTrial(point);
    const plainLoss = problem.loss(trial, isPromising);
    if (plainLoss < this.loss || !(plainLoss < Infinity)) return plainLoss;
    if (!problem.missedGradient || !descent.stepFor || !this.mayEvaluate(PASSES_OF_CORRECTION)) return plainLoss;

    problem.missedGradient(point, trial, direction);
    descent.stepFor(direction);
    this.moveTrial(trial);
    problem.project?.(trial);
    return problem.loss(trial, false);
  }

  private moveTrial(from: Float64Array): void {
    const { problem, n, trial, direction } = this;
    if (problem.move) problem.move(from, direction, trial);
    else for (let j = 0; j < n; j++) trial[j] = from[j] + direction[j];
    const { box } = problem;
    if (box) for (let j = 0; j < n; j++) trial[j] = clamp(trial[j], box.lower[j], box.upper[j]);
  }

  private accept(trialLoss: number): void {
    for (let j = 0; j < this.n; j++) this.point[j] = this.trial[j];
    this.loss = trialLoss;
    this.isPrepared = false;
  }

  private mayEvaluate(passes: number): boolean {
    return this.problem.mayEvaluate?.(passes) ?? true;
  }
}

export type LevenbergMarquardt = Solver<NormalEquations, DampedNewtonDescent>;

export function levenbergMarquardt(
  problem: LeastSquaresProblem<NormalEquations>,
  schedule: DampingSchedule = PATIENT_DAMPING,
): LevenbergMarquardt {
  return new Solver(problem, new DampedNewtonDescent(), new AdaptiveDamping(schedule));
}

/** Gauss–Newton by QR, with a line search of at most `trials` trials a step. */
export function gaussNewton(
  problem: LeastSquaresProblem<AugmentedJacobian>,
  trials: number,
): Solver<AugmentedJacobian> {
  return new Solver(problem, new GaussNewtonDescent(), new Backtracking(trials));
}
