// A back end is one program, loaded on one device. It scores points, and knows no search method.
import { type Floats, floatsOf, type Precision } from '../graph/arrays.js';
import type { Program } from '../graph/program.js';
import type { Interrupted } from '../graph/yield.js';
import type { CpuKernel } from './cpu/kernel.js';
import type { GpuKernel } from './gpu/webgpu/kernel.js';

/** What really runs. */
export interface BackendInfo {
  readonly name: 'webgpu' | 'webgl' | 'native' | 'wasm' | 'reference' | 'function' | 'command';
  readonly device: string;
  /** True for a GPU adapter that is emulated on the CPU. */
  readonly software: boolean;
  readonly threads: number;
}

/** Whether a back end, or a choice of one, runs through gpu.js. */
export const isGpu = (name: string): boolean => ['gpu', 'webgpu', 'webgl'].includes(name);

/** Points to score, one array a dimension: coordinate d of point i is `positions[d * stride + i]`. */
export interface Batch {
  readonly stride: number;
  readonly positions: Floats;
  /** A row for each of the program's results: result k of point i is `losses[k * stride + i]`. */
  readonly losses: Floats;
  /** Where the program has ranges of rows: the one on which each point is scored. */
  readonly ranges?: Int32Array;
  /** Where there are constraints: by how much each point breaks them. A point above 0 is not scored, and has the loss +∞. */
  readonly violations?: Float64Array;
}

/** One program, loaded on one device. It does one thing at a time: await each call before the next. */
export interface Backend {
  readonly info: BackendInfo;
  readonly precision: Precision;
  /** A batch in memory that this back end reads without a copy. */
  createBatch(capacity: number): Batch;
  /** Scores the first `count` points. A loss that is not finite, or that an interruption left out, comes back as +∞. */
  score(batch: Batch, count: number, interrupted?: Interrupted): Promise<void>;
  /** On a CPU, where an update was compiled with the scoring: the means to run it. */
  readonly cpu?: CpuKernel;
  /** On WebGPU: the scoring as one pass among others, for work that stays on the device. */
  readonly gpu?: GpuKernel;
  /** Where a CPU stands by: hands all later work to it, after the GPU has failed with this error. */
  failOver?(error: unknown): Promise<void>;
  /** Gives up every batch and population made so far. */
  reset(): void;
  close(): Promise<void>;
}

/** What decides the size of a batch. */
export interface BatchShape {
  readonly dimensions: number;
  readonly results?: number;
  readonly hasRanges?: boolean;
}

export const shapeOf = ({ box, results, ranges }: Program): BatchShape => ({
  dimensions: box.lower.length,
  results: results.length,
  hasRanges: ranges !== undefined,
});

export function plainBatch(precision: Precision, shape: BatchShape, capacity: number): Batch {
  const { dimensions, results = 1, hasRanges } = shape;
  return {
    stride: capacity,
    positions: floatsOf(precision, dimensions * capacity),
    losses: floatsOf(precision, results * capacity),
    ranges: hasRanges ? new Int32Array(capacity) : undefined,
  };
}

/** Copies the first `count` lanes of every row. */
export function copyRows(from: Floats, fromStride: number, to: Floats, toStride: number, count: number): void {
  for (let row = 0; row * fromStride < from.length; row++) {
    to.set(from.subarray(row * fromStride, row * fromStride + count), row * toStride);
  }
}
