// What the kernels need from their surroundings. They are handed it, and import nothing from Node or a browser.

import type { HelperSetup } from './cpu/helper.js';
import type { Loader } from './cpu/link.js';
import type { Adapter, GpuName, Probe } from './gpu/device.js';
import type { GpuJs } from './gpu/gpujs.js';

/** Threads of the pool that help with one kernel. They are numbered from 1, and do not keep the process alive. */
export interface Helpers {
  /** Why one of them has stopped, if any has. */
  readonly failure: Error | undefined;
  prepare(setup: HelperSetup): void;
  /** Has that thread run its `kernelHelper`, as soon as it is free. */
  call(thread: number): void;
  /** A thread keeps a memory alive until it collects its garbage. To free one at once, idle threads are ended. */
  close(freesMemory: boolean): Promise<void>;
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

export interface KernelPlatform extends Loader {
  cpuName(): string;
  /** How many threads can really run at once. It is 1 where threads cannot share memory. */
  cores(): number;
  /** How many bytes this process may use. */
  memory(): number;
  /** How many more bytes of addresses it may reserve. */
  addressSpace(): number;
  kernelHelpers(count: number): Helpers;
  /** The path of C source as a shared library. It throws an UnavailableError that says why not. */
  compileLibrary(source: string, when: WhenToCompile): Promise<string>;
  gpu(): Promise<GpuPlatform>;
  /** Small findings about this machine, kept between runs where that is possible. */
  recall(key: string, maxAgeSeconds: number): string | undefined;
  remember(key: string, value: string): void;
}
