// The search for a problem's best point, and what that point scores.

import { leavesIn } from '../../kernels/graph/graph.js';
import { option } from '../base/mentions.js';
import type { MachineOptions } from '../options/table/search.js';
import { type Clock, isExternal, startClock } from '../search/driver/clock.js';
import type { Hints } from '../search/optima/hints.js';
import { plainestImage } from '../search/optima/plainest.js';
import { symmetriesAt } from '../search/optima/symmetries.js';
import type { MethodOptions } from '../search/options.js';
import { isLongToPolish, Polisher } from '../search/polish/polisher.js';
import { regressionObjective } from '../search/regression/objective.js';
import { search } from '../search/search.js';
import type { Problem } from './problem.js';
import { type Fitted, scorePoint } from './result.js';

export interface FitRequest extends MethodOptions {
  /** Whether the result of any method takes its plainest form, as that of `auto` always does. */
  readonly inPlainestForm?: boolean;
}

/** One for each left side that the right side can compute by itself. */
export function circularWarnings({ parts }: Problem): string[] {
  const circular = parts.filter(({ measured, model, solving }) => {
    const inputs = leavesIn([model], 'column');
    return !solving && leavesIn([measured], 'column').every((index) => inputs.includes(index));
  });
  return circular.map(
    ({ label }) =>
      `${label} is measured, and also stands right of "~". The formula can then give back the measurement itself, which looks like a perfect fit and explains nothing. Solve the equation for ${label} or for another column, or add ${option('implicit')} to have it solved.`,
  );
}

/** What is wrong with a problem before any search. */
export function problemWarnings(problem: Problem): string[] {
  const { free, rows } = problem;
  const tooMany = `${free.length} free parameters are more than ${rows} rows can fix. Add rows, or fix some.`;
  return [...circularWarnings(problem), ...(free.length > rows ? [tooMany] : [])];
}

/** The image of a point that is nearest to the hints, or else the plainest. It gives the same curve. */
export function inPlainestForm(problem: Problem, point: readonly number[], hints?: Hints): readonly number[] {
  const polisher = new Polisher(problem);
  const fit = { point, loss: polisher.lossAt(point) };
  return plainestImage(polisher, fit, symmetriesAt(polisher, fit), hints).point;
}

/** Under `reference`, nothing is compiled: not the polish, and not the first looks that choose a box or a scale. */
export function onMachine(problem: Problem, { backend }: MachineOptions): Problem {
  return backend === 'reference' && !problem.isInterpreted ? { ...problem, isInterpreted: true } : problem;
}

export async function fitProblem(
  given: Problem,
  options: FitRequest = {},
  clock: Clock = startClock(options),
): Promise<Fitted> {
  const problem = onMachine(given, options);
  const { point: end, convergence, warnings, ...found } = await search(regressionObjective(problem), options, clock);
  const hasForm = options.inPlainestForm || problem.free.some(({ start }) => start !== undefined);
  const point =
    hasForm && found.settings.method !== 'auto' && !clock.interrupted() ? inPlainestForm(problem, end) : end;
  const score = scorePoint(problem, point, clock.interrupted() && isLongToPolish(problem));
  return {
    ...score,
    ...found,
    stopReason:
      score.loss === Infinity && !isExternal(found.stopReason) && found.feasible ? 'no-finite-loss' : found.stopReason,
    seconds: clock.seconds(),
    warnings: [...problemWarnings(problem), ...warnings],
    convergence,
  };
}
