import type { Routine } from '../language/language.js';
import type { Schedule } from './schedule.js';
import { scoreLanes } from './score.js';
import { scoreTiles } from './score-tiles.js';
import type { Update } from './update.js';

/** Everything that a CPU back end compiles for one program, callees first. */
export function kernelRoutines(schedule: Schedule, update?: Update): Routine[] {
  return [scoreLanes(schedule), scoreTiles(schedule), ...(update?.routines(schedule) ?? [])];
}
