// `--method auto` on a function.

import { isWhole } from '../../../model/parameters.js';
import { axisFor } from '../../axes.js';
import type { Search, Steps } from '../../method.js';
import type { Objective } from '../../objective.js';
import { STOP_EXPLANATIONS } from '../../stopping.js';
import { strategySteps } from '../strategy.js';
import { Portfolio } from './portfolio.js';

/** At effort 1, where nothing else ends the search. */
function usualBudget({ free: { length: n }, costly }: Objective): number {
  return costly ? 120 * Math.max(n, 2) : Math.min(Math.max(20_000 * n, 100_000), 6e8 / n);
}

export async function* steps(objective: Objective, search: Search): Steps {
  const { evaluations, effort, timeLimit } = search.settings;
  const free = objective.boxed?.() ?? objective.free;
  const axes = free.map((bounds) => axisFor(bounds, 'float64'));
  const grains = free.map((bounds, d) =>
    isWhole(bounds) ? axes[d].encode(bounds.lower + 1) - axes[d].encode(bounds.lower) : 0,
  );
  const hint = free.map(({ start }, d) => (start === undefined ? NaN : axes[d].encode(start)));
  const cycles = evaluations === null ? Math.max(1, 2 * effort) : Infinity;
  const budget = evaluations ?? (timeLimit === null ? Math.ceil(effort * usualBudget(objective)) : Infinity);
  // With many dimensions, one local search could use up all that the other methods need.
  const turns = Math.min(200 + 30 * free.length, Math.max(60, budget / (8 * free.length)));
  const outcome = yield* strategySteps(objective, search, {
    create: (box, random, hasCoarse) =>
      new Portfolio(
        { terrain: { ...box, grains, turns, isCostly: Boolean(objective.costly) }, hint, hasCoarse, cycles },
        random,
      ),
    budget,
    whenSpent: evaluations === null ? 'budget' : 'evaluations',
    float64: 'needed',
  });
  if (outcome.stopReason === 'budget' && outcome.searches.agreed < 2)
    search.warn(`The search ${STOP_EXPLANATIONS.budget}.`);
  return outcome;
}
