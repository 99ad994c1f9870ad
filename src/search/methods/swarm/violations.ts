// How a swarm ranks its particles' bests where there are constraints.
import type { Floats } from '../../../../kernels/graph/arrays.js';
import type { Particles } from '../../../../kernels/routines/swarm/population.js';
import { isBelow } from '../../scores.js';

const LEAST_VIOLATION = 2 ** -96;
const MOST_VIOLATION = 2 ** 96;

/**
 * A swarm keeps the eighth root of a violation, in the precision of its positions, which fits any violation into
 * float32. Which violations are then equal is part of what a seed gives.
 */
export function keptViolation(violation: number, like: Floats): number {
  if (violation === 0 || violation === Infinity) return violation;
  const root = Math.sqrt(Math.sqrt(Math.sqrt(Math.min(MOST_VIOLATION, Math.max(LEAST_VIOLATION, violation)))));
  return like instanceof Float32Array ? Math.fround(root) : root;
}

/** Whether one lane's best beats another's. */
export function bestBeats({ bestLoss, bestViolation }: Particles, lane: number, other: number): boolean {
  if (!bestViolation) return bestLoss[lane] < bestLoss[other];
  return isBelow(bestLoss[lane], bestViolation[lane], bestLoss[other], bestViolation[other]);
}
