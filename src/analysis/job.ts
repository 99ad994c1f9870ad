import type { MachineOptions } from '../fit/machine.js';

/** What every part of an analysis needs. An analysis that is interrupted throws: half of one would mislead. */
export interface Job {
  readonly machine: MachineOptions;
  readonly seed: number;
  readonly signal?: AbortSignal;
  readonly warn: (text: string) => void;
  readonly onProgress: (fraction: number) => void;
}

/** The job as one of its stages sees it: that stage's progress fills the span from `start` to `end`. */
export const stage = (job: Job, start: number, end: number): Job => ({
  ...job,
  onProgress: (fraction) => job.onProgress(start + (end - start) * fraction),
});
