// One long computation, done on a thread of the pool while this one watches. A signal's handler runs only on this
// thread, and only while it is free. So this is how work that takes seconds in one piece can still be interrupted.
import { platform } from '#platform';
import type { Interrupted } from '../../../kernels/graph/yield.js';
import type { Handler } from './protocol.js';
import { canWatch, POLL_MS } from './team.js';

export type Perform<Task, Result> = (task: Task, interrupted: Interrupted) => Result | Promise<Result>;

/** The module at `path`, under src/, exports `createHandler = serveAside(perform)`. */
export interface Aside<Task, Result> {
  readonly path: string;
  readonly perform: Perform<Task, Result>;
}

export interface Posted<Task> {
  readonly task: Task;
  readonly stop: Int32Array;
}

export const serveAside =
  <Task, Result>(perform: Perform<Task, Result>) =>
  (): Handler<Posted<Task>, Result> => ({
    perform: async ({ task, stop }) => perform(task, () => Atomics.load(stop, 0) !== 0),
  });

/** Unless it `isLong`, the task is simply performed here. */
export async function runAside<Task, Result>(
  { path, perform }: Aside<Task, Result>,
  task: Task,
  interrupted: Interrupted,
  isLong: boolean,
): Promise<Result> {
  if (!isLong || !canWatch()) return perform(task, interrupted);
  const stop = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const [session] = platform.pool.reserve(1);
  const watch = setInterval(() => interrupted() && Atomics.store(stop, 0, 1), POLL_MS);
  try {
    session.open(path, undefined);
    return await session.ask<Result>({ task, stop });
  } finally {
    clearInterval(watch);
    await session.close();
  }
}
