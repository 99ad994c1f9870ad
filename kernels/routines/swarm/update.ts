import type { Routine } from '../../language/language.js';
import type { Update } from '../update.js';
import { scoreCandidates } from './give-up.js';
import { scratchRows } from './layout.js';
import { swarmRoutines } from './step.js';

/** By the number of dimensions, which is all that they depend on. */
const written = new Map<number, Routine[]>();

/** The vector twin of the host's swarm update. */
export const SWARM_UPDATE: Update = {
  suits: ({ precision, program }) => precision === 'float32' && program.results.length === 1,
  routines(schedule) {
    const dimensions = schedule.program.box.lower.length;
    const routines = written.get(dimensions) ?? swarmRoutines(dimensions);
    written.set(dimensions, routines);
    return [scoreCandidates(schedule), ...routines];
  },
  scratchRows,
};
