// What a method that only proposes points is to the rest of the engine: it is asked for points, and told their scores.

import type { Batch } from '../../../kernels/devices/backend.js';
import type { CpuKernel } from '../../../kernels/devices/cpu/kernel.js';
import type { Box } from '../../../kernels/graph/program.js';
import type { Random } from '../../numerics/sampling/random.js';
import type { Evidence } from '../driver/rules.js';
import type { Score, Scores } from '../scores.js';

export interface Proposal {
  /** One point after another, in the coordinates of the axes. */
  readonly points: Float64Array;
  readonly count: number;
  /** Whether they are a population, which the history shows. */
  readonly isPopulation?: boolean;
  /** Whether float32 will do. Such points never become the result of a strategy that also has float64. */
  readonly isCoarse?: boolean;
  /** Whether each is first moved onto the constraints that it breaks. It is changed in place. */
  readonly repairs?: boolean;
  /** Where the points are still to be made, by the method's update: makes them, both in `points` and in the batch. */
  write?(batch: Batch): Promise<void>;
}

export interface Strategy<State = unknown> {
  /**
   * All that it remembers between a `tell` and the next `ask`, but its random numbers. A checkpoint stores it, so its
   * type is part of that format.
   */
  readonly state: State;
  /** Only for a strategy whose `state` holds whole searches: whether it is between two of them. */
  readonly isAtRest?: boolean;
  /** Only for a strategy that makes independent searches. */
  readonly evidence?: Evidence;
  /** A point to report in place of the best, for a strategy that can know of one that is as good. */
  favourite?(best: Score): { readonly point: readonly number[] } | undefined;
  ask(): Proposal;
  tell(scores: Scores): void;
}

/** What a strategy is made from. */
export interface Setting<State> {
  readonly box: Box;
  readonly random: Random;
  /** From a checkpoint. */
  readonly saved?: State;
  /** Whether there is a float32 back end for coarse proposals, beside the float64 one. */
  readonly hasCoarse?: boolean;
  /** Where the back end has compiled the method's update. */
  readonly kernel?: CpuKernel;
  /** Whether nothing may be compiled, as on the `reference` back end. */
  readonly isInterpreted?: boolean;
}

export function uniformPoints({ lower, upper }: Box, count: number, random: Random): Float64Array {
  const n = lower.length;
  const points = new Float64Array(n * count);
  for (let at = 0; at < points.length; at++) {
    const d = at % n;
    points[at] = lower[d] + (upper[d] - lower[d]) * random.uniform();
  }
  return points;
}
