// Where each worker starts, as a thread or as a process.
import { parentPort } from 'node:worker_threads';
import { type LoadModule, serveSessions } from '../pool/serve.js';

const load: LoadModule = (path) => import(new URL(`../../${path}`, import.meta.url).href);

if (parentPort) {
  parentPort.on(
    'message',
    serveSessions(load, (reply) => parentPort?.postMessage(reply)),
  );
} else {
  // Its parent hears the same signals, finishes the task in hand, and then ends it.
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => {});
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.on(
    'message',
    serveSessions(load, (reply) => process.send?.(reply)),
  );
}
