// Where a population lies in device memory. It is cut into shards of `capacity` lanes. Each shard has a buffer with a
// row for each array and dimension, so neighbouring threads read neighbouring addresses.

import type { Standing } from '../../../../routines/swarm/population.js';
import { dynamicsLength, type ParticleArray, type Records, SWARM } from '../../../../routines/swarm/population.js';

/** When a swarm ends, which the host decides and the device applies. `schedule` is its column among the inertias. */
export interface SwarmLimits {
  readonly iterations: number;
  readonly evaluations: number;
  readonly schedule: number;
}

/** The fields of a swarm's standing. Its leader's coordinates follow from `point` on. Counts take two words. */
export const STANDING = { iterations: 0, evaluations: 1, lastImprovement: 3, loss: 4, point: 5 } as const;
export const LIMIT = { iterations: 0, evaluations: 1, schedule: 3, length: 4 } as const;
/** The host writes these before a burst. The inertias follow from `length` on. */
export const CONTROL = { done: 0, schedules: 1, stall: 2, length: 3 } as const;

/** The first row of each array in a shard's buffer. */
export function stateRows(dimensions: number): Record<ParticleArray | 'length', number> {
  return {
    position: 0,
    velocity: dimensions,
    best: 2 * dimensions,
    bestLoss: 3 * dimensions,
    random: 3 * dimensions + 1,
    length: 3 * dimensions + 5,
  };
}

/** A swarm's record holds its SWARM fields, and then these. */
export function recordParts(dimensions: number): Record<'dynamics' | 'limits' | 'standing' | 'length', number> {
  const limits = SWARM.length + dynamicsLength(dimensions);
  const standing = limits + LIMIT.length;
  return { dynamics: SWARM.length, limits, standing, length: standing + STANDING.point + dimensions };
}

const twoWords = (count: number): number[] => [count % 2 ** 32, Math.floor(count / 2 ** 32)];

export function packRecords(
  { dimensions, swarms, dynamics }: Records,
  limits: readonly SwarmLimits[],
  from?: readonly Standing[],
): Uint32Array {
  const parts = recordParts(dimensions);
  const length = dynamicsLength(dimensions);
  const words = new Uint32Array(limits.length * parts.length);
  const floats = new Float32Array(words.buffer);
  for (const [swarm, { iterations, evaluations, schedule }] of limits.entries()) {
    const at = swarm * parts.length;
    const standing = from?.[swarm];
    words.set(swarms.subarray(swarm * SWARM.length, (swarm + 1) * SWARM.length), at);
    floats.set(dynamics.subarray(swarm * length, (swarm + 1) * length), at + parts.dynamics);
    words.set([iterations, ...twoWords(Math.min(evaluations, Number.MAX_SAFE_INTEGER)), schedule], at + parts.limits);
    if (standing)
      words.set(
        [standing.iterations, ...twoWords(standing.evaluations), standing.lastImprovement],
        at + parts.standing,
      );
    floats.set([standing?.loss ?? Infinity, ...(standing?.point ?? [])], at + parts.standing + STANDING.loss);
  }
  return words;
}

export function unpackStandings(words: Uint32Array, dimensions: number): Standing[] {
  const length = STANDING.point + dimensions;
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  return Array.from({ length: words.length / length }, (_, index) => {
    const at = index * length;
    return {
      iterations: words[at + STANDING.iterations],
      evaluations: words[at + STANDING.evaluations] + 2 ** 32 * words[at + STANDING.evaluations + 1],
      lastImprovement: words[at + STANDING.lastImprovement],
      loss: floats[at + STANDING.loss],
      point: Array.from(floats.subarray(at + STANDING.point, at + length)),
    };
  });
}
