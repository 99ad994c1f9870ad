// An update is a search method's own arithmetic, in the vector language. A CPU back end compiles it together with the
// scoring, so that a tile of points is moved, scored and ranked without leaving the cache. The back end knows nothing
// of what an update does: it lends memory, and runs the update's entry points on its threads.
import type { Routine } from '../language/language.js';
import type { Schedule } from './schedule.js';

export interface Update {
  /** Whether it can be compiled with this scoring. Otherwise the host moves the points. */
  suits(schedule: Schedule): boolean;
  /** Callees come first. They may call `scoreLanes`. */
  routines(schedule: Schedule): Routine[];
  /** How many rows of scratch each thread needs. */
  scratchRows(dimensions: number): number;
}
