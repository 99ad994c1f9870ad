// What a sweep reports, which is what `--json` prints.
import type { BackendInfo } from '../../kernels/devices/backend.js';
import { LEVEL, type Pair } from './comparison.js';
import { gridPoint, type Varied } from './plan.js';
import type { Results, Standing } from './summary.js';

export interface ProblemResult {
  readonly settings: Varied;
  readonly ranking: readonly Standing[];
  /** How many other combinations the seeds cannot tell from the first in rank. */
  readonly tiedWithFirst: number;
  /** The fewest and the most evaluations that a combination's runs took, on average. */
  readonly evaluationsRange: readonly [number, number];
  /** Every pair of combinations, where there are at most 12. */
  readonly pairs: readonly Pair[] | null;
}

export interface SweepResult {
  readonly folder: string;
  readonly complete: boolean;
  readonly runs: number;
  readonly plannedRuns: number;
  readonly combinations: number;
  readonly seeds: number;
  readonly newRuns: number;
  readonly seconds: number;
  /** Null when workers made the runs. */
  readonly backend: BackendInfo | null;
  readonly problems: readonly ProblemResult[];
  readonly warnings: readonly string[];
}

export interface DryRun {
  readonly runs: number;
  readonly combinations: number;
  readonly seeds: number;
  readonly runsDone: number;
  /** For the runs that are left, on this machine. */
  readonly estimatedSeconds: number;
  readonly backend: BackendInfo;
}

export function problemResult(results: Results, problem: number, top: number): ProblemResult {
  const { againstFirst, pairs } = results.comparison(problem);
  const budgets = Float64Array.from(results.order(problem), (combination) =>
    results.meanEvaluations(combination),
  ).sort();
  return {
    settings: gridPoint(results.combinations.ofProblems, problem),
    ranking: results.top(problem, top),
    tiedWithFirst: againstFirst.subarray(1).filter((p) => p >= LEVEL).length,
    evaluationsRange: [budgets[0] ?? 0, budgets.at(-1) ?? 0],
    pairs,
  };
}
