// What WebGPU and WebGL both offer a back end.

import type { Program } from '../../graph/program.js';
import type { Launcher } from './launcher.js';
import type { GpuKernel } from './webgpu/kernel.js';

export interface Adapter {
  readonly device: string;
  readonly software: boolean;
  /** What the adapter says of itself beside its name. */
  readonly driver?: string;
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
