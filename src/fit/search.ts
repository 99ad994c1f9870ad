import type { Precision } from '../../kernels/program/backend.js';
import { checkBetween, checkPositive, checkWhole } from '../checks.js';
import type { CurvePoint } from '../swarm/curve.js';
import { drawSeed } from '../swarm/random.js';
import type { SwarmOptions, SwarmSettings } from '../swarm/settings.js';
import { externalStop, type StopReason } from '../swarm/stopping.js';
import type { BackendReport, MachineOptions } from './machine.js';

export interface Progress {
  /** From 0 to 1. For a search that ends when it is sure, an estimate. */
  readonly fraction: number;
  readonly evaluations: number;
  /** The best so far. */
  readonly loss: number;
}

export interface SearchOptions extends SwarmOptions {
  /** The same seed gives the same result. Without one, a seed is drawn and reported. */
  seed?: number;
  /** Stop at this loss or below. */
  target?: number;
  /** Stop a swarm after this many iterations without improvement. */
  stall?: number;
  /** In seconds. */
  timeLimit?: number;
  /** Ends the search early. The result is then the best so far. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** The options of one search, checked. */
export interface Search {
  readonly seed: number;
  readonly target?: number;
  readonly stall?: number;
  readonly externalStop: () => StopReason | undefined;
  readonly onProgress?: (progress: Progress) => void;
}

export interface FitSearch extends Search {
  readonly settings: SwarmSettings;
  readonly machine: MachineOptions;
  readonly warn: (text: string) => void;
}

export interface Found {
  /** The values of the free parameters. */
  readonly point: readonly number[];
  readonly evaluations: number;
  readonly stopReason: StopReason;
  readonly convergence: readonly CurvePoint[];
}

export interface FoundFit extends Found {
  readonly precision: Precision;
  readonly backend: BackendReport;
  readonly searches: { readonly total: number; readonly agreed: number };
}

export const checkSeed = (seed = drawSeed()): number => checkWhole(seed, '--seed', 0);

export function beginSearch({ seed, target, stall, timeLimit, signal, onProgress }: SearchOptions): Search {
  return {
    seed: checkSeed(seed),
    target: target === undefined ? undefined : checkBetween(target, '--target', -Infinity, Infinity),
    stall: stall === undefined ? undefined : checkWhole(stall, '--stall', 1),
    externalStop: externalStop(signal, timeLimit === undefined ? undefined : checkPositive(timeLimit, '--time-limit')),
    onProgress,
  };
}
