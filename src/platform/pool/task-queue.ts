// Independent tasks, such as the chunks of a sweep, each of which is done whole by one thread.
import { platform } from '#platform';
import type { Handler, TaskModule } from './protocol.js';
import { type Session, Worker } from './worker.js';

export interface QueuedModule<Setup, Task, Result> extends TaskModule<Setup, Task, Result> {
  /** Makes, for one thread, what takes from a task the parts that the thread has already. */
  createSender?(): (task: Task) => Task;
}

/** So many threads of the pool, with 0 for this thread. A `process` of its own is for a GPU, whose driver may block or crash. */
export type Placement = number | 'process';

export class TaskQueue<Setup, Task, Result> {
  /** One function a thread, each of which takes one task at a time. */
  readonly runners: ((task: Task) => Promise<Result>)[];
  private readonly sessions: Session[];
  private readonly closing = new AbortController();
  private local: { handler: Handler<Task, Result>; busy: Promise<unknown> } | undefined;

  /** Setup, tasks and results are structured-cloneable. */
  constructor(
    private readonly module: QueuedModule<Setup, Task, Result>,
    private readonly setup: Setup,
    private readonly placement: Placement,
  ) {
    this.sessions =
      placement === 'process' ? [new Worker(platform.connectProcess).reserve()] : platform.pool.reserve(placement);
    this.runners = this.sessions.map((session) => {
      session.open(module.path, setup);
      const toSend = module.createSender?.();
      return (task) => session.ask(toSend?.(task) ?? task);
    });
    if (placement === 0) this.runners.push((task) => this.performHere(task));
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
    const closings = this.sessions.map((session) => session.close(this.placement === 'process' || session.isBusy));
    await Promise.allSettled([this.local?.busy, ...closings]);
    await this.local?.handler.close?.();
  }

  private async performHere(task: Task): Promise<Result> {
    this.closing.signal.throwIfAborted();
    const handler = this.local?.handler ?? this.module.createHandler(this.setup);
    const busy = handler.perform(task, this.closing.signal);
    this.local = { handler, busy };
    return busy;
  }
}
