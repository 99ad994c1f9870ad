// Starts the pool's threads, and a process for work that must not share this one's fate.
import { createRequire } from 'node:module';
import type { Connect, Reply } from '../pool/protocol.js';
import { endThread, startThread } from './thread.js';

/** With its default limits, V8 lets each thread gather a hundred megabytes of garbage in a long job. */
const HEAP = { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 1024 };
const STANDARD_ERROR = 2;

const workerModule = (): URL => new URL('./worker.js', import.meta.url);
const stopped = (): Error => new Error('A worker stopped before its task was done.');

export const connectThread: Connect = ({ onReply, onStop }) => {
  const worker = startThread(workerModule(), HEAP);
  worker.on('message', onReply);
  worker.on('error', onStop);
  worker.on('exit', () => onStop(stopped()));
  worker.unref();
  return {
    post: (message) => worker.postMessage(message),
    hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
    end: () => endThread(worker),
  };
};

export const connectProcess: Connect = ({ onReply, onStop }) => {
  const { fork }: typeof import('node:child_process') = createRequire(import.meta.url)('node:child_process');
  const child = fork(workerModule(), {
    execArgv: [],
    serialization: 'advanced',
    // What a driver prints must not mix with a result.
    stdio: ['ignore', STANDARD_ERROR, STANDARD_ERROR, 'ipc'],
  });
  child.on('message', (reply) => onReply(reply as Reply));
  child.on('error', onStop);
  child.on('exit', () => onStop(stopped()));
  return { post: (message) => child.send(message as object), hold() {}, end: async () => void child.kill('SIGKILL') };
};
