// One refit on chosen rows, as a task for a thread.

import { fitProblem, inPlainestForm } from '../../fit/fit-problem.js';
import { createProblem, onRows, type ProblemSpec, pointOf } from '../../fit/problem.js';
import { unscaled } from '../../model/losses.js';
import type { Handler } from '../../platform/pool/protocol.js';
import type { MethodOptions } from '../../search/options.js';
import { Polisher } from '../../search/polish/polisher.js';

export interface RefitSetup {
  readonly problems: readonly ProblemSpec[];
  readonly options: Omit<MethodOptions, 'signal' | 'onProgress'>;
}

export interface RefitTask {
  readonly problem: number;
  readonly rows: Uint32Array;
  readonly seed: number;
  /** A factor on the search's effort. With 0 there is no search, only the polish from `start`. */
  readonly effort: number;
  /** A point to polish as well. A fold never has one: it would carry what its held-out rows said. */
  readonly start?: readonly number[];
}

export interface Refit {
  readonly point: readonly number[];
  readonly loss: number;
  readonly warnings: readonly string[];
}

export function createHandler(setup: RefitSetup): Handler<RefitTask, Refit> {
  const { options } = setup;
  const problems = setup.problems.map((spec) => createProblem(spec));
  return {
    async perform({ problem: index, rows, seed, effort, start }, signal) {
      const problem = onRows(problems[index], Array.from(rows));
      const found: Refit[] = [];
      if (effort > 0) {
        const fit = await fitProblem(problem, {
          ...options,
          seed,
          signal,
          effort: Math.max(0.01, effort * (options.effort ?? 1)),
        });
        found.push({
          point: pointOf(problem, fit.parameters),
          loss: fit.loss,
          warnings: fit.warnings,
        });
      }
      if (start) {
        const { point, loss } = new Polisher(problem).polish(start, 'quick');
        found.push({ point, loss: unscaled(problem, loss), warnings: [] });
      }
      const best = found.reduce((lowest, other) => (other.loss < lowest.loss ? other : lowest));
      // A search may end at another image of the fit, whose values would not be those that `start` names.
      return start && effort > 0 ? { ...best, point: inPlainestForm(problem, best.point, start) } : best;
    },
  };
}

export const taskModule = { path: 'analysis/validate/refit-task.js', createHandler };
