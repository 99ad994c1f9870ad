// `--method auto` on a function.

import { isWhole } from '../../../model/parameters.js';
import { clamp } from '../../../numerics/clamp.js';
import { axisFor } from '../../axes.js';
import type { Run, Search } from '../../method.js';
import type { Objective } from '../../objective.js';
import { startStrategy } from '../strategy.js';
import { COSTLY_FUNCTION, EXACT_FUNCTION } from './local.js';
import { Portfolio, type PortfolioState } from './portfolio.js';

/** At effort 1. More cycles miss fewer optima, and each takes longer than the last. */
const CYCLES = 2;
/** How many searches must reach the best loss. A solver cannot afford the third. */
const AGREEING_SEARCHES = { cheap: 3, costly: 2 } as const;

// The budget at effort 1, where nothing else ends the search.
const SOLVER_RUNS_PER_DIMENSION = 120;
const EVALUATIONS_PER_DIMENSION = 20_000;
const FEWEST_EVALUATIONS = 100_000;
/** With many dimensions each point costs more, so the budget is cut to this many coordinates. */
const MOST_COORDINATES = 6e8;

/** BFGS learns one direction a step, so it may take more steps in more dimensions. */
const LOCAL_STEPS = { least: 60, usual: 200, perDimension: 30 } as const;
/** One local search must not use up what the other searches need. */
const LOCAL_SHARE_OF_BUDGET = 1 / 4;

function usualBudget(n: number, isCostly: boolean): number {
  if (isCostly) return SOLVER_RUNS_PER_DIMENSION * Math.max(n, 2);
  return Math.min(Math.max(EVALUATIONS_PER_DIMENSION * n, FEWEST_EVALUATIONS), MOST_COORDINATES / n);
}

function mostLocalSteps(n: number, budget: number): number {
  const stencilSize = 2 * n;
  const affordable = (LOCAL_SHARE_OF_BUDGET * budget) / stencilSize;
  return clamp(affordable, LOCAL_STEPS.least, LOCAL_STEPS.usual + LOCAL_STEPS.perDimension * n);
}

export function startPortfolio(objective: Objective, search: Search): Promise<Run> {
  const { evaluations, effort, timeLimit } = search.settings;
  const isCostly = objective.costly !== undefined;
  const free = objective.boxed?.() ?? objective.free;
  const axes = free.map((bounds) => axisFor(bounds, 'float64'));
  const grains = free.map((bounds, d) =>
    isWhole(bounds) ? axes[d].encode(bounds.lower + 1) - axes[d].encode(bounds.lower) : 0,
  );
  const hint = free.map(({ start }, d) => (start === undefined ? NaN : axes[d].encode(start)));

  const budget =
    evaluations ?? (timeLimit === null ? Math.ceil(effort * usualBudget(free.length, isCostly)) : Infinity);
  const local = { ...(isCostly ? COSTLY_FUNCTION : EXACT_FUNCTION), mostSteps: mostLocalSteps(free.length, budget) };
  const plan = { grains, hint, isCostly, local, cycles: Math.max(1, CYCLES * effort) };
  const agreeing = AGREEING_SEARCHES[isCostly ? 'costly' : 'cheap'];
  return startStrategy<PortfolioState>(objective, search, {
    create: (setting) => new Portfolio(setting, plan),
    budget,
    rules: evaluations === null ? { agreeing, budget: { evaluations: budget } } : { evaluations },
    float64: 'needed',
  });
}
