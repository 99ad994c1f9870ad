import { isWhole } from '../../model/parameters.js';
import { factor, solve } from '../../numerics/linear/cholesky.js';
import { clamp } from '../axes.js';
import { Quadratic } from './quadratic.js';
import type { Surface } from './surface.js';

export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

const FIRST_DAMPING = 1e-3;
const MIN_DAMPING = 1e-16;
const MAX_DAMPING = 1e12;
/** A gain below this share of the loss is lost in its rounding. */
const UNMEASURABLE = 1e-17;

/**
 * Levenberg–Marquardt in a box, in float64, with exact derivatives, for any smooth loss of the residuals.
 * A step that fails is given a second-order correction, which lets it follow narrow, curved valleys.
 */
export class Descent {
  point: Float64Array;
  /** The linearisation at `point`, after a descent. */
  here: Quadratic;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** It stops when the surface's count of evaluations reaches this. */
  limit = Infinity;
  /** Whole numbers stay as they are. */
  private readonly isWhole: readonly boolean[];
  private trial: Float64Array;
  private there: Quadratic;
  private isThereKnown = false;
  private readonly factored: Float64Array;
  /** What gives each parameter a curvature of 1; 0 for one that does not move in this step. */
  private readonly scales: Float64Array;
  private readonly step: Float64Array;
  /** Of the last step that was planned: the gain to expect, and whether damping had next to no part in it. */
  private promise = 0;
  private isUndamped = false;
  private pivot = 0;
  /** Sets the linear parameters of a point by least squares. */
  project: ((point: Float64Array) => void) | undefined;

  constructor(private readonly surface: Surface) {
    const { n } = surface;
    const vector = (): Float64Array => new Float64Array(n);
    this.point = vector();
    this.trial = vector();
    this.lower = vector();
    this.upper = vector();
    this.scales = vector();
    this.step = vector();
    this.here = new Quadratic(n);
    this.there = new Quadratic(n);
    this.factored = new Float64Array(n * n);
    this.isWhole = surface.problem.free.map(isWhole);
    this.bound(surface.problem.free);
  }

  bound(bounds: readonly Bounds[]): void {
    for (let j = 0; j < bounds.length; j++) {
      this.lower[j] = bounds[j].lower;
      this.upper[j] = bounds[j].upper;
    }
  }

  /** Lowers the smooth loss from `point`, until what is left to gain is below `tolerance` of it. */
  descend(maxSteps: number, tolerance: number): void {
    const { surface } = this;
    surface.linearise(this.point, this.here);
    let damping = FIRST_DAMPING;
    let isConfident = true;
    for (let step = 0, smallGains = 0; step < maxSteps && smallGains < 2; step++) {
      const { value } = this.here;
      if (!(value > 0 && value < Infinity)) return;
      this.findScales();
      let growth = 4;
      for (; ; growth *= 2) {
        if (surface.evaluations >= this.limit || damping > MAX_DAMPING) return;
        if (this.plan(damping)) {
          if (!(this.promise > value * (this.isUndamped ? tolerance : UNMEASURABLE))) return;
          if (this.tryStep(value, isConfident && growth === 4)) break;
        }
        damping *= growth;
      }
      isConfident = growth === 4;
      this.accept();
      smallGains = value - this.here.value < tolerance * value ? smallGains + 1 : 0;
      damping = Math.max(MIN_DAMPING, damping / (smallGains > 0 ? 1000 : 5));
    }
  }

  /** After a descent: how much of its own the most dependent parameter has, squared. It is 0 where they are tied. */
  smallestPivot(): number {
    this.findScales();
    return this.plan(0) ? this.pivot : 0;
  }

  private findScales(): void {
    const { here, scales, point, lower, upper } = this;
    for (let j = 0; j < point.length; j++) {
      const pull = -here.gradient(j);
      const isHeld = (pull <= 0 && point[j] <= lower[j]) || (pull >= 0 && point[j] >= upper[j]);
      const size = here.size(j);
      scales[j] = !isHeld && !this.isWhole[j] && size > 1e-300 && size < Infinity ? 1 / Math.sqrt(size) : 0;
    }
  }

  /** Solves for the step with this damping. False when there is none. */
  private plan(damping: number): boolean {
    const { here, factored, scales, step } = this;
    const { sums, n } = here;
    for (let j = 0, at = here.hessianAt; j < n; j++) {
      const scale = scales[j];
      for (let k = 0; k <= j; k++, at++) {
        factored[j * n + k] = scale === 0 || scales[k] === 0 ? 0 : sums[at] * scale * scales[k];
      }
      factored[j * n + j] += scale === 0 ? 1 : damping;
      step[j] = scale === 0 ? 0 : -sums[1 + j] * scale;
    }
    const smallestPivot = factor(factored, n);
    if (!(smallestPivot > 0)) return false;
    solve(factored, step);
    let promise = 0;
    for (let j = 0; j < n; j++) if (scales[j] !== 0) promise -= step[j] * sums[1 + j] * scales[j];
    this.promise = promise;
    this.pivot = smallestPivot;
    this.isUndamped = smallestPivot > 100 * damping;
    return true;
  }

  /** Whether the planned step, or its correction, beats `value`. After a success, the derivatives come in the same pass. */
  private tryStep(value: number, isConfident: boolean): boolean {
    const { surface, scales, step } = this;
    this.advanceTrial(this.point);
    this.isThereKnown = isConfident || surface.evaluations + 2 > this.limit;
    if (this.isThereKnown) surface.linearise(this.trial, this.there);
    const plain = this.isThereKnown ? this.there.value : surface.smoothLoss(this.trial);
    if (plain < value) return true;
    if (!(plain < Infinity) || surface.evaluations + 4 > this.limit) return false;

    // What the linear model missed is put right with the same matrix.
    surface.correction(this.point, this.here, this.trial, step);
    for (let j = 0; j < step.length; j++) step[j] = scales[j] === 0 ? 0 : step[j] * scales[j];
    solve(this.factored, step);
    this.advanceTrial(this.trial);
    this.project?.(this.trial);
    this.isThereKnown = false;
    return surface.smoothLoss(this.trial) < value;
  }

  private advanceTrial(from: Float64Array): void {
    const { trial, step, scales, lower, upper } = this;
    const { units } = this.here;
    for (let j = 0; j < trial.length; j++) {
      const value = from[j] + step[j] * scales[j] * units[j];
      trial[j] = clamp(value, lower[j], upper[j]);
    }
  }

  private accept(): void {
    const { point, trial, here, there } = this;
    if (!this.isThereKnown) this.surface.linearise(trial, there);
    this.point = trial;
    this.trial = point;
    this.here = there;
    this.there = here;
  }
}
