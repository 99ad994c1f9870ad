import { platform } from '#platform';
import { UnavailableError } from '../../../kernels/graph/errors.js';
import { InputError } from '../../base/errors.js';
import type { Handler, TaskThread } from '../platform.js';

/** A module that does one kind of task. Each thread loads it from `path`, under src/, and calls its `createHandler` once. */
export interface TaskModule<Setup, Task, Result> {
  readonly path: string;
  createHandler(setup: Setup): Handler<Task, Result>;
  /** Makes, for one thread, what takes from a task the parts that the thread has already. */
  createSender?(): (task: Task) => Task;
}

function revived({ name, message }: { name: string; message: string }): Error {
  return new ({ InputError, UnavailableError }[name] ?? Error)(message);
}

async function ask<Result>(worker: TaskThread, task: unknown): Promise<Result> {
  const reply = await worker.ask(task);
  if ('error' in reply) throw revived(reply.error);
  return reply.result as Result;
}

/** Runs independent tasks on worker threads, or with none of those, on this thread. */
export class TaskPool<Setup, Task, Result> {
  private readonly workers: TaskThread[] = [];
  private readonly closing = new AbortController();
  private local: { handler: Handler<Task, Result>; busy: Promise<unknown> } | undefined;
  /** One function a thread, each of which takes one task at a time. */
  readonly runners: ((task: Task) => Promise<Result>)[];

  /** Setup, tasks and results are structured-cloneable. */
  constructor(module: TaskModule<Setup, Task, Result>, setup: Setup, threads: number | 'process') {
    if (threads === 0) {
      const performHere = async (task: Task): Promise<Result> => {
        this.closing.signal.throwIfAborted();
        const handler = this.local?.handler ?? module.createHandler(setup);
        const busy = handler.perform(task, this.closing.signal);
        this.local = { handler, busy };
        return busy;
      };
      this.runners = [performHere];
      return;
    }
    if (threads === 'process') this.workers.push(platform.startTaskProcess(module.path, setup));
    else for (let i = 0; i < threads; i++) this.workers.push(platform.startTaskThread(module.path, setup));
    this.runners = this.workers.map((worker) => {
      const toSend = module.createSender?.();
      return (task) => ask(worker, toSend?.(task) ?? task);
    });
  }

  /** Takes tasks only as threads fall free. After `signal` aborts, no further result is delivered. */
  async each(
    tasks: Iterable<Task>,
    deliver: (result: Result, task: Task) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    const queue = tasks[Symbol.iterator]();
    const isLive = (): boolean => !signal?.aborted && !this.closing.signal.aborted;
    const working = this.runners.map(async (run) => {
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
    await Promise.allSettled([this.local?.busy, ...this.workers.map((worker) => worker.end())]);
    await this.local?.handler.close?.();
  }
}
