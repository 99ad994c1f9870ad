// What a caller asks of a sweep, and how a sweep file adds to that.

import { InputError } from '../base/errors.js';
import type { OptionNames } from '../base/options.js';
import { PROBLEM_OPTIONS, type ProblemOptions } from '../fit/options.js';
import type { FunctionOptions } from '../minimize/function.js';
import { FUNCTION_OPTIONS } from '../minimize/function.js';
import { MACHINE_OPTIONS, type MachineOptions } from '../search/machine.js';
import { SWARM_OPTIONS } from '../search/methods/swarm/settings.js';
import type { PlanOptions } from './plan.js';
import { flagName, type Varying, variationTexts } from './variation.js';

export interface QueueOptions {
  /** A Redis URL. Workers then make the runs. */
  queue?: string;
  /** How many runs a job holds, and how many jobs are queued or running at a time. */
  chunk?: number;
  window?: number;
}

export interface SweepProgress {
  /** From 0 to 1. */
  readonly fraction: number;
  /** In the folder, and of those, made by this call. */
  readonly runs: number;
  readonly newRuns: number;
}

export interface SweepOptions
  extends ProblemOptions,
    FunctionOptions,
    Omit<PlanOptions, 'vary'>,
    MachineOptions,
    QueueOptions {
  /** `['c1=1,1.494,2']` as on the command line, or `{ c1: [1, 1.494, 2] }`. */
  vary?: Varying;
  /** The path of a sweep file. The other options win over it. */
  spec?: string;
  /** The sweep's folder. */
  out?: string;
  /** The loss that counts as a success. It stops no run. */
  target?: number;
  /** How many combinations of each problem the result ranks. The default is 10. */
  top?: number;
  /** Count the runs and estimate their time, and make none. */
  dryRun?: boolean;
  /** Ends the sweep early. The folder keeps the finished runs, and the same call goes on from them. */
  signal?: AbortSignal;
  onProgress?: (progress: SweepProgress) => void;
  /** Hears each warning at once, and notes such as that a queue has no worker yet. */
  onMessage?: (text: string, kind: 'warning' | 'note') => void;
}

export const SWEEP_OPTIONS: OptionNames<SweepOptions> = {
  ...PROBLEM_OPTIONS,
  ...FUNCTION_OPTIONS,
  evaluations: true,
  ...SWARM_OPTIONS,
  ...MACHINE_OPTIONS,
  method: true,
  effort: true,
  vary: true,
  samples: true,
  seeds: true,
  firstSeed: true,
  queue: true,
  chunk: true,
  window: true,
  spec: true,
  out: true,
  target: true,
  top: true,
  dryRun: true,
  signal: true,
  onProgress: true,
  onMessage: true,
};

export type WholeOptions = SweepOptions & PlanOptions;

/** With what the sweep file says, where the options say nothing. */
export async function withSpec(options: SweepOptions): Promise<WholeOptions> {
  if (options.queue === undefined && (options.chunk ?? options.window) !== undefined) {
    throw new InputError('--chunk and --window are for a queue. Add --queue, or drop them.');
  }
  const vary = variationTexts(options.vary);
  if (options.spec === undefined) return { ...options, vary };
  const file = (await import('./spec.js')).readSpec(options.spec);
  const nameOf = (variation: string): string => flagName(variation.split('=')[0].trim());
  const kept = variationTexts(file.vary).filter((own) => !vary.some((other) => nameOf(other) === nameOf(own)));
  return {
    ...file,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    spec: undefined,
    parameters: { ...file.parameters, ...options.parameters },
    vary: [...kept, ...vary],
  };
}
