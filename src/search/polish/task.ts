// What each thread of a PolishPool does.

import type { Regression } from '../../model/regression.js';
import { serve } from '../../platform/parallel/team.js';
import type { Errand } from '../scout/scout.js';
import { Scout } from '../scout/scout.js';
import { polishTamely } from '../scout/waves.js';
import { type Candidate, Polisher, type Thoroughness } from './polisher.js';

export const TASK_MODULE = 'search/polish/task.js';

/** A point, or the errand of a scout that finds one. */
export type Start = readonly number[] | Errand;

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

export function polishing(polisher: Polisher, tableRows?: number): (job: PolishJob, index: number) => Polished {
  const scout = new Scout(polisher, tableRows);
  return ({ starts, thoroughness, rival, budget }, index) => {
    const [before, start] = [polisher.evaluations, starts[index]];
    polisher.descent.bound(polisher.problem.free);
    const point = 'seed' in start ? scout.search(start, budget - 1) : Float64Array.from(start);
    const loss = polishTamely(polisher, point, tableRows ?? polisher.problem.rows, () =>
      polisher.improve(point, thoroughness, rival, budget - (polisher.evaluations - before)),
    );
    return { point: Array.from(point), loss, evaluations: polisher.evaluations - before };
  };
}

export const createHandler = ({ problem, tableRows }: PolishSetup): ReturnType<typeof serve<PolishJob, Polished>> =>
  serve(polishing(new Polisher(problem), tableRows));
