// A few groups that are searched in full, to show what the others are likely to look like.
import { heeding } from '../../../kernels/graph/heed.js';
import { isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import { termCount } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { median, spreadRows } from '../../numerics/statistics.js';
import { plainest } from '../../search/optima/plainest.js';
import { NO_SYMMETRIES, type Symmetries, symmetriesAt } from '../../search/optima/symmetries.js';
import type { Candidate } from '../../search/polish/polisher.js';
import { noiseFloor } from '../../search/scout/agreement.js';
import { boxed, boxedAround } from '../../search/scout/box.js';
import type { Experience, GroupFitter } from './fitter.js';
import type { GroupSearch } from './job.js';

/** More pilots cover a more varied table, and each is one more start to try for every group. A few show the symmetries. */
export const PILOTS = { forStarts: 16, forSymmetries: 4 } as const;
/** A group whose loss is this many times the pilots' median is searched in full. */
const SUSPECT_OVER_TYPICAL = 2.5;
/** The groups have the streams from 0 on. */
const CHOOSING_STREAM = -1;

export interface Pilots extends Experience {
  readonly symmetries: Symmetries;
}

interface Pilot {
  readonly group: number;
  readonly fit: Candidate;
  /** The loss as a share of the group's variation. */
  readonly unexplained: number;
}

/** They are read from the clearest fit, in which every term is likely to have a part. */
function symmetriesOf(fitter: GroupFitter, pilots: readonly Pilot[]): Symmetries {
  if (pilots.length === 0) return NO_SYMMETRIES;
  const { group, fit } = pilots.reduce((clearest, pilot) =>
    pilot.unexplained < clearest.unexplained ? pilot : clearest,
  );
  fitter.select(group);
  return symmetriesAt(fitter.polisher, fit);
}

export async function pilotsOf(
  fitter: GroupFitter,
  groups: number,
  { options, clock }: GroupSearch,
  count: number = PILOTS.forStarts,
): Promise<Pilots> {
  const { polisher } = fitter;
  const { surface, problem } = polisher;
  const random = Random.fromSeed(options.seed, CHOOSING_STREAM);
  const pilots: Pilot[] = [];
  for (const first of spreadRows(groups, count)) {
    if (isYieldDue()) await yieldNow();
    if (clock.interrupted()) break;
    const group = Math.min(groups - 1, first + random.below(Math.floor(groups / count)));
    fitter.select(group);
    const fit = heeding(clock.interrupted, () => fitter.search(group, 1));
    const variation = surface.rows > surface.n ? fitter.variation() : 0;
    if (fit.loss < Infinity) pilots.push({ group, fit, unexplained: variation > 0 ? fit.loss / variation : Infinity });
  }
  const symmetries = heeding(clock.interrupted, () => symmetriesOf(fitter, pilots));
  const found = pilots.map(({ group, fit }): Candidate => {
    fitter.select(group);
    const { point, loss } = heeding(clock.interrupted, () => plainest(polisher, fit, symmetries));
    return { point, loss: loss / termCount(problem.loss, surface.rows) };
  });
  const typical = Math.max(median(found.map(({ loss }) => loss)), noiseFloor({ loss: problem.loss, rows: 1 }));
  return { points: found.map(({ point }) => point), suspectLoss: SUSPECT_OVER_TYPICAL * typical, symmetries };
}

/** Ranges that hold what the pilots found. */
export function commonBox(problem: Regression, { points }: Experience): Regression {
  const boxes = points.length > 0 ? points.map((point) => boxedAround(problem, point).free) : [boxed(problem).free];
  const free = problem.free.map((bounds, d) => ({
    ...bounds,
    lower: Math.min(...boxes.map((box) => box[d].lower)),
    upper: Math.max(...boxes.map((box) => box[d].upper)),
  }));
  return { ...problem, free };
}
