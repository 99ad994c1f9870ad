// The scoring kernel as gpu.js builds it.
import { GRID_WIDTH, positionRows, rowBlocks } from '../../emit/gpujs/layout.js';
import { kernelSource, SCALAR_TYPES } from '../../emit/gpujs/source.js';
import type { Program } from '../../graph/program.js';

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
