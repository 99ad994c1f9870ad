// The trials of differential evolution, from what has been drawn for each member. `makeTrial` defines them. On a CPU in
// float64, its twin in kernels/routines/crossover.ts makes the same bits, and writes them straight into the batch.
import type { Batch } from '../../../../kernels/devices/backend.js';
import type { CpuKernel } from '../../../../kernels/devices/cpu/kernel.js';
import { type Allocator, plainMemory } from '../../../../kernels/graph/arrays.js';
import type { Box } from '../../../../kernels/graph/program.js';
import { CHOICES, CROSSOVER, MEMBERS_PER_TILE, RATES, WORD_BASE } from '../../../../kernels/routines/crossover.js';
import { GOLDEN_RATIO } from '../../../../kernels/routines/random.js';
import { scramble } from '../../../numerics/sampling/random.js';

/** All that making the trials reads and writes. Points lie one after another. */
export interface TrialArrays {
  /** The population, and after it the archive. */
  readonly members: Float64Array;
  readonly trials: Float64Array;
  readonly choices: Int32Array;
  readonly rates: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function trialArrays(
  { lower, upper }: Box,
  members: Float64Array,
  memory: Allocator = plainMemory('float64'),
): TrialArrays {
  const size = members.length / lower.length / 2;
  const copyOf = (values: ArrayLike<number>): Float64Array => {
    const copy = memory.floats(values.length) as Float64Array;
    copy.set(values);
    return copy;
  };
  return {
    members: copyOf(members),
    trials: memory.floats(size * lower.length) as Float64Array,
    choices: memory.ints(size * CHOICES.length),
    rates: memory.floats(size * RATES.length) as Float64Array,
    lower: copyOf(lower),
    upper: copyOf(upper),
  };
}

/** The `threshold` at which a coordinate comes from the mutant with the probability CR. */
export const thresholdOf = (CR: number): number => WORD_BASE + Math.floor(CR * 2 ** 32);

export function makeTrial({ members, trials, choices, rates, lower, upper }: TrialArrays, i: number): void {
  const n = lower.length;
  const at = i * CHOICES.length;
  const key = choices[at + CHOICES.key];
  const pbest = choices[at + CHOICES.pbest] * n;
  const r1 = choices[at + CHOICES.r1] * n;
  const r2 = choices[at + CHOICES.r2] * n;
  const jRand = choices[at + CHOICES.jRand];
  const F = rates[i * RATES.length + RATES.F];
  const threshold = rates[i * RATES.length + RATES.threshold] - WORD_BASE;
  for (let j = 0; j < n; j++) {
    const x = members[i * n + j];
    const word = scramble((key + Math.imul(2 * j + 1, GOLDEN_RATIO)) | 0) >>> 0;
    if (word > threshold && j !== jRand) {
      trials[i * n + j] = x;
      continue;
    }
    const mutant = x + F * (members[pbest + j] - x + members[r1 + j] - members[r2 + j]);
    // A mutant outside the box goes half of the way to the wall.
    if (mutant < lower[j]) trials[i * n + j] = (lower[j] + x) / 2;
    else if (mutant > upper[j]) trials[i * n + j] = (upper[j] + x) / 2;
    else trials[i * n + j] = mutant;
  }
}

/** `arrays` lie in the kernel's memory. */
export function makeTrialsIn(
  kernel: CpuKernel,
  arrays: TrialArrays,
  { positions, stride }: Batch,
  count: number,
): Promise<void> {
  CROSSOVER.write(kernel.header, {
    members: arrays.members.byteOffset,
    trials: arrays.trials.byteOffset,
    choices: arrays.choices.byteOffset,
    rates: arrays.rates.byteOffset,
    lower: arrays.lower.byteOffset,
    upper: arrays.upper.byteOffset,
    count,
    positions: positions.byteOffset,
    stride: stride * positions.BYTES_PER_ELEMENT,
  });
  return kernel.run('crossTiles', Math.ceil(count / MEMBERS_PER_TILE));
}
