import { fitProblem, type MethodOptions } from '../fit/fit.js';
import type { FitResult } from '../fit/result.js';
import { loadProblem } from './load.js';
import type { Loaded, ProblemOptions } from './options.js';

export interface FitOptions extends ProblemOptions, MethodOptions {}

export async function fitLoaded(
  { problem, skippedRows, warnings }: Loaded,
  options: MethodOptions,
): Promise<FitResult> {
  const result = await fitProblem(problem, options);
  return { ...result, skippedRows, warnings: [...warnings, ...result.warnings] };
}

/** Fits a formula to measurements, from bounds alone. */
export async function fit(options: FitOptions): Promise<FitResult> {
  return fitLoaded(await loadProblem(options), options);
}
