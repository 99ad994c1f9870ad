// `--method auto`: whatever it takes to reach the optimum. A regression gets a multistart with a polish, and any other
// objective the portfolio.
import type { Parameter } from '../../../model/parameters.js';
import type { Regression } from '../../../model/regression.js';
import { driveOne } from '../../driver/drive.js';
import type { Run, Search, Step } from '../../method.js';
import type { Objective } from '../../objective.js';
import { checkSwarmFits } from '../swarm/room.js';

async function startPortfolio(objective: Objective, search: Search): Promise<Run> {
  return (await import('../portfolio/method.js')).start(objective, search);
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
    return countingAlso(outcome.evaluations, await startPortfolio({ ...objective, boxed }, search));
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
  return startPortfolio(objective, search);
}
