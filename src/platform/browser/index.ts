// What the core has in a browser: WebGPU, WebAssembly, workers where the page is cross-origin isolated, and no files.

import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { describeAdapter, findAdapters } from '../../../kernels/devices/gpu/webgpu/adapters.js';
import type { GpuPlatform } from '../../../kernels/devices/platform.js';
import { UnavailableError } from '../../../kernels/graph/errors.js';
import type { Files, Platform } from '../platform.js';
import { ThreadPool } from '../pool/pool.js';
import { connectThread } from './threads.js';
import { VERSION } from './version.js';

const { navigator, crossOriginIsolated } = globalThis as {
  navigator?: { gpu?: unknown; hardwareConcurrency?: number; deviceMemory?: number; userAgent?: string };
  crossOriginIsolated?: boolean;
};

const needsNode = (what: string) => (): never => {
  throw new UnavailableError(`swarmfit needs Node for ${what}`);
};
const noFiles = needsNode('files. In a browser, give a File or data in memory');
const noCompiler = needsNode('a C compiler');
const noGl = needsNode('headless GL');

const files: Files = {
  kindOf: () => undefined,
  read: noFiles,
  readSync: noFiles,
  eachLine: noFiles,
  write: noFiles,
  namesIn: noFiles,
  openToAppend: noFiles,
  remove: noFiles,
  makeFolder: noFiles,
  lockFolder: noFiles,
  join: noFiles,
  beside: noFiles,
};

const gpu: GpuPlatform = {
  async probe(name, options) {
    if (name === 'webgl') return { reason: 'in a browser, swarmfit uses the GPU through WebGPU' };
    if (!navigator?.gpu)
      return { reason: 'this browser has no WebGPU, or offers it only to pages from https or localhost' };
    const adapters = (await findAdapters(navigator.gpu as GPU)).map(describeAdapter);
    if (adapters.length === 0) return { reason: 'this browser offers no WebGPU adapter' };
    // Without a self-test to run, gpu.js is not loaded.
    if (!options?.thorough && options?.device === undefined) return { ...adapters[0], adapters };
    return (await import('../../../kernels/devices/gpu/backend.js')).lookAt(gpu, name, options);
  },
  loadGpuJs: async () => (await import('./gpu-js.js')).default,
  provideWebGpu: async () => () => {},
  identifyGl: noGl,
  whyNoGl: noGl,
};

const pool = new ThreadPool(connectThread);

export const platform: Platform = {
  version: () => VERSION,
  runtimeVersion: () => navigator?.userAgent ?? 'unknown',
  cpuName: () => 'this processor',
  cores: () => (crossOriginIsolated ? Math.min(16, navigator?.hardwareConcurrency ?? 1) : 1),
  memory: () => 2 ** 30 * Math.min(4, navigator?.deviceMemory ?? 4),
  addressSpace: () => Infinity,
  sha256(parts) {
    const hash = sha256.create();
    for (const part of parts)
      hash.update(
        typeof part === 'string'
          ? new TextEncoder().encode(part)
          : new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
      );
    return bytesToHex(hash.digest());
  },
  pool,
  kernelHelpers: (count) => pool.kernelHelpers(count),
  connectProcess: connectThread,
  hearsSignals: 'document' in globalThis,
  runCommand: needsNode('commands'),
  filesNamedIn: needsNode('commands'),
  compileLibrary: noCompiler,
  loadLibrary: noCompiler,
  gpu: async () => gpu,
  recall: () => undefined,
  remember() {},
  files,
  terminal: { columns: () => undefined, hasColour: () => false },
};
