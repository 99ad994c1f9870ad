// A line search by parabolas, each through the start, its slope there, and the last trial.
import type { Box } from '../../../../kernels/graph/program.js';
import { clamp } from '../../../numerics/clamp.js';
import { largestSize } from '../../../numerics/linear/vectors.js';
import { beats } from '../../scores.js';
import { type Probing, type ScoredPoint, scored } from './probing.js';

/** More trials find a better step, and each costs a call of the back end. */
const MOST_TRIALS = 5;
/** The first trial moves no coordinate further than this share of its range. */
const LONGEST_FIRST_MOVE = 0.5;
/** A parabola is trusted only to change the step by a factor between these. */
const LEAST_FACTOR = 0.1;
const MOST_FACTOR = 4;
/** A first step within this share of the parabola's best is taken as it is. */
const NEAR_ENOUGH = 0.1;

/** `direction` is in shares of the box, and `slope` is the loss's along it. It gives `start` if no trial is better. */
export function* searchLine(
  { lower, upper }: Box,
  start: ScoredPoint,
  direction: Float64Array,
  slope: number,
): Probing {
  let best = start;
  let length = Math.min(1, LONGEST_FIRST_MOVE / largestSize(direction));
  for (let trials = 0; trials < MOST_TRIALS; trials++) {
    const moved = (x: number, d: number): number => x + length * direction[d] * (upper[d] - lower[d]);
    const trial = yield* scored(start.point.map((x, d) => clamp(moved(x, d), lower[d], upper[d])));
    const improves = beats(trial, best);
    if (improves) best = trial;

    const bend = trial.loss - start.loss - slope * length;
    const factor = bend > 0 ? clamp((-slope * length) / (2 * bend), LEAST_FACTOR, MOST_FACTOR) : MOST_FACTOR;
    const isSettled = factor < MOST_FACTOR && (trials > 0 || Math.abs(factor - 1) < NEAR_ENOUGH);
    if (best !== start && (!improves || isSettled)) break;
    length *= factor || LEAST_FACTOR;
  }
  return best;
}
