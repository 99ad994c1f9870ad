// Work that stays in a device's memory: whole swarms, and Sobol samples.

import type { Box } from '../../graph/program.js';
import type { Interrupted } from '../../graph/yield.js';
import type { ParticleArray, Particles, PopulationShape, Records, Standing } from '../../routines/swarm/population.js';

/** When a swarm ends, which the host decides and the device applies. `schedule` is its column among the inertias. */
export interface SwarmLimits {
  readonly iterations: number;
  readonly evaluations: number;
  readonly schedule: number;
}

/** The most iterations in a burst. */
export const LONGEST_BURST = 256;

/** Iterations that the device runs without the host. */
export interface Burst {
  /** How many iterations are done, and how many more to run. */
  readonly done: number;
  readonly iterations: number;
  /** For each iteration a row, with each schedule's inertia in the move that follows it. */
  readonly inertias: Float32Array;
  readonly interrupted?: Interrupted;
}

export interface DeviceSwarms {
  /** Measured. It is undefined before the first burst. */
  readonly secondsPerIteration: number | undefined;
  /** Without `from`, the first iteration seeds the swarms. */
  load(records: Records, limits: readonly SwarmLimits[], stall: number, from?: readonly (Standing & Particles)[]): void;
  /** `log` has the first swarm after each iteration that it ran. */
  run(burst: Burst): Promise<{ readonly log: readonly Standing[]; readonly running: boolean }>;
  standings(): Promise<Standing[]>;
  particles(swarm: number, arrays: readonly ParticleArray[], count: number): Promise<Particles>;
  close(): void;
}

export interface SobolDesign {
  readonly inputs: number;
  readonly box: Box;
  /** The most samples of each replicate in one round. */
  readonly block: number;
  /** For each replicate, and each of its 2 × inputs dimensions: 30 direction numbers and a shift. */
  readonly directions: Int32Array;
  readonly centre: number;
  readonly scale: number;
}

export interface DeviceSobol {
  /** Each replicate's 3 + 2 × inputs sums, one replicate after another. Undefined after an interruption. */
  round(first: number, count: number, interrupted: Interrupted): Promise<Float32Array | undefined>;
  close(): void;
}

export interface Resident {
  /** The host's own time so far in making and submitting work. */
  hostSeconds(): number;
  createSwarms(shape: PopulationShape): Promise<DeviceSwarms>;
  /** Undefined where there are too many inputs for the device's buffers. */
  createSobol(design: SobolDesign): Promise<DeviceSobol | undefined>;
}
