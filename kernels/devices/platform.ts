// What the kernels need from their surroundings. They are handed it, and import nothing from Node or a browser.

import type { Compiled, NativeFunction } from './cpu/link.js';
import type { Memory } from './cpu/shared-memory.js';
import type { Adapter, GpuJs, GpuName, Probe } from './gpu/gpujs.js';

/** What a thread of the pool starts with. */
export interface KernelThreadData {
  readonly thread: number;
  readonly memory: Memory;
  readonly workQueue: SharedArrayBuffer;
}

export interface KernelMessage {
  readonly kernel: number;
  readonly compiled: Compiled;
}

/** It runs `serveKernels`, and does not keep the process alive. */
export interface KernelThread {
  send(message: KernelMessage): void;
  end(): Promise<void>;
}

export type WhenToCompile = 'never' | 'if-missing' | 'always';

export interface ProbeOptions {
  readonly device?: string;
  readonly thorough?: boolean;
}

export interface GpuPlatform {
  /** Looks for an adapter without any risk to this process. */
  probe(name: GpuName, options?: ProbeOptions): Promise<Probe>;
  loadGpuJs(): Promise<GpuJs>;
  /** Puts WebGPU at `navigator.gpu`, where gpu.js looks for it, and returns how to take it away again. */
  provideWebGpu(): Promise<() => void>;
  /** The renderer behind the OpenGL context that is open. */
  identifyGl(): Adapter;
  whyNoGl(): string;
}

export interface KernelPlatform {
  cpuName(): string;
  /** How many threads can really run at once. It is 1 where threads cannot share memory. */
  cores(): number;
  /** How many bytes this process may use. */
  memory(): number;
  /** How many more bytes of addresses it may reserve. */
  addressSpace(): number;
  startKernelThread(data: KernelThreadData, onError: (error: Error) => void): KernelThread;
  /** The path of C source as a shared library. This and `loadLibrary` throw an UnavailableError that says why not. */
  compileLibrary(source: string, when: WhenToCompile): Promise<string>;
  loadLibrary(path: string, functions: readonly string[]): NativeFunction[];
  gpu(): Promise<GpuPlatform>;
  /** Small findings about this machine, kept between runs where that is possible. */
  recall(key: string, maxAgeSeconds: number): string | undefined;
  remember(key: string, value: string): void;
}
