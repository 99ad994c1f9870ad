// Shares a list of small computations between this thread and others, which join in as soon as they have started.
import { platform } from '#platform';
import { isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import type { Handler, TaskThread } from '../platform.js';

/** Computes item `index` of a job. The result must not depend on the thread, or on what it did before. */
export type Member<Job, Result> = (job: Job, index: number) => Result | Promise<Result>;

interface Posted<Job> {
  readonly job: Job;
  readonly count: number;
  /** The index of the first item that nobody has taken. */
  readonly next: Int32Array;
}

type Done<Result> = [index: number, result: Result][];

/** What a team's module gives its other threads, from `createHandler`. */
export function serve<Job, Result>(member: Member<Job, Result>): Handler<Posted<Job>, Done<Result>> {
  return {
    async perform({ job, count, next }) {
      const done: Done<Result> = [];
      for (let i = Atomics.add(next, 0, 1); i < count; i = Atomics.add(next, 0, 1))
        done.push([i, await member(job, i)]);
      return done;
    },
  };
}

/** Memory that a team's threads can share, where there are threads. */
export const sharedBytes = (bytes: number): ArrayBufferLike =>
  typeof SharedArrayBuffer === 'undefined' ? new ArrayBuffer(bytes) : new SharedArrayBuffer(bytes);

export class Team<Job, Result> {
  private readonly workers: TaskThread[] = [];
  private readonly idle = new Set<TaskThread>();
  private offer: ((worker: TaskThread) => void) | undefined;
  private failure: unknown;

  constructor(private readonly member: Member<Job, Result>) {}

  get threads(): number {
    return this.workers.length + 1;
  }

  /** Starts threads until there are this many, the caller's included. `module` is the path, under src/, that they load. */
  grow(threads: number, module: string, setup: unknown): void {
    while (this.threads < threads) {
      const worker = platform.startTaskThread(module, setup);
      this.workers.push(worker);
      this.release(worker);
    }
  }

  /** The results in order. Once `stops` says yes, no further item is begun, and the list is shorter. */
  async map(job: Job, count: number, stops?: (begun: number) => boolean): Promise<Result[]> {
    const next = new Int32Array(sharedBytes(4));
    const results: Result[] = [];
    let [finished, begun] = [0, count];
    let wake = (): void => {};
    const collect = (done: Done<Result>): void => {
      for (const [index, result] of done) results[index] = result;
      finished += done.length;
    };
    this.offer = (worker) => {
      if (count > 1 && Atomics.load(next, 0) < count)
        this.ask(worker, { job, count, next }, collect).then(() => wake());
      else this.idle.add(worker);
    };
    for (const worker of [...this.idle]) this.offer(worker);
    while (Atomics.load(next, 0) < count) {
      if (isYieldDue()) await yieldNow();
      if (stops?.(Math.min(count, Atomics.load(next, 0)))) {
        begun = Math.min(count, Atomics.exchange(next, 0, count));
        break;
      }
      const index = Atomics.add(next, 0, 1);
      if (index < count) collect([[index, await this.member(job, index)]]);
    }
    this.offer = undefined;
    // A thread that is still starting has taken nothing, and is not waited for.
    while (finished < begun && !this.failure) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    if (this.failure) throw this.failure;
    return results;
  }

  async close(): Promise<void> {
    this.idle.clear();
    await Promise.allSettled(this.workers.splice(0).map((worker) => worker.end()));
  }

  private async ask(worker: TaskThread, posted: Posted<Job>, collect: (done: Done<Result>) => void): Promise<void> {
    this.idle.delete(worker);
    try {
      const reply = await worker.ask(posted);
      if ('error' in reply) throw new Error(reply.error.message);
      collect(reply.result as Done<Result>);
      this.release(worker);
    } catch (error) {
      if (this.workers.includes(worker)) this.failure = error;
    }
  }

  private release(worker: TaskThread): void {
    if (this.offer) this.offer(worker);
    else this.idle.add(worker);
  }
}
