import type { Routine } from '../language/language.js';
import type { Schedule } from './schedule.js';
import { scoreLanes, scoreTiles } from './score.js';
import { scoreCandidates } from './swarm/give-up.js';
import { swarmRoutines } from './swarm/step.js';

const updates = new Map<number, Routine[]>();

/** Everything that a CPU back end compiles for one program, callees first. */
export function kernelRoutines(schedule: Schedule): Routine[] {
  const dimensions = schedule.program.box.lower.length;
  const update = updates.get(dimensions) ?? swarmRoutines(dimensions);
  updates.set(dimensions, update);
  return [scoreLanes(schedule), scoreTiles(), scoreCandidates(schedule), ...update];
}
