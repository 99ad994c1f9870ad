// What a thread of the pool does for a kernel. It is called when there is a job, stays for as long as jobs keep coming,
// and then goes back to the pool.
import { isYieldDue, yieldNow } from '../../graph/yield.js';
import { type Compiled, type Loader, link } from './link.js';
import type { Memory } from './memory.js';
import { WorkQueue } from './work-queue.js';

/** Staying longer saves a message when the next job is late, and keeps the pool's other work waiting. */
const LINGER_MS = 1;

export interface HelperSetup {
  readonly compiled: Compiled;
  readonly memory: Memory;
  readonly workQueue: SharedArrayBuffer;
  readonly threads: number;
  readonly context: number;
  /** The address of each thread's scratch area. */
  readonly scratches: readonly number[];
}

/** Gives what the helper does when it is called, as thread number `thread`. */
export function kernelHelper(setup: HelperSetup, loader: Loader): (thread: number) => Promise<void> {
  const queue = new WorkQueue(setup.threads, setup.workQueue);
  const entries = link(setup.compiled, setup.memory, loader);
  return async (thread) => {
    const workplace = { entries, context: setup.context, scratch: setup.scratches[thread] };
    for (;;) {
      const seen = queue.jobNumber;
      let claimed = 0;
      for (let task = queue.claim(thread); task >= 0; task = queue.claim(thread)) {
        queue.perform(task, workplace);
        claimed++;
      }
      queue.finish(claimed);
      if (isYieldDue()) await yieldNow();
      if (queue.awaitJobAfter(seen, LINGER_MS)) continue;
      queue.markAbsent(thread);
      // A job that was posted just before that has sent no call.
      if (queue.jobNumber === seen || !queue.markPresent(thread)) return;
    }
  };
}
