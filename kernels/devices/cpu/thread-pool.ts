import type { Interrupted } from '../../graph/yield.js';
import { isYieldDue, stopsAfterYield, yieldNow } from '../../graph/yield.js';
import type { Entries } from '../../routines/layout.js';
import type { KernelPlatform, KernelThread } from '../platform.js';
import { type Compiled, link } from './link.js';
import { SharedMemory } from './shared-memory.js';
import { type Job, WorkQueue } from './work-queue.js';

/** A pool with more memory than this is not kept for the next job, since a WebAssembly memory cannot shrink. */
const MAX_IDLE_BYTES = 128 * 2 ** 20;

/** A shared memory and the threads that work on it. The calling thread is one of them. */
export class ThreadPool {
  private static idle: ThreadPool | undefined;

  readonly shared: SharedMemory;
  /** Made with the first thread, since a page that is not isolated has no SharedArrayBuffer. */
  private work: WorkQueue | undefined;
  private readonly workers: KernelThread[] = [];
  private kernel = 0;
  private entries!: Entries;
  private failure: Error | undefined;

  private constructor(private readonly platform: KernelPlatform) {
    this.shared = new SharedMemory(() => platform.memory());
  }

  /** Starting a thread takes some 30 ms, so one pool is kept between jobs. It does not keep the process alive. */
  static acquire(platform: KernelPlatform, threads: number): ThreadPool {
    const pool = ThreadPool.idle ?? new ThreadPool(platform);
    ThreadPool.idle = undefined;
    pool.shared.clear();
    pool.startWorkers(threads);
    return pool;
  }

  load(compiled: Compiled, threads: number): void {
    this.entries = link(compiled, this.shared.memory, this.platform);
    this.kernel++;
    if (threads > 1) for (const worker of this.workers) worker.send({ kernel: this.kernel, compiled });
  }

  /** How many scratch areas a job needs: a thread left from a wider job may still take a task. */
  get size(): number {
    return this.workers.length + 1;
  }

  run(job: Job, interrupted?: Interrupted): Promise<void> {
    const { work } = this;
    return work && job.threads > 1 && job.tiles > 1
      ? this.share(work, job, interrupted)
      : this.runAlone(job, interrupted);
  }

  async release(): Promise<void> {
    if (!ThreadPool.idle && !this.failure && this.shared.highest <= MAX_IDLE_BYTES) ThreadPool.idle = this;
    else await Promise.all(this.workers.map((worker) => worker.end()));
  }

  private async runAlone({ entry, tiles, tilesPerTask, scratch }: Job, interrupted?: Interrupted): Promise<void> {
    for (let first = 0; first < tiles; first += tilesPerTask) {
      if (first > 0 && isYieldDue() && (await stopsAfterYield(interrupted))) return;
      this.entries[entry](first, Math.min(first + tilesPerTask, tiles), scratch);
    }
  }

  private async share(work: WorkQueue, job: Job, interrupted?: Interrupted): Promise<void> {
    work.post(this.kernel, job);
    // The caller may have work of its own to do first. The other threads take this one's share meanwhile.
    await Promise.resolve();
    let abandoned = false;
    let claimed = 0;
    for (let task = work.claim(0); task >= 0; task = work.claim(0), claimed++) {
      if (!abandoned) work.perform(task, 0, this.entries);
      abandoned ||= isYieldDue() && (await stopsAfterYield(interrupted));
    }
    work.finish(claimed);
    while (!work.awaitFinish(20)) {
      await yieldNow();
      if (this.failure) throw this.failure;
    }
  }

  private startWorkers(threads: number): void {
    for (let thread = this.workers.length + 1; thread < threads; thread++) {
      this.work ??= new WorkQueue();
      const data = { thread, memory: this.shared.memory, workQueue: this.work.buffer };
      const onError = (error: Error): void => {
        this.failure = error;
      };
      this.workers.push(this.platform.startKernelThread(data, onError));
    }
  }
}
