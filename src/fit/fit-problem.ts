import { search } from '../search/search.js';
import type { MethodOptions } from '../search/options.js';
import { regressionObjective } from '../search/regression/objective.js';
import type { Problem } from './problem.js';
import type { Fitted } from './result.js';
import { scorePoint } from './result.js';

/** What is wrong with a problem before any search. */
export function problemWarnings({ free, rows }: Problem): string[] {
  if (free.length <= rows) return [];
  return [`${free.length} free parameters are more than ${rows} rows can fix. Add rows, or fix some.`];
}

export async function fitProblem(problem: Problem, options: MethodOptions = {}): Promise<Fitted> {
  const started = performance.now();
  const { point, convergence, warnings, ...found } = await search(regressionObjective(problem), options);
  const score = scorePoint(problem, point);
  return {
    ...score,
    ...found,
    stopReason: score.loss === Infinity && found.stopReason !== 'interrupted' ? 'no-finite-loss' : found.stopReason,
    seconds: (performance.now() - started) / 1000,

    warnings: [...problemWarnings(problem), ...warnings],
    convergence,
  };
}
