import { kernelSource, rowBlocks } from '../../emit/gpujs/source.js';
import type { Program } from '../../graph/program.js';
import type { Resident } from './resident.js';

/** The part of gpu.js that is used here. Its own declarations need the browser's, and lack the WebGPU classes. */
export interface GpuJs {
  GPU: { new (settings: { mode: string }): Gpu; readonly isHeadlessGLSupported: boolean };
  input(values: Float32Array, size: number[]): unknown;
  WebGPUContext: { acquire(): Promise<{ adapter: GPUAdapter; device: GPUDevice }>; destroy(): Promise<void> };
  WebGPUBufferResult: new (settings: { buffer: GPUBuffer; output: number[]; context: unknown }) => unknown;
}

export interface Gpu {
  createKernel(source: string, settings: Record<string, unknown>): Kernel;
  destroy(): Promise<void>;
}

export interface Kernel {
  (positions: unknown, ...scalars: number[]): unknown;
  readonly kernel: { readonly constructor: { readonly mode: string } };
  readonly context: unknown;
  destroy(): void;
}

/** The rows go in as a constant, which gpu.js uploads once. */
export function createKernel({ input }: GpuJs, gpu: Gpu, program: Program, capacity: number, settings: object): Kernel {
  const width = Math.max(1, program.columns.length);
  const table = new Float32Array(width * program.rows);
  for (const [index, values] of program.columns.entries()) {
    for (let row = 0; row < program.rows; row++) table[row * width + index] = values[row];
  }
  return gpu.createKernel(kernelSource(program), {
    output: [capacity * rowBlocks(program)],
    constants: { table: input(table, [width, program.rows]) },
    precision: 'single',
    tactic: 'precision',
    fixIntegerDivisionAccuracy: false,
    ...settings,
  });
}

/** A kernel of one size on one device, with every buffer that it needs. */
export interface Launcher {
  /** Uploads the positions and starts the kernel, without waiting for it. */
  launch(positions: Float32Array, count: number): void;
  /** Waits until the device is idle. */
  settle(): Promise<void>;
  /** Waits for the kernel, and lends `use` the losses. It throws if the launch failed. */
  read(use: (losses: Float32Array) => void): Promise<void>;
}

export interface Adapter {
  readonly device: string;
  readonly software: boolean;
}

export type GpuName = 'webgpu' | 'webgl';
/** `adapters` are all that can be chosen, the fastest first. */
export type Probe = (Adapter & { readonly adapters?: readonly Adapter[] }) | { readonly reason: string };

/** A program on a device. */
export interface Loaded {
  createLauncher(capacity: number): Promise<Launcher>;
  /** On WebGPU. `capacityFor` gives how many of so many points one dispatch may score. */
  resident?(capacityFor: (count: number) => Promise<number>): Resident;
}

export interface Device extends Adapter {
  readonly adapters?: readonly Adapter[];
  load(program: Program): Promise<Loaded>;
  close(): Promise<void>;
}
