// A few groups that are searched in full, to show what the others are likely to look like.
import { heeding } from '../../../kernels/graph/heed.js';
import { isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import { termCount } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { median, spreadRows } from '../../numerics/statistics.js';
import type { Candidate } from '../../search/polish/polisher.js';
import { noiseFloor } from '../../search/scout/agreement.js';
import { boxed, boxedAround } from '../../search/scout/box.js';
import { plainest } from '../../search/scout/plainest.js';
import type { Experience, GroupFitter } from './fitter.js';
import type { GroupSearch } from './job.js';

/** More pilots cover a more varied table, and each is one more start to try for every group. */
const PILOTS = 16;
/** A group whose loss is this many times the pilots' median is searched in full. */
const SUSPECT_OVER_TYPICAL = 2.5;
/** The groups have the streams from 0 on. */
const CHOOSING_STREAM = -1;

export async function pilotsOf(
  fitter: GroupFitter,
  groups: number,
  { options, clock }: GroupSearch,
): Promise<Experience> {
  const { surface, problem } = fitter.polisher;
  const random = Random.fromSeed(options.seed, CHOOSING_STREAM);
  const found: Candidate[] = [];
  for (const first of spreadRows(groups, PILOTS)) {
    if (isYieldDue()) await yieldNow();
    if (clock.interrupted()) break;
    const group = Math.min(groups - 1, first + random.below(Math.floor(groups / PILOTS)));
    fitter.select(group);
    const { point, loss } = heeding(clock.interrupted, () => plainest(fitter.polisher, fitter.search(group, 1)));
    if (loss < Infinity) found.push({ point, loss: loss / termCount(problem.loss, surface.rows) });
  }
  const typical = Math.max(median(found.map(({ loss }) => loss)), noiseFloor({ loss: problem.loss, rows: 1 }));
  return { points: found.map(({ point }) => point), suspectLoss: SUSPECT_OVER_TYPICAL * typical };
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
