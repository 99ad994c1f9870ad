// Scouts on this thread until they agree: the whole search for a small fit, and the first look at a large one.

import type { Regression } from '../../model/regression.js';
import { sampleOf } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { largestRows, median } from '../../numerics/statistics.js';
import type { Candidate } from '../polish/polisher.js';
import { Polisher } from '../polish/polisher.js';
import { Agreement } from './agreement.js';
import { plainest } from './plainest.js';
import { errand, Scout } from './scout.js';
import { polishTamely } from './waves.js';

/** A longer table is searched on this many of its rows, and only the last polish sees them all. */
const SEARCH_ROWS = 600;
const SEARCHES_PER_PARAMETER = 12;

/** A random sample, and the rows that stand out most, so that a narrow peak in a long table is not missed. */
export function searchSample(problem: Regression, random: Random): Regression {
  const { rows, measuredValues } = problem;
  if (rows <= 3 * SEARCH_ROWS) return problem;
  const sample = Array.from({ length: 0.9 * SEARCH_ROWS }, () => random.below(rows));
  const middle = median(sample.map((row) => measuredValues[row]));
  const outstanding = largestRows(rows, 0.1 * SEARCH_ROWS, (row) => Math.abs(measuredValues[row] - middle));
  return sampleOf(
    problem,
    [...new Set([...sample, ...outstanding])].sort((a, b) => a - b),
  );
}

/** On the rows and within the bounds that the scout's polisher has now. `known` is a result to beat. */
export function scoutUntilAgreed(scout: Scout, random: Random, effort: number, known?: Candidate): Agreement {
  const { polisher } = scout;
  const { free, loss } = polisher.problem;
  const agreement = new Agreement({ free, loss, rows: polisher.surface.rows });
  if (known) agreement.record(known, false);
  const minimum = Math.max(3, effort * SEARCHES_PER_PARAMETER * (free.length - polisher.linear.length));
  for (let index = 0; !agreement.isConvincing(minimum) && agreement.total < 6 * minimum; index++) {
    const { best } = agreement;
    const own = { ...errand(index + 1, random, best.loss < Infinity ? best.point : undefined), hinted: index === 0 };
    const point = scout.search(own);
    let reached = polishTamely(polisher, point, scout.tableRows ?? polisher.surface.rows, () =>
      polisher.improve(point, 'quick', best.loss),
    );
    if (agreement.isClearlyBelow(reached, best.loss)) reached = polisher.improve(point, 'full');
    agreement.record({ point: Array.from(point), loss: reached }, !own.from);
  }
  return agreement;
}

/** A fit in which no seed of the user's has a say, for what must be the same in every run. */
export function pilotFit(problem: Regression): Candidate {
  const random = Random.fromSeed(0);
  const polisher = new Polisher(searchSample(problem, random));
  return plainest(polisher, scoutUntilAgreed(new Scout(polisher, problem.rows), random, 1).best);
}
