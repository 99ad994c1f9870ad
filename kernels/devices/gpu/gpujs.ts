// The scoring kernel as gpu.js builds it, and what WebGPU and WebGL both make of it.
import { GRID_WIDTH, positionRows, rowBlocks } from '../../emit/gpujs/layout.js';
import { kernelSource, SCALAR_TYPES } from '../../emit/gpujs/source.js';
import type { Program } from '../../graph/program.js';
import type { GpuKernel } from './webgpu/kernel.js';

/** The part of gpu.js that is used here. Its own declarations need the browser's, and lack the WebGPU classes. */
export interface GpuJs {
  GPU: { new (settings: { mode: string }): Gpu; readonly isHeadlessGLSupported: boolean };
  input(values: Float32Array, size: readonly number[]): unknown;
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

/** The size of the kernel's `positions`, as gpu.js takes it. */
export const positionsSize = (program: Program, capacity: number): number[] => [
  GRID_WIDTH,
  capacity / GRID_WIDTH,
  positionRows(program),
];

/** The rows go in as a constant, which gpu.js uploads once. `positionsType` is gpu.js's name for the first argument's. */
export function createKernel(
  gpuJs: GpuJs,
  gpu: Gpu,
  program: Program,
  capacity: number,
  positionsType: string,
): Kernel {
  const { text, constants } = kernelSource(program);
  const inputs = Object.entries(constants).map(([name, { values, size }]) => [name, gpuJs.input(values, size)]);
  return gpu.createKernel(text, {
    output: [GRID_WIDTH, capacity / GRID_WIDTH, rowBlocks(program)],
    constants: Object.fromEntries(inputs),
    argumentTypes: [positionsType, ...SCALAR_TYPES],
    pipeline: true,
    precision: 'single',
    tactic: 'precision',
    fixIntegerDivisionAccuracy: false,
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

/** The first result of a program, on a device. */
export interface Loaded {
  createLauncher(capacity: number): Promise<Launcher>;
  /** On WebGPU. `capacityFor` gives how many of so many points one dispatch may score. */
  asPass?(capacityFor: (count: number) => Promise<number>): GpuKernel;
}

export interface Device extends Adapter {
  readonly adapters?: readonly Adapter[];
  /** In one dispatch, where the device has a limit of its own. */
  readonly mostPoints?: number;
  load(program: Program): Promise<Loaded>;
  close(): Promise<void>;
}
