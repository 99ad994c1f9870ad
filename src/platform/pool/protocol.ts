// What passes between this thread and a worker. A worker serves any number of sessions. Each has a handler, which a
// module makes from the session's setup, and which then performs the session's tasks.
import { UnavailableError } from '../../../kernels/graph/errors.js';
import { InputError, unworded } from '../../base/errors.js';

export interface Handler<Task, Result> {
  /** The signal aborts when the session is closed. */
  perform(task: Task, signal: AbortSignal): Promise<Result>;
  close?(): Promise<void>;
}

/** A module that does one kind of task. A worker loads it from `path`, under src/. */
export interface TaskModule<Setup, Task, Result> {
  readonly path: string;
  createHandler(setup: Setup): Handler<Task, Result>;
}

export type Request =
  | { readonly kind: 'open'; readonly session: number; readonly module: string; readonly setup: unknown }
  | { readonly kind: 'perform'; readonly session: number; readonly id: number; readonly task: unknown }
  | { readonly kind: 'close'; readonly session: number };

interface PostedError {
  readonly name: string;
  readonly message: string;
}

export type Reply = { readonly id: number } & ({ readonly result: unknown } | { readonly error: PostedError });

export const postable = (error: unknown): PostedError => ({
  name: error instanceof Error ? error.name : 'Error',
  message: unworded(error),
});

export const revived = ({ name, message }: PostedError): Error =>
  new (({ InputError, UnavailableError })[name] ?? Error)(message);

/** This side of a thread or a process that runs `serveSessions`. */
export interface Connection {
  post(message: unknown): void;
  /** Whether it keeps this process alive. At first it does not. */
  hold(isHeld: boolean): void;
  end(): Promise<void>;
}

export interface Listener {
  onReply(reply: Reply): void;
  onStop(error: Error): void;
}

export type Connect = (listener: Listener) => Connection;
