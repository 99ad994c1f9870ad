// Where each of the library's workers starts in a browser.

import { type LoadModule, serveSessions } from '../platform/pool/serve.js';

/** A bundle has no paths, so each module that a worker may load is named here. */
const MODULES: Record<string, () => ReturnType<LoadModule>> = {
  'analysis/validate/refit-task.js': () => import('../analysis/validate/refit-task.js'),
  'discover/search/explorer.js': () => import('../discover/search/explorer.js'),
  'fit/groups/fitter.js': () => import('../fit/groups/fitter.js'),
  'platform/pool/kernel-task.js': () => import('../platform/pool/kernel-task.js'),
  'fit/groups/shared.js': () => import('../fit/groups/shared.js'),
  'fit/loss-scale.js': () => import('../fit/loss-scale.js'),
  'fit/uncertainty/estimate.js': () => import('../fit/uncertainty/estimate.js'),
  'search/methods/auto/finish.js': () => import('../search/methods/auto/finish.js'),
  'search/polish/task.js': () => import('../search/polish/task.js'),
};

const scope = globalThis as unknown as {
  onmessage(event: { data: never }): void;
  postMessage(message: unknown): void;
};

const receive = serveSessions(
  (path) => MODULES[path](),
  (reply) => scope.postMessage(reply),
);
scope.onmessage = ({ data }) => receive(data);
