// The two kinds of worker thread: those that share a kernel's work, and those that take whole tasks.

import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import type { KernelThread, KernelThreadData } from '../../../kernels/devices/platform.js';
import type { Reply, TaskThread } from '../platform.js';
import { endThread, startThread } from './thread.js';

/** With its default limits, V8 lets each thread gather a hundred megabytes of garbage in a long job. */
const HEAP = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 1024 };

export function startKernelThread(data: KernelThreadData, onError: (error: Error) => void): KernelThread {
  const worker = startThread(new URL('./kernel-worker.js', import.meta.url), data).on('error', onError);
  worker.unref();
  return { send: (message) => worker.postMessage(message), end: () => endThread(worker) };
}

function ask(worker: EventEmitter, send: () => void): Promise<Reply<unknown>> {
  return new Promise((resolve, reject) => {
    const stopped = (): void => reject(new Error('A worker stopped before its task was done.'));
    worker.once('error', reject).once('exit', stopped);
    worker.once('message', (reply: Reply<unknown>) => {
      worker.off('error', reject).off('exit', stopped);
      resolve(reply);
    });
    send();
  });
}

export function startTaskThread(module: string, setup: unknown): TaskThread {
  const worker = startThread(new URL('./task-worker.js', import.meta.url), { module, setup }, HEAP);
  return { ask: (task) => ask(worker, () => worker.postMessage(task)), end: () => endThread(worker) };
}

export function startTaskProcess(module: string, setup: unknown): TaskThread {
  const { fork }: typeof import('node:child_process') = createRequire(import.meta.url)('node:child_process');
  // What a driver prints goes to standard error.
  const child = fork(new URL('./task-worker.js', import.meta.url), {
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  child.send({ module, setup });
  return { ask: (task) => ask(child, () => child.send(task as object)), end: async () => void child.kill('SIGKILL') };
}
