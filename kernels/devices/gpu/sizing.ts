// How many points one dispatch may score. A driver resets a device that is busy too long: after 2 s on Windows.

import { positionRows, rowBlocks } from '../../emit/gpujs/layout.js';
import { costPerParticle } from '../../graph/lower.js';
import type { Program } from '../../graph/program.js';

export const SUBMISSION_SECONDS = 0.1;
/** Below the buffer and texture limits that every device has, and small enough for exact float32 indices. */
export const MAX_BUFFER_FLOATS = 2 ** 22;
const MIN_CAPACITY = 32;
/** More would gain nothing, since a dispatch of this size already fills any device. */
const MAX_CAPACITY = 2 ** 19;
/** In instructions. Any device does this much in a fraction of a second, so it is taken without a trial. */
const SURELY_SHORT = 2 ** 25;
/** From one timed capacity to the next. More needs fewer trials, and risks a longer one. */
const GROWTH = 4;

const powerBelow = (count: number): number => Math.max(MIN_CAPACITY, 2 ** Math.floor(Math.log2(count)));

/** Gives the capacity for a count: a power of two, which grows only as long as a timed dispatch shows that it may. */
export function capacities(
  program: Program,
  secondsFor: (capacity: number) => Promise<number>,
): (count: number) => number | Promise<number> {
  let largest = powerBelow(
    Math.min(MAX_CAPACITY, MAX_BUFFER_FLOATS / Math.max(positionRows(program), rowBlocks(program))),
  );
  let safe = Math.min(largest, powerBelow(SURELY_SHORT / costPerParticle(program)));
  const grow = async (wanted: number): Promise<number> => {
    while (safe < Math.min(wanted, largest)) {
      const room = SUBMISSION_SECONDS / (await secondsFor(safe));
      if (room < GROWTH) largest = Math.min(largest, powerBelow(safe * room));
      safe = Math.min(largest, safe * GROWTH);
    }
    return Math.min(wanted, safe);
  };
  return (count) => {
    const wanted = Math.min(largest, powerBelow(2 * count - 1));
    return wanted <= safe ? wanted : grow(wanted);
  };
}
