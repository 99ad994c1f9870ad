// Among points with the same loss, the plainest: the lowest alias of a frequency, positive signs, a phase within ±π.

import { rangeOf } from '../../../kernels/graph/ranges.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { sorted } from '../../numerics/statistics.js';
import { clamp } from '../axes.js';
import type { Candidate, Polisher } from '../polish/polisher.js';
import { noiseFloor } from './agreement.js';
import type { Waves } from './waves.js';
import { TURN, wavesOf } from './waves.js';

const MOST_ALIASES = 100_000;

/** The spacing of values that lie on an even grid, gaps allowed, or NaN. */
function gridStep(values: Float64Array): number {
  const ascending = sorted(values);
  const span = ascending[values.length - 1] - ascending[0];
  let least = span;
  for (let i = 1; i < values.length; i++) {
    const gap = ascending[i] - ascending[i - 1];
    if (gap > 1e-9 * span) least = Math.min(least, gap);
  }
  const step = span / Math.round(span / least);
  const offGrid = (value: number): number =>
    Math.abs((value - ascending[0]) / step - Math.round((value - ascending[0]) / step));
  return ascending.every((value) => offGrid(value) < 0.01) ? step : NaN;
}

class Simplifier {
  point: Float64Array;
  private readonly waves: Waves;
  private readonly highest: number;

  constructor(
    private readonly polisher: Polisher,
    { point, loss }: Candidate,
  ) {
    this.point = Float64Array.from(point);
    this.waves = wavesOf(polisher.problem);
    this.highest = loss * (1 + 1e-7) + noiseFloor({ loss: polisher.problem.loss, rows: polisher.surface.rows });
  }

  wrapPhases(): void {
    const { lower, upper } = this.polisher.descent;
    for (const [d, period] of this.waves.phases) {
      const turns = clamp(
        Math.round(this.point[d] / period),
        Math.ceil((this.point[d] - upper[d]) / period),
        Math.floor((this.point[d] - lower[d]) / period),
      );
      if (turns !== 0) this.take(this.point.with(d, this.point[d] - turns * period));
    }
  }

  flipSigns(): void {
    const { linear } = this.polisher;
    const { phases } = this.waves;
    for (const d of this.point.keys()) {
      if (!(this.point[d] < 0) || phases.has(d)) continue;
      const partners = [...this.point.keys()].filter(
        (k) => k > d && this.point[k] < 0 && !linear.includes(k) && !phases.has(k),
      );
      const flips = linear.includes(d) ? [[]] : [[d], ...partners.slice(0, 8).map((k) => [d, k])];
      const flipped = flips.map((own: number[]) => this.point.map((value, k) => (own.includes(k) ? -value : value)));
      const turned = flipped.flatMap((point) =>
        [...phases].flatMap(([k, period]) =>
          [-point[k], period / 2 - point[k], point[k] + period / 2, point[k] - period / 2].map((phase) =>
            point.with(k, phase),
          ),
        ),
      );
      [...(linear.includes(d) ? [] : flipped), ...turned].some(
        (trial) => this.negativity(this.withLinearSigns(trial)) < this.negativity(this.point) && this.take(trial),
      );
    }
  }

  lowerAliases(): void {
    const { surface, problem, descent } = this.polisher;
    const { first, rows } = surface;
    for (const roots of this.waves.angles) {
      const tape = new Tape(roots, {
        columns: problem.columns.map((values) => values.subarray(first, first + rows)),
        rows,
      });
      const spreadAt = (point: Float64Array): number =>
        rangeOf(tape.values(point)[0]).reduce((low, high) => high - low);
      const slopes = tape.values(this.point).slice(1);
      const shifts = slopes.flatMap((own, d) =>
        own[0] !== 0 && own.every((slope) => slope === own[0]) ? [[d, TURN / own[0]] as const] : [],
      );
      for (const [d, own] of slopes.entries()) {
        const value = this.point[d];
        const step = gridStep(own) * Math.abs(value);
        if (!(step > Math.PI)) continue;
        const power = spreadAt(this.point.with(d, value / 2)) < spreadAt(this.point) ? 1 : -1;
        const lowest = Math.abs(step - TURN * Math.round(step / TURN));
        for (let k = 0; k < MOST_ALIASES; k++) {
          const alias = Math.ceil(k / 2) * TURN + (k % 2 === 0 ? lowest : -lowest);
          const trial = value * (alias / step) ** power;
          if (alias > step * (1 - 1e-9)) break;
          if (trial < descent.lower[d] || trial > descent.upper[d]) continue;
          this.refit(this.point.with(d, trial), shifts);
          break;
        }
      }
    }
  }

  /** An alias has another phase, which is looked for from a few starts. */
  private refit(point: Float64Array, shifts: readonly (readonly [number, number])[]): void {
    const { lower, upper } = this.polisher.descent;
    for (const share of shifts.length > 0 ? [0, 0.25, -0.25, 0.5, -0.5, 0.125] : [0]) {
      const trial = point.slice();
      for (const [d, period] of shifts) trial[d] = clamp(trial[d] + share * period, lower[d], upper[d]);
      this.polisher.project(trial);
      this.polisher.improve(trial, 'full');
      if (this.take(trial)) return;
    }
  }

  private withLinearSigns(trial: Float64Array): Float64Array {
    const solved = trial.slice();
    this.polisher.project(solved);
    for (const d of this.polisher.linear) trial[d] = Math.abs(trial[d]) * Math.sign(solved[d]);
    return trial;
  }

  /** A width or a frequency below 0 counts for more than an amplitude. */
  private negativity(point: Float64Array): number {
    const weight = (d: number): number => (this.waves.phases.has(d) ? 0 : this.polisher.linear.includes(d) ? 1 : 4);
    return point.reduce((sum, value, d) => sum + (value < 0 ? weight(d) : 0), 0);
  }

  private take(trial: Float64Array): boolean {
    const { descent, surface } = this.polisher;
    const isEqual =
      trial.every((value, d) => value >= descent.lower[d] && value <= descent.upper[d]) &&
      surface.loss(trial) <= this.highest;
    if (isEqual) this.point = trial;
    return isEqual;
  }
}

/** On the rows and within the bounds that the polisher has now. */
export function plainest(polisher: Polisher, found: Candidate, aliases = true): Candidate {
  const hasWaves = wavesOf(polisher.problem).phases.size + wavesOf(polisher.problem).angles.length > 0;
  if (
    found.loss === Infinity ||
    !(hasWaves || found.point.some((value, d) => value < 0 && !polisher.linear.includes(d)))
  )
    return found;
  const simplifier = new Simplifier(polisher, found);
  const before = simplifier.point;
  if (aliases) simplifier.lowerAliases();
  for (let pass = 0; pass < 2; pass++) {
    simplifier.flipSigns();
    simplifier.wrapPhases();
  }
  const { point } = simplifier;
  return point === before ? found : { point: Array.from(point), loss: polisher.surface.loss(point) };
}
