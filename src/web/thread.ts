// Where each of the library's workers starts in a browser. Its first message says what it is for.

import { platform } from '#platform';
import { serveKernels } from '../../kernels/devices/cpu/serve.js';
import type { KernelMessage } from '../../kernels/devices/platform.js';
import type { ThreadRole } from '../platform/browser/threads.js';
import type { Handler } from '../platform/platform.js';
import { replyTo } from '../platform/reply.js';

interface TaskModule {
  createHandler(setup: never): Handler<never, unknown>;
}

const MODULES: Record<string, () => Promise<TaskModule>> = {
  'analysis/validate/refit-task.js': () => import('../analysis/validate/refit-task.js'),
  'discover/explorer.js': () => import('../discover/explorer.js'),
  'fit/groups/fitter.js': () => import('../fit/groups/fitter.js'),
  'search/polish/task.js': () => import('../search/polish/task.js'),
};

const scope = globalThis as unknown as {
  onmessage(event: { data: unknown }): void;
  postMessage(message: unknown): void;
  reportError(error: unknown): void;
};
const inbox: unknown[] = [];
let wake = (): void => {};

scope.onmessage = ({ data }) => {
  inbox.push(data);
  wake();
};

async function receive<Message>(): Promise<Message> {
  if (inbox.length === 0) {
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
  }
  return inbox.shift() as Message;
}

async function serveAll(): Promise<never> {
  const role = await receive<ThreadRole>();
  if ('kernels' in role) return serveKernels(role.kernels, receive<KernelMessage>, platform);
  // A thread is stopped by terminating it, so its signal never aborts.
  const { signal } = new AbortController();
  const handler = MODULES[role.module]().then((module) => module.createHandler(role.setup as never));
  for (;;) {
    const task = await receive<never>();
    scope.postMessage(await replyTo(async () => (await handler).perform(task, signal)));
  }
}

serveAll().catch((error) => scope.reportError(error));
