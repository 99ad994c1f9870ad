import type { Floats, Precision } from '../graph/arrays.js';
import type { Interrupted } from '../graph/yield.js';
import type { PopulationShape, Stepper } from '../routines/swarm/population.js';
import type { Resident } from './gpu/resident.js';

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
  /** Where there are constraints: by how much each point breaks them. The loss of a point above 0 means nothing. */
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
  /** The vector twin of the host's swarm update, on back ends that have one. */
  createStepper?(shape: PopulationShape): Stepper;
  /** The device twin, on WebGPU. */
  readonly resident?: Resident;
  /** Where a CPU stands by: hands all later work to it, after the GPU has failed with this error. */
  failOver?(error: unknown): Promise<void>;
  /** Gives up every batch and stepper made so far. */
  reset(): void;
  close(): Promise<void>;
}

export function plainBatch(precision: Precision, dimensions: number, capacity: number): Batch {
  const Values = precision === 'float32' ? Float32Array : Float64Array;
  return { stride: capacity, positions: new Values(dimensions * capacity), losses: new Values(capacity) };
}
