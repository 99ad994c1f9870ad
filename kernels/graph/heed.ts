// How a long synchronous loop, such as a factorisation or a pass over a million rows, learns that it should stop.
// Whoever knows the time limit and the signal wraps the work in `heeding`, and a loop at any depth asks `shouldStop`.
// Nothing else runs during synchronous work, so one variable serves every search on the thread.
//
// A signal's handler also runs only between two pieces of synchronous work. So work that can take more than a second
// is cut into pieces with `yieldNow` between them, or runs on another thread, whose `interrupted` reads shared memory.
import type { Interrupted } from './yield.js';

/** About a millisecond of arithmetic. Asking less often would delay a stop, and asking more often would slow a small fit. */
const OPERATIONS_BETWEEN_QUESTIONS = 1e6;

let heeded: Interrupted | undefined;
let hasStopped = false;
let operationsSinceQuestion = 0;

/** Runs synchronous work whose loops stop once `interrupted` says yes. */
export function heeding<Result>(interrupted: Interrupted, work: () => Result): Result {
  const outer = heeded;
  const hadStopped = hasStopped;
  heeded = outer ? () => outer() || interrupted() : interrupted;
  try {
    return work();
  } finally {
    heeded = outer;
    hasStopped = hadStopped;
  }
}

/**
 * Whether the work under way should stop. `operations` is roughly the arithmetic since this loop last asked, and
 * without it the clock is read at once. After one yes, every answer within that `heeding` is yes.
 * A loop that stops must not pass off a part as the whole: a loss is then +∞, and a factorisation has failed.
 */
export function shouldStop(operations = OPERATIONS_BETWEEN_QUESTIONS): boolean {
  if (heeded === undefined || hasStopped) return hasStopped;
  operationsSinceQuestion += operations;
  if (operationsSinceQuestion < OPERATIONS_BETWEEN_QUESTIONS) return false;
  operationsSinceQuestion = 0;
  hasStopped = heeded();
  return hasStopped;
}
