// On evenly spaced rows, waves whose angles step by amounts that differ in whole turns, or in sign, look the same.
// Such frequencies are aliases of each other, and the lowest is the one that people mean.
import type { Expr } from '../../../kernels/graph/graph.js';
import { rowsBetween } from '../../../kernels/graph/program.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { clamp } from '../../numerics/clamp.js';
import { sorted } from '../../numerics/statistics.js';
import type { Polisher } from '../polish/polisher.js';
import { TURN } from './waves.js';

/** The lowest alias within the bounds is looked for among so many. */
const MOST_ALIASES = 100_000;
/** Numbers that differ by less than this share are the same, but for rounding. */
const SAME_VALUE = 1e-9;
/** Values may lie this share of a step off their grid, as times do that were saved with few digits. */
const GRID_TOLERANCE = 0.01;
/** An alias has another phase, which is looked for from these shares of a turn. */
const PHASE_STARTS = [0, 0.25, -0.25, 0.5, -0.5, 0.125];

/** A parameter that is added to the angle, and how much of it makes a turn. */
interface Phase {
  readonly index: number;
  readonly period: number;
}

/** The plainest point so far. `take` replaces it by a trial that fits as well, and says whether it has. */
export interface Equivalents {
  readonly point: Float64Array;
  take(trial: Float64Array): boolean;
}

/** The spacing of values that lie on an even grid, gaps allowed, or NaN. */
function gridStep(values: Float64Array): number {
  const ascending = sorted(values);
  const span = ascending[values.length - 1] - ascending[0];
  let leastGap = span;
  for (let i = 1; i < values.length; i++) {
    const gap = ascending[i] - ascending[i - 1];
    if (gap > SAME_VALUE * span) leastGap = Math.min(leastGap, gap);
  }
  const step = span / Math.round(span / leastGap);
  const isOnGrid = (value: number): boolean => {
    const steps = (value - ascending[0]) / step;
    return Math.abs(steps - Math.round(steps)) < GRID_TOLERANCE;
  };
  return ascending.every(isOnGrid) ? step : NaN;
}

/** The smaller steps of the angle that look the same as this one, from the smallest up. */
function* lowerSteps(step: number): Generator<number> {
  const smallest = Math.abs(step - TURN * Math.round(step / TURN));
  for (let k = 0; k < MOST_ALIASES; k++) {
    const alias = Math.ceil(k / 2) * TURN + (k % 2 === 0 ? smallest : -smallest);
    if (alias > step * (1 - SAME_VALUE)) return;
    yield alias;
  }
}

function refit(polisher: Polisher, equivalents: Equivalents, start: Float64Array, phases: readonly Phase[]): void {
  const { lower, upper } = polisher.box;
  for (const share of phases.length > 0 ? PHASE_STARTS : [0]) {
    const trial = start.slice();
    for (const { index, period } of phases)
      trial[index] = clamp(trial[index] + share * period, lower[index], upper[index]);
    polisher.project(trial);
    polisher.improve(trial, 'full');
    if (equivalents.take(trial)) return;
  }
}

/** `angle` is an angle that varies by row, followed by its derivatives. */
export function lowerAliases(polisher: Polisher, equivalents: Equivalents, angle: readonly Expr[]): void {
  const { surface, problem, box } = polisher;
  const tape = new Tape(angle, rowsBetween(problem, surface.first, surface.first + surface.rows));
  const sweepAt = (point: Float64Array): number => {
    const [low, high] = rangeOf(tape.values(point)[0]);
    return high - low;
  };
  const derivatives = tape.values(equivalents.point).slice(1);
  const phases = derivatives.flatMap((slopes, index): Phase[] => {
    const isConstant = slopes[0] !== 0 && slopes.every((slope) => slope === slopes[0]);
    return isConstant ? [{ index, period: TURN / slopes[0] }] : [];
  });

  for (const [d, slopes] of derivatives.entries()) {
    const { point } = equivalents;
    const step = gridStep(slopes) * Math.abs(point[d]);
    if (!(step > Math.PI)) continue;
    const isPeriod = !(sweepAt(point.with(d, point[d] / 2)) < sweepAt(point));
    for (const alias of lowerSteps(step)) {
      const value = point[d] * (isPeriod ? step / alias : alias / step);
      if (value < box.lower[d] || value > box.upper[d]) continue;
      refit(polisher, equivalents, point.with(d, value), phases);
      break;
    }
  }
}
