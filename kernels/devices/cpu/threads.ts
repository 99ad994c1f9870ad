// Runs a compiled kernel's entry points on this thread, with the help of the pool's threads.
import { type Interrupted, isYieldDue, stopsAfterYield, yieldNow } from '../../graph/yield.js';
import type { Helpers, KernelPlatform } from '../platform.js';
import type { HelperSetup } from './helper.js';
import { link } from './link.js';
import { type Job, type Workplace, WorkQueue } from './work-queue.js';

/** While the others finish, this thread serves its event loop so often. */
const WAIT_MS = 20;

export class KernelThreads {
  private readonly workplace: Workplace;
  /** Only with helpers, since a page that is not isolated has no SharedArrayBuffer. */
  private readonly queue: WorkQueue | undefined;

  /** `helpers` are one fewer than the threads. */
  constructor(
    platform: KernelPlatform,
    private readonly setup: Omit<HelperSetup, 'workQueue'>,
    private readonly helpers: Helpers | undefined,
  ) {
    const { compiled, memory, context, scratches, threads } = setup;
    this.workplace = { entries: link(compiled, memory, platform), context, scratch: scratches[0] };
    if (!helpers) return;
    this.queue = new WorkQueue(threads);
    helpers.prepare({ ...setup, workQueue: this.queue.buffer });
  }

  run(job: Job, interrupted?: Interrupted): Promise<void> {
    const { queue, helpers } = this;
    return queue && helpers && job.tiles > 1
      ? this.share(queue, helpers, job, interrupted)
      : this.runAlone(job, interrupted);
  }

  private async runAlone({ entry, tiles, tilesPerTask }: Job, interrupted?: Interrupted): Promise<void> {
    const { entries, context, scratch } = this.workplace;
    for (let first = 0; first < tiles; first += tilesPerTask) {
      if (first > 0 && isYieldDue() && (await stopsAfterYield(interrupted))) return;
      entries[entry](context, first, Math.min(first + tilesPerTask, tiles), scratch);
    }
  }

  private async share(queue: WorkQueue, helpers: Helpers, job: Job, interrupted?: Interrupted): Promise<void> {
    queue.post(job);
    for (let thread = 1; thread < this.setup.threads; thread++) if (queue.markPresent(thread)) helpers.call(thread);
    // The caller may have work of its own to do first. The other threads take this one's share meanwhile.
    await Promise.resolve();
    let isAbandoned = false;
    let claimed = 0;
    for (let task = queue.claim(0); task >= 0; task = queue.claim(0)) {
      if (!isAbandoned) queue.perform(task, this.workplace);
      claimed++;
      isAbandoned ||= isYieldDue() && (await stopsAfterYield(interrupted));
    }
    queue.finish(claimed);
    while (!queue.awaitFinish(WAIT_MS)) {
      await yieldNow();
      if (helpers.failure) throw helpers.failure;
    }
  }
}
