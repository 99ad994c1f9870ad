// The page's engine: a worker that does all its work, so that the page itself never waits.

import { wordedThroughout } from '../../base/mentions.js';
import { asRun } from '../../library/overlap.js';
import { postable, type Reply } from '../../platform/pool/protocol.js';
import * as fitting from './fitting.js';
import * as patches from './patches.js';
import * as swarm from './swarm.js';
import { asControl } from './wording.js';

const calls = { ...fitting, ...patches, ...swarm };

export type Calls = typeof calls;
export type ToEngine =
  | { readonly id: number; readonly name: keyof Calls; readonly request: unknown }
  | { readonly id: number; readonly stops: true };
export type FromEngine = Reply | { readonly id: number; readonly progress: unknown };

const scope = globalThis as unknown as {
  onmessage(event: { data: ToEngine }): void;
  postMessage(message: FromEngine): void;
};
const running = new Map<number, AbortController>();

scope.onmessage = async ({ data }) => {
  const { id } = data;
  if ('stops' in data) return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  const call = { signal: controller.signal, report: (progress: unknown) => scope.postMessage({ id, progress }) };
  try {
    scope.postMessage({
      id,
      result: wordedThroughout(await asRun<unknown>(() => calls[data.name](data.request as never, call)), asControl),
    });
  } catch (error) {
    scope.postMessage({ id, error: wordedThroughout(postable(error), asControl) });
  }
  running.delete(id);
};
