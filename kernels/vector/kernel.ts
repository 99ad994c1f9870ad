import type { Routine } from './language.js';
import { type Schedule, scoreLanes, scoreTiles } from './score.js';
import { swarmRoutines } from './step.js';

/** Everything that a CPU back end compiles for one program, callees first. */
export function kernelRoutines(schedule: Schedule, unroll: number): Routine[] {
  return [scoreLanes(schedule, unroll), scoreTiles(), ...swarmRoutines(schedule.program.box.lower.length)];
}
