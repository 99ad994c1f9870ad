// Web workers, for the kernels and for tasks. src/web/thread.ts is their other end.
import type { KernelThread, KernelThreadData } from '../../../kernels/devices/platform.js';
import type { Reply, TaskThread } from '../platform.js';

/** The part of the browser's Worker that is used here. The project compiles without the browser's declarations. */
interface WebWorker {
  onmessage: ((event: { data: Reply<unknown> }) => void) | null;
  onerror: ((event: { message?: string }) => void) | null;
  postMessage(message: unknown): void;
  terminate(): void;
}
declare const Worker: new (address: string) => WebWorker;

export type ThreadRole = { readonly kernels: KernelThreadData } | { readonly module: string; readonly setup: unknown };

let address: Promise<string> | undefined;

async function start(role: ThreadRole): Promise<WebWorker> {
  address ??= import('./thread-source.js').then(({ THREAD_SOURCE }) =>
    URL.createObjectURL(new Blob([THREAD_SOURCE], { type: 'text/javascript' })),
  );
  const worker = new Worker(await address);
  worker.postMessage(role);
  return worker;
}

const failure = (message = 'it could not start'): Error =>
  new Error(
    `A worker stopped: ${message}. A content security policy must allow "worker-src blob:", or else set threads: 1.`,
  );

export function startKernelThread(data: KernelThreadData, onError: (error: Error) => void): KernelThread {
  const started = start({ kernels: data });
  started.then(
    (worker) => Object.assign(worker, { onerror: ({ message }: { message?: string }) => onError(failure(message)) }),
    onError,
  );
  return {
    send: (message) => void started.then((worker) => worker.postMessage(message), onError),
    end: async () => (await started).terminate(),
  };
}

export function startTaskThread(module: string, setup: unknown): TaskThread {
  const started = start({ module, setup });
  let abandon = (): void => {};
  return {
    async ask(task) {
      const worker = await started;
      return new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => reject(failure(message));
        abandon = () => reject(new Error('A worker stopped before its task was done.'));
        worker.postMessage(task);
      });
    },
    async end() {
      (await started).terminate();
      abandon();
    },
  };
}
