// What each thread of a PolishPool does.

import type { Regression } from '../../model/regression.js';
import { type Member, serve, type TeamHandler } from '../../platform/pool/team.js';
import { Growth } from '../scout/growth.js';
import { Scout, type ScoutPlan } from '../scout/scout.js';
import { polishTamely } from '../scout/waves.js';
import { type Candidate, Polisher, type Thoroughness } from './polisher.js';

export const TASK_MODULE = 'search/polish/task.js';

/** A point, or the plan of a scout that finds one. */
export type Start = readonly number[] | ScoutPlan;

export interface PolishJob {
  readonly starts: readonly Start[];
  readonly thoroughness: Thoroughness;
  readonly rival: number;
  readonly budget: number;
}

export interface Polished extends Candidate {
  readonly evaluations: number;
}

export interface PolishSetup {
  readonly problem: Regression;
  readonly tableRows?: number;
}

export function polishing(polisher: Polisher, tableRows?: number): Member<PolishJob, Polished> {
  const scout = new Scout(polisher, tableRows);
  let growth: Growth | undefined;
  const searched = (plan: ScoutPlan, budget: number): Float64Array => {
    if (!plan.grows) return scout.search(plan, budget);
    growth ??= new Growth(polisher);
    return growth.search(plan.seed, { keepsSign: plan.grows === 'of one sign' });
  };
  return ({ starts, thoroughness, rival, budget }, index) => {
    const before = polisher.evaluations;
    const spent = (): number => polisher.evaluations - before;
    const start = starts[index];
    polisher.bound(polisher.problem.free);
    const point = 'seed' in start ? searched(start, budget - 1) : Float64Array.from(start);
    const loss = polishTamely(polisher, point, tableRows ?? polisher.problem.rows, () =>
      polisher.improve(point, thoroughness, rival, budget - spent()),
    );
    return { point: Array.from(point), loss, evaluations: spent() };
  };
}

export const createHandler = ({ problem, tableRows }: PolishSetup): TeamHandler<PolishJob, Polished> =>
  serve(polishing(new Polisher(problem), tableRows));
