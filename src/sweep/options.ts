// What a caller asks of a sweep, and how a sweep file adds to that.

import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import type { Values } from '../options/option.js';
import type { FunctionOptions, ProblemOptions } from '../options/table/problem.js';
import type { MachineOptions } from '../options/table/search.js';
import type {
  CONTROL_OPTIONS,
  FOLDER_OPTIONS,
  PLAN_OPTIONS,
  QUEUE_OPTIONS,
  RUN_OPTIONS,
} from '../options/table/sweep.js';
import { hyphenated } from '../options/wording.js';
import type { PlanOptions } from './plan.js';
import { variationTexts } from './variation.js';

export type QueueOptions = Values<typeof QUEUE_OPTIONS>;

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
    MachineOptions,
    QueueOptions,
    Values<typeof PLAN_OPTIONS & typeof RUN_OPTIONS & typeof CONTROL_OPTIONS & typeof FOLDER_OPTIONS> {
  /** Ends the sweep early. The folder keeps the finished runs, and the same call goes on from them. */
  signal?: AbortSignal;
  onProgress?: (progress: SweepProgress) => void;
}

export type WholeOptions = SweepOptions & PlanOptions;

/** With what the sweep file says, where the options say nothing. */
export async function withSpec(options: SweepOptions): Promise<WholeOptions> {
  if (options.queue === undefined && (options.chunk ?? options.window) !== undefined) {
    throw new InputError(
      `${option('chunk')} and ${option('window')} are for a queue. Add ${option('queue')}, or drop them.`,
    );
  }
  const vary = variationTexts(options.vary);
  if (options.spec === undefined) return { ...options, vary };
  const file = (await import('./spec.js')).readSpec(options.spec);
  const nameOf = (variation: string): string => hyphenated(variation.split('=')[0].trim());
  const kept = variationTexts(file.vary).filter((own) => !vary.some((other) => nameOf(other) === nameOf(own)));
  return {
    ...file,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
    spec: undefined,
    parameters: { ...file.parameters, ...options.parameters },
    vary: [...kept, ...vary],
  };
}
