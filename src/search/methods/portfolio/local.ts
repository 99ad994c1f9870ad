// A local search for any function: BFGS on central differences whose spacing shrinks with the steps. A wide stencil
// steps over noise and small ripples (C. T. Kelley, "Implicit Filtering", 2011). Lengths are shares of the box.

import type { Box } from '../../../../kernels/graph/program.js';
import { clamp } from '../../axes.js';
import { WORST_FEASIBLE } from '../../constraints/ranks.js';
import type { Proposal } from '../strategy.js';

export interface Spot {
  readonly point: Float64Array;
  readonly loss: number;
}

/** It yields points, and is given their losses. */
export type Probing<Result = Spot> = Generator<Proposal, Result, Float64Array>;

export interface Terrain extends Box {
  /** For each dimension, the distance between whole numbers, or 0. */
  readonly grains: readonly number[];
  readonly isCostly: boolean;
  /** The most steps of one local search. */
  readonly turns: number;
}

const LINE_TRIES = 5;

export function lowestOf({ points, count }: Proposal, losses: Float64Array, rival?: Spot): Spot {
  let leader = 0;
  for (let i = 1; i < count; i++) if (losses[i] < losses[leader]) leader = i;
  const n = points.length / count;
  return rival && !(losses[leader] < rival.loss)
    ? rival
    : { point: points.slice(leader * n, (leader + 1) * n), loss: losses[leader] };
}

interface Stencil {
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  readonly lowest: Spot;
}

function* stencilAt({ lower, upper, grains }: Terrain, here: Spot, spacing: number): Probing<Stencil> {
  const n = lower.length;
  const points = new Float64Array(2 * n * n);
  const offsets = new Float64Array(2 * n);
  for (let i = 0; i < 2 * n; i++) {
    const d = i >> 1;
    const [x, width] = [here.point[d], upper[d] - lower[d]];
    const reach = (grains[d] || spacing * width) * (i % 2 === 0 ? 1 : -1);
    // At a wall, both points lie on the inner side.
    const moved = clamp(x + reach >= lower[d] && x + reach <= upper[d] ? x + reach : x - 2 * reach, lower[d], upper[d]);
    points.set(here.point, i * n);
    points[i * n + d] = moved;
    offsets[i] = (moved - x) / width;
  }
  const proposal = { points, count: 2 * n, repairs: true };
  const losses = yield proposal;
  const [slopes, curvatures] = [new Float64Array(n), new Float64Array(n)];
  for (let d = 0; d < n; d++) {
    const [a, b] = [2 * d, 2 * d + 1].map((i) =>
      losses[i] < WORST_FEASIBLE ? (losses[i] - here.loss) / offsets[i] : NaN,
    );
    const half = (a - b) / (offsets[2 * d] - offsets[2 * d + 1]);
    const slope = [a - half * offsets[2 * d], a, b].find(Number.isFinite) ?? 0;
    const isHeld = grains[d] > 0 || (slope > 0 ? here.point[d] <= lower[d] : here.point[d] >= upper[d]);
    [slopes[d], curvatures[d]] = [isHeld ? 0 : slope, 2 * half];
  }
  return { slopes, curvatures, lowest: lowestOf(proposal, losses, here) };
}

function* along({ lower, upper }: Terrain, here: Spot, direction: Float64Array, slope: number): Probing {
  let [best, length] = [here, Math.min(1, 0.5 / direction.reduce((most, part) => Math.max(most, Math.abs(part)), 0))];
  for (let tries = 0; tries < LINE_TRIES; tries++) {
    const points = here.point.map((x, d) =>
      clamp(x + length * direction[d] * (upper[d] - lower[d]), lower[d], upper[d]),
    );
    const [loss] = yield { points, count: 1, repairs: true };
    const improves = loss < best.loss;
    if (improves) best = { point: points, loss };
    const bend = loss - here.loss - slope * length;
    const factor = bend > 0 ? clamp((-slope * length) / (2 * bend), 0.1, 4) : 4;
    if (best !== here && (!improves || (factor < 4 && (tries > 0 || Math.abs(factor - 1) < 0.1)))) break;
    length *= factor || 0.1;
  }
  return best;
}

const dot = (a: Float64Array, b: Float64Array, from = 0): number => {
  let sum = 0;
  for (let d = 0; d < b.length; d++) sum += a[from + d] * b[d];
  return sum;
};

function learn(inverse: Float64Array, step: Float64Array, change: Float64Array): void {
  const [n, curvature] = [step.length, dot(step, change)];
  if (!(curvature > 1e-10 * Math.sqrt(dot(step, step) * dot(change, change)))) return;
  const image = step.map((_, d) => dot(inverse, change, d * n));
  const gain = (1 + dot(change, image) / curvature) / curvature;
  for (let d = 0; d < n; d++) {
    for (let k = 0; k < n; k++)
      inverse[d * n + k] += gain * step[d] * step[k] - (image[d] * step[k] + step[d] * image[k]) / curvature;
  }
}

export function* descend(terrain: Terrain, start: Spot, firstSpacing: number): Probing {
  const { lower, upper, isCostly } = terrain;
  const n = lower.length;
  const [usual, finest, leastGain] = isCostly ? [1e-5, 1e-7, 1e-9] : [1e-7, 1e-14, 1e-14];
  let [here, spacing] = [start, firstSpacing];
  let inverse: Float64Array | undefined;
  let last: { step: Float64Array; slopes: Float64Array } | undefined;
  for (
    let turn = 0, idle = 0;
    turn < terrain.turns && idle < (isCostly ? 2 : 3) && spacing >= finest && here.loss < WORST_FEASIBLE;
    turn++
  ) {
    const { slopes, curvatures, lowest } = yield* stencilAt(terrain, here, spacing);
    const before = last;
    if (inverse && before)
      learn(
        inverse,
        before.step,
        slopes.map((slope, d) => slope - before.slopes[d]),
      );
    const steepest = slopes.reduce((most, slope) => Math.max(most, Math.abs(slope)), 1e-300);
    const fresh = new Float64Array(inverse ? 0 : n * n);
    for (let d = 0; d < n && !inverse; d++)
      fresh[d * n + d] = 1 / Math.max(Math.abs(curvatures[d]) || steepest, 2 * Math.abs(slopes[d]), 1e-12 * steepest);
    const matrix: Float64Array = inverse ?? fresh;
    const direction = slopes.map((slope, d) => (slope === 0 ? 0 : -dot(matrix, slopes, d * n)));
    const slope = dot(direction, slopes);
    const found: Spot = slope < 0 ? yield* along(terrain, here, direction, slope) : here;
    const next = found.loss <= lowest.loss ? found : lowest;
    const step = next.point.map((x, d) => (x - here.point[d]) / (upper[d] - lower[d]));
    const size = step.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
    if (next !== here)
      idle =
        here.loss - next.loss <=
          leastGain * (Math.abs(here.loss) + (isCostly ? 1e-4 * Math.min(1e3, start.loss - here.loss) : 0)) ||
        size < finest
          ? idle + 1
          : 0;
    if (next === here) spacing /= 30;
    else if (next === found) spacing = Math.min(spacing, Math.max(usual, size / 20));
    [inverse, last, here] = found === here ? [undefined, undefined, next] : [matrix, { step, slopes }, next];
  }
  return here;
}
