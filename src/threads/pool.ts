import type { Worker } from 'node:worker_threads';
import { endThread, startThread } from '../../kernels/cpu/thread.js';
import { UnavailableError } from '../../kernels/program/backend.js';
import { InputError } from '../errors.js';

export interface Handler<Task, Result> {
  perform(task: Task, signal: AbortSignal): Promise<Result>;
  close?(): Promise<void>;
}

/** A module that does one kind of task. Each thread calls `createHandler` once. */
export interface TaskModule<Setup, Task, Result> {
  createHandler(setup: Setup): Handler<Task, Result>;
}

export type Reply<Result> = { result: Result } | { error: { name: string; message: string } };

/** With its default limits, V8 lets each thread gather a hundred megabytes of garbage in a long job. */
const HEAP = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 1024 };

function revived({ name, message }: { name: string; message: string }): Error {
  return new ({ InputError, UnavailableError }[name] ?? Error)(message);
}

function ask<Result>(worker: Worker, task: unknown): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stopped = (): void => reject(new Error('A worker thread stopped before its task was done.'));
    worker.once('error', reject).once('exit', stopped);
    worker.once('message', (reply: Reply<Result>) => {
      worker.off('error', reject).off('exit', stopped);
      if ('error' in reply) reject(revived(reply.error));
      else resolve(reply.result);
    });
    worker.postMessage(task);
  });
}

/** Runs independent tasks on worker threads, or with none of those, on this thread. */
export class Pool<Setup, Task, Result> {
  private readonly workers: Worker[] = [];
  private readonly closing = new AbortController();
  private local: { handler: Handler<Task, Result>; busy: Promise<unknown> } | undefined;
  /** One function a thread, each of which takes one task at a time. */
  readonly lanes: ((task: Task) => Promise<Result>)[];

  /** `module` is the URL of a TaskModule. Setup, tasks and results are structured-cloneable. */
  constructor(module: URL, setup: Setup, threads: number) {
    if (threads === 0) {
      const performHere = async (task: Task): Promise<Result> => {
        const { createHandler }: TaskModule<Setup, Task, Result> = await import(module.href);
        this.closing.signal.throwIfAborted();
        const handler = this.local?.handler ?? createHandler(setup);
        const busy = handler.perform(task, this.closing.signal);
        this.local = { handler, busy };
        return busy;
      };
      this.lanes = [performHere];
      return;
    }
    const [entry, data] = [new URL('./pool-worker.js', import.meta.url), { module: module.href, setup }];
    for (let i = 0; i < threads; i++) this.workers.push(startThread(entry, data, HEAP));
    this.lanes = this.workers.map((worker) => (task) => ask(worker, task));
  }

  /** Takes tasks only as threads fall free. After `signal` aborts, no further result is delivered. */
  async each(
    tasks: Iterable<Task>,
    deliver: (result: Result, task: Task) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    const queue = tasks[Symbol.iterator]();
    const isLive = (): boolean => !signal?.aborted && !this.closing.signal.aborted;
    const working = this.lanes.map(async (run) => {
      for (let next = queue.next(); !next.done && isLive(); next = queue.next()) {
        const result = await run(next.value);
        if (isLive()) deliver(result, next.value);
      }
    });
    let onAbort = (): void => {};
    await new Promise<unknown>((resolve, reject) => {
      onAbort = () => resolve(undefined);
      signal?.addEventListener('abort', onAbort);
      Promise.all(working).then(resolve, reject);
    }).finally(() => signal?.removeEventListener('abort', onAbort));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.allSettled([this.local?.busy, ...this.workers.map(endThread)]);
    await this.local?.handler.close?.();
  }
}
