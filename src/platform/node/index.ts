import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import type { Platform } from '../platform.js';
import { ThreadPool } from '../pool/pool.js';
import { files } from './files.js';
import { recall, remember } from './findings.js';
import { loadLibrary } from './library.js';
import { addressSpace, cores, cpuName, memory } from './machine.js';
import { connectProcess, connectThread } from './workers.js';

function sha256(parts: Iterable<string | Float64Array>): string {
  // Loading it takes a tenth of a small fit's time.
  const crypto: typeof import('node:crypto') = createRequire(import.meta.url)('node:crypto');
  const hash = crypto.createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}

const pool = new ThreadPool(connectThread);

export const platform: Platform = {
  version: () => JSON.parse(readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8')).version,
  runtimeVersion: () => process.versions.node,
  cpuName,
  cores,
  memory,
  addressSpace,
  sha256,
  pool,
  kernelHelpers: (count) => pool.kernelHelpers(count),
  connectProcess,
  hearsSignals: isMainThread,
  recall,
  remember,
  compileLibrary: async (source, when) => (await import('./kernel-cache.js')).libraryFor(source, when),
  loadLibrary,
  gpu: async () => (await import('./gpu/index.js')).gpuPlatform,
  runCommand: async (run) => (await import('./commands.js')).runCommand(run),
  filesNamedIn: async (command) => (await import('./command-words.js')).filesNamedIn(command),
  files,
  terminal: {
    columns: () => process.stdout.columns,
    hasColour: (stream) => Boolean(process[stream].isTTY) && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  },
};
