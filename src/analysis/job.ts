// What the parts of one analysis share: the machine, the seed, progress and interruption.

import type { MachineOptions } from '../options/table/search.js';
import { withDeadline } from '../search/driver/clock.js';
import { checkMachine } from '../search/machine.js';
import { type MethodOptions, searchSettings, seedFrom, unusedSettings } from '../search/options.js';

export interface AnalysisOptions extends Omit<MethodOptions, 'onProgress'> {
  /** `fraction` goes from 0 to 1. */
  onProgress?: (progress: { readonly fraction: number }) => void;
}

/** What every part of an analysis needs. */
export interface Job {
  readonly machine: MachineOptions;
  readonly seed: number;
  readonly signal?: AbortSignal;
  readonly warn: (text: string) => void;
  readonly onProgress: (fraction: number) => void;
}

/** What every analysis reports beside its findings. */
export interface Receipt {
  /** True if it was interrupted, or reached its time limit. The result then holds what was finished. */
  readonly partial: boolean;
  readonly seed: number;
  readonly seconds: number;
  readonly warnings: readonly string[];
}

export function beginJob(options: AnalysisOptions): { job: Job; receipt(): Receipt } {
  const started = performance.now();
  searchSettings(options);
  const seed = seedFrom(options.seed);
  const warnings = new Set(unusedSettings(options));
  const signal = withDeadline(options.signal, options.timeLimit);
  return {
    job: {
      machine: checkMachine(options),
      seed,
      signal,
      warn: (text) => warnings.add(text),
      onProgress: (fraction) => options.onProgress?.({ fraction }),
    },
    receipt: () => ({
      partial: Boolean(signal?.aborted),
      seed,
      seconds: (performance.now() - started) / 1000,
      warnings: [...warnings],
    }),
  };
}

/** The job as one of its stages sees it: that stage's progress fills the span from `start` to `end`. */
export const stage = (job: Job, start: number, end: number): Job => ({
  ...job,
  onProgress: (fraction) => job.onProgress(start + (end - start) * fraction),
});

/** What a part gives, or null if an interruption kept it from starting or from finishing. */
export async function unlessInterrupted<Result>({ signal }: Job, part: () => Promise<Result>): Promise<Result | null> {
  try {
    return signal?.aborted ? null : await part();
  } catch (error) {
    if (signal?.aborted && error === signal.reason) return null;
    throw error;
  }
}
