// The search for a problem's best point, and what that point scores.

import type { MachineOptions } from '../options/table/search.js';
import { type Clock, startClock } from '../search/driver/clock.js';
import type { MethodOptions } from '../search/options.js';
import { isLongToPolish } from '../search/polish/polisher.js';
import { regressionObjective } from '../search/regression/objective.js';
import { search } from '../search/search.js';
import type { Problem } from './problem.js';
import { type Fitted, scorePoint } from './result.js';

/** What is wrong with a problem before any search. */
export function problemWarnings({ free, rows }: Problem): string[] {
  if (free.length <= rows) return [];
  return [`${free.length} free parameters are more than ${rows} rows can fix. Add rows, or fix some.`];
}

/** Under `reference`, nothing is compiled: not the polish, and not the first looks that choose a box or a scale. */
export function onMachine(problem: Problem, { backend }: MachineOptions): Problem {
  return backend === 'reference' && !problem.isInterpreted ? { ...problem, isInterpreted: true } : problem;
}

export async function fitProblem(
  given: Problem,
  options: MethodOptions = {},
  clock: Clock = startClock(options),
): Promise<Fitted> {
  const problem = onMachine(given, options);
  const { point, convergence, warnings, ...found } = await search(regressionObjective(problem), options, clock);
  const score = scorePoint(problem, point, clock.interrupted() && isLongToPolish(problem));
  return {
    ...score,
    ...found,
    stopReason: score.loss === Infinity && found.stopReason !== 'interrupted' ? 'no-finite-loss' : found.stopReason,
    seconds: clock.seconds(),
    warnings: [...problemWarnings(problem), ...warnings],
    convergence,
  };
}
