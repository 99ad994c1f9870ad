// Starts the pool's web workers. src/web/thread.ts is their other end.
import type { Connect, Reply } from '../pool/protocol.js';

/** The part of the browser's Worker that is used here. The project compiles without the browser's declarations. */
interface WebWorker {
  onmessage: ((event: { data: Reply }) => void) | null;
  onerror: ((event: { message?: string }) => void) | null;
  postMessage(message: unknown): void;
  terminate(): void;
}
declare const Worker: new (address: string) => WebWorker;

let address: Promise<string> | undefined;

async function start(): Promise<WebWorker> {
  address ??= import('./thread-source.js').then(({ THREAD_SOURCE }) =>
    URL.createObjectURL(new Blob([THREAD_SOURCE], { type: 'text/javascript' })),
  );
  return new Worker(await address);
}

export const connectThread: Connect = ({ onReply, onStop }) => {
  const fail = ({ message = 'it could not start' }: { message?: string }): void =>
    onStop(
      new Error(
        `A worker stopped: ${message}. A content security policy must allow "worker-src blob:", or else set threads: 1.`,
      ),
    );
  const started = start().then((worker) => {
    worker.onmessage = ({ data }) => onReply(data);
    worker.onerror = fail;
    return worker;
  });
  return {
    post: (message) => void started.then((worker) => worker.postMessage(message)).catch(fail),
    hold() {},
    end: () => started.then((worker) => worker.terminate(), fail),
  };
};
