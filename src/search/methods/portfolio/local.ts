// A local search for any function: BFGS on central differences whose spacing shrinks with the steps. A wide stencil
// steps over noise and small ripples (C. T. Kelley, "Implicit Filtering", 2011). Lengths are shares of the box.

import { dot, largestSize } from '../../../numerics/linear/vectors.js';
import { beats } from '../../scores.js';
import { searchLine } from './line-search.js';
import type { Probing, ScoredPoint, SearchSpace } from './probing.js';
import { type Stencil, stencilAt } from './stencil.js';

export interface LocalSettings {
  /** The spacing follows the steps down to this. Less is more exact, and feels more of the function's noise. */
  readonly usualSpacing: number;
  /** The search ends when failures have brought the spacing below this. */
  readonly finestSpacing: number;
  /** A step that gains less than this share of the loss is idle. */
  readonly leastGain: number;
  /** The share of the gain so far that is added to the loss in that test, so that a loss near 0 can be idle too. */
  readonly shareOfDescent: number;
  /** The search ends after so many idle steps in a row. */
  readonly mostIdleSteps: number;
  readonly mostSteps: number;
}

/** For a function that is good to its last digits. */
export const EXACT_FUNCTION = {
  usualSpacing: 1e-7,
  finestSpacing: 1e-14,
  leastGain: 1e-14,
  shareOfDescent: 0,
  mostIdleSteps: 3,
} as const;

/** For a solver, which has noise of its own and costs much. */
export const COSTLY_FUNCTION = {
  usualSpacing: 1e-5,
  finestSpacing: 1e-7,
  leastGain: 1e-9,
  shareOfDescent: 1e-4,
  mostIdleSteps: 2,
} as const;

/** The gain so far is that of so many steps, since a start that is far worse than the optimum would make every later step look idle. */
const COUNTED_STEPS = 8;
/** A stencil that finds nothing better is shrunk by this. More ends sooner, and may pass the scale that would work. */
const SHRINKING = 30;
/** After a good step, the spacing is at most this share of its length. */
const SPACING_PER_STEP = 1 / 20;
/** A pair of a step and a change of slope that is nearer than this to a right angle would spoil the matrix. */
const LEAST_COSINE = 1e-10;
/** The least curvature that a dimension is taken to have, as a share of the steepest slope. */
const LEAST_CURVATURE = 1e-12;

/** What BFGS has learnt: the inverse Hessian H, the last step s, and the slopes from which that step began. */
interface Memory {
  readonly H: Float64Array;
  readonly s: Float64Array;
  readonly slopes: Float64Array;
}

/** A diagonal one, under which no step is longer than half the box. */
function firstInverseHessian({ slopes, curvatures }: Stencil): Float64Array {
  const n = slopes.length;
  const steepest = largestSize(slopes) || 1;
  const H = new Float64Array(n * n);
  for (let d = 0; d < n; d++) {
    const curvature = Math.abs(curvatures[d]) || steepest;
    H[d * n + d] = 1 / Math.max(curvature, 2 * Math.abs(slopes[d]), LEAST_CURVATURE * steepest);
  }
  return H;
}

/** The BFGS update, in place, where y is the change of the slopes. */
function updatedInverseHessian({ H, s, slopes: before }: Memory, { slopes }: Stencil): Float64Array {
  const n = s.length;
  const y = slopes.map((slope, d) => slope - before[d]);
  const sy = dot(s, y);
  if (!(sy > LEAST_COSINE * Math.sqrt(dot(s, s) * dot(y, y)))) return H;
  const Hy = y.map((_, d) => dot(H, y, n, d * n));
  const gain = (1 + dot(y, Hy) / sy) / sy;
  for (let d = 0; d < n; d++) {
    for (let k = 0; k < n; k++) H[d * n + k] += gain * s[d] * s[k] - (Hy[d] * s[k] + s[d] * Hy[k]) / sy;
  }
  return H;
}

/** It gives `here` if the direction leads nowhere better. */
function* quasiNewtonStep(space: SearchSpace, here: ScoredPoint, H: Float64Array, slopes: Float64Array): Probing {
  const n = slopes.length;
  const direction = slopes.map((slope, d) => (slope === 0 ? 0 : -dot(H, slopes, n, d * n)));
  const slope = dot(direction, slopes);
  return slope < 0 ? yield* searchLine(space, here, direction, slope) : here;
}

export function* descend(
  space: SearchSpace,
  settings: LocalSettings,
  start: ScoredPoint,
  firstSpacing: number,
): Probing {
  const { lower, upper } = space;
  const { usualSpacing, finestSpacing, leastGain, shareOfDescent, mostIdleSteps, mostSteps } = settings;
  let here = start;
  let spacing = firstSpacing;
  let memory: Memory | undefined;
  let idleSteps = 0;
  const losses = [start.loss];
  const isIdle = (next: ScoredPoint, length: number): boolean => {
    const descent = (losses.at(-COUNTED_STEPS) ?? start.loss) - here.loss;
    return (
      length < finestSpacing || here.loss - next.loss <= leastGain * (Math.abs(here.loss) + shareOfDescent * descent)
    );
  };

  if (start.loss === Infinity) return start;
  for (let steps = 0; steps < mostSteps && idleSteps < mostIdleSteps && spacing >= finestSpacing; steps++) {
    const stencil = yield* stencilAt(space, here, spacing);
    const H: Float64Array = memory ? updatedInverseHessian(memory, stencil) : firstInverseHessian(stencil);
    const onLine: ScoredPoint = yield* quasiNewtonStep(space, here, H, stencil.slopes);
    const next = beats(stencil.best, onLine) ? stencil.best : onLine;
    if (next === here) {
      spacing /= SHRINKING;
      memory = undefined;
      continue;
    }

    const s = next.point.map((x, d) => (x - here.point[d]) / (upper[d] - lower[d]));
    const length = largestSize(s);
    idleSteps = isIdle(next, length) ? idleSteps + 1 : 0;
    if (next === onLine) spacing = Math.min(spacing, Math.max(usualSpacing, SPACING_PER_STEP * length));
    // A matrix whose direction has failed is not kept.
    memory = onLine === here ? undefined : { H, s, slopes: stencil.slopes };
    here = next;
    losses.push(here.loss);
  }
  return here;
}
