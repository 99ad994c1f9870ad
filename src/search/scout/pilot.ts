// Scouts on this thread until they agree: the whole search for one of many small fits, and the first look at a large one.

import { type Regression, sampleOf } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { largestRows, median } from '../../numerics/statistics.js';
import { driveNow } from '../driver/drive.js';
import type { Status } from '../driver/rules.js';
import { choose } from '../optima/choice.js';
import { plainest } from '../optima/plainest.js';
import { type Candidate, Polisher } from '../polish/polisher.js';
import type { StopReason } from '../stopping.js';
import { AGREEING_SEARCHES, Agreement } from './agreement.js';
import type { Growth } from './growth.js';
import { Scout, scoutPlan } from './scout.js';
import { polishTamely } from './waves.js';

/** A long table is searched on a sample, and only the last polish sees all its rows. */
const LONG_TABLE = 1800;
const RANDOM_ROWS = 540;
const OUTSTANDING_ROWS = 60;
/** A sample needs this many rows for each parameter, or its optimum says little about the table's. */
const LEAST_ROWS_PER_PARAMETER = 4;
/** Each of many peaks has only a few of the rows. */
const ROWS_PER_PEAK_PARAMETER = 30;
/** At effort 1, for each parameter that enters nonlinearly. More miss fewer optima, and take longer. */
const SEARCHES_PER_PARAMETER = 12;
/** It gives up on agreement after this many times the least number of searches. */
const BUDGET_OVER_MINIMUM = 6;

/** A random sample, and the rows that stand out most, so that a narrow peak in a long table is not missed. */
export function searchSample(problem: Regression, random: Random, hasPeaks = false): Regression {
  const { rows, measuredValues, free } = problem;
  const growth = Math.max(
    1,
    ((hasPeaks ? ROWS_PER_PEAK_PARAMETER : LEAST_ROWS_PER_PARAMETER) * free.length) / RANDOM_ROWS,
  );
  if (rows <= growth * LONG_TABLE) return problem;
  const sample = Array.from({ length: growth * RANDOM_ROWS }, () => random.below(rows));
  const middle = median(sample.map((row) => measuredValues[row]));
  const outstanding = largestRows(rows, OUTSTANDING_ROWS, (row) => Math.abs(measuredValues[row] - middle));
  const chosen = [...new Set([...sample, ...outstanding])].sort((a, b) => a - b);
  return sampleOf(problem, chosen);
}

export interface Scouted extends Candidate {
  readonly stopReason: StopReason;
}

/** On the rows and within the bounds that the scout's polisher has now. `known` is a result to beat. */
export function scoutUntilAgreed(scout: Scout, random: Random, effort: number, known?: Candidate): Scouted {
  const { polisher } = scout;
  const { free, loss } = polisher.problem;
  const { rows } = polisher.surface;
  const agreement = new Agreement({ free, loss, rows });
  if (known) agreement.record(known, false);
  const nonlinear = free.length - polisher.linear.length;
  const minimum = Math.max(AGREEING_SEARCHES, effort * SEARCHES_PER_PARAMETER * nonlinear);

  let searches = 0;
  const step = (): Status => {
    const { best } = agreement;
    searches++;
    const from = best.loss < Infinity ? best.point : undefined;
    const plan = { ...scoutPlan(searches, random, from), isHinted: searches === 1 };
    const point = scout.search(plan);
    const quick = polishTamely(polisher, point, scout.tableRows ?? rows, () =>
      polisher.improve(point, 'quick', best.loss),
    );
    const reached = agreement.isClearlyBelow(quick, best.loss) ? polisher.improve(point, 'full') : quick;
    agreement.record({ point: Array.from(point), loss: reached }, !plan.from);
    return { evaluations: polisher.evaluations, loss: agreement.best.loss, evidence: agreement.evidence(minimum) };
  };
  const stopReason = driveNow(step, {
    agreeing: AGREEING_SEARCHES,
    budget: { searches: BUDGET_OVER_MINIMUM * minimum },
  });
  // The first search began at the user's guesses.
  const hinted = free.some(({ start }) => start !== undefined) && agreement.results[known ? 1 : 0];
  if (!hinted || hinted.loss === Infinity) return { ...agreement.best, stopReason };
  const point = Float64Array.from(hinted.point);
  const polished = { loss: polisher.improve(point, 'full'), point: Array.from(point) };
  return { ...choose(polisher, agreement.best, [], [polished]).chosen, stopReason };
}

/** The same for a model of many peaks, where each search adds them one at a time. */
export function growUntilAgreed(
  growth: Growth,
  polisher: Polisher,
  random: Random,
  effort: number,
  known?: Candidate,
): Scouted {
  const agreement = new Agreement({ ...polisher.problem, rows: polisher.surface.rows });
  if (known) agreement.record(known, false);
  const step = (): Status => {
    const point = growth.search(random.seed(), { keepsSign: agreement.total % 2 === 0 });
    agreement.record({ loss: polisher.improve(point, 'full'), point: Array.from(point) }, true);
    return {
      evaluations: polisher.evaluations,
      loss: agreement.best.loss,
      evidence: agreement.evidence(AGREEING_SEARCHES),
    };
  };
  const searches = Math.max(AGREEING_SEARCHES, effort * BUDGET_OVER_MINIMUM);
  const stopReason = driveNow(step, { agreeing: AGREEING_SEARCHES, budget: { searches } });
  return { ...agreement.best, stopReason };
}

/** A fit in which no seed of the user's has a say, for what must be the same in every run. */
export function pilotFit(problem: Regression): Candidate {
  const random = Random.fromSeed(0);
  const polisher = new Polisher(searchSample(problem, random));
  return plainest(polisher, scoutUntilAgreed(new Scout(polisher, problem.rows), random, 1));
}
