// What a caller asks of a back end.

import type { Precision } from '../graph/arrays.js';
import type { Update } from '../routines/update.js';
import type { Backend } from './backend.js';
import type { KernelPlatform } from './platform.js';

export const BACKEND_CHOICES = ['auto', 'gpu', 'webgpu', 'webgl', 'cpu', 'native', 'wasm', 'reference'] as const;
export type BackendChoice = (typeof BACKEND_CHOICES)[number];

export interface BackendRequest {
  readonly platform: KernelPlatform;
  readonly backend: BackendChoice;
  /** The default is float32. A GPU has no other, and `reference` has only float64. */
  readonly precision?: Precision;
  /** A CPU compiles it with the scoring, if it suits the program. */
  readonly update?: Update;
  /** At most this many. The default is one a core. */
  readonly threads?: number;
  /** How many points the whole job scores, and how many of them at a time. */
  readonly evaluations: number;
  readonly batchSize: number;
  /** Which WebGPU adapter: its number or a part of its name. */
  readonly device?: string;
  /** Seconds for each point in a short sample of the job. `auto` compares the GPU and the CPU by it. */
  readonly trial?: (backend: Backend) => Promise<number>;
  readonly warn: (text: string) => void;
}
