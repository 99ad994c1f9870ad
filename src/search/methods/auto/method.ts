// `--method auto`: whatever it takes to reach the optimum.

import type { Parameter } from '../../../model/parameters.js';
import { isWhole } from '../../../model/parameters.js';
import type { Regression } from '../../../model/regression.js';
import { axisFor } from '../../axes.js';
import { driveOne } from '../../driver/drive.js';
import { type Run, runOf, type Search, type Step, type Steps } from '../../method.js';
import type { Objective } from '../../objective.js';
import { STOP_EXPLANATIONS } from '../../stopping.js';
import { checkSwarmFits } from '../swarm/room.js';

/** At effort 1, where nothing else ends the search. */
function usualBudget({ free: { length: n }, costly }: Objective): number {
  return costly ? 120 * Math.max(n, 2) : Math.min(Math.max(20_000 * n, 100_000), 6e8 / n);
}

async function* portfolioSteps(objective: Objective, search: Search): Steps {
  const [{ Portfolio }, { strategySteps }] = await Promise.all([
    import('../portfolio/portfolio.js'),
    import('../strategy.js'),
  ]);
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

/** The best fit without the constraints is the answer if it meets them, and otherwise the place to start from. */
async function startConstrained(objective: Objective, regression: Regression, search: Search): Promise<Run> {
  // Its steps are not shown, since their losses may be lower than any feasible one.
  const relaxed = await startRegression(regression, { ...search, show: async () => {} });
  try {
    let last: Step;
    const step = async (): Promise<Step> => {
      last = await relaxed.step();
      return last;
    };
    const outcome = await relaxed.finish(await driveOne(step, relaxed.rules, { externalStop: search.externalStop }));
    if (objective.constrained?.constraints.violation(outcome.point) === 0) {
      return { rules: relaxed.rules, step: async () => last, finish: async () => outcome, close: async () => {} };
    }
    const boxed = (): Parameter[] =>
      (objective.boxed?.() ?? objective.free).map((bounds, d) => ({ ...bounds, start: outcome.point[d] }));
    return countingAlso(outcome.evaluations, runOf(portfolioSteps({ ...objective, boxed }, search)));
  } finally {
    await relaxed.close();
  }
}

/** The same run, with the evaluations of an earlier one in its outcome. */
function countingAlso(earlier: number, run: Run): Run {
  return {
    rules: run.rules,
    step: () => run.step(),
    async finish(reason) {
      const outcome = await run.finish(reason);
      return { ...outcome, evaluations: earlier + outcome.evaluations };
    },
    close: () => run.close(),
  };
}

async function startRegression(regression: Regression, search: Search): Promise<Run> {
  checkSwarmFits(regression.free.length, search.settings, search.machine);
  const { RegressionRun } = await import('./regression.js');
  return new RegressionRun(regression, search);
}

export async function start(objective: Objective, search: Search): Promise<Run> {
  if (objective.regression) return startRegression(objective.regression, search);
  const relaxed = objective.constrained?.without.regression;
  if (relaxed && search.settings.evaluations === null) return startConstrained(objective, relaxed, search);
  return runOf(portfolioSteps(objective, search));
}
