// The confidence intervals of groups.
import { lossOf } from '../../model/losses.js';
import type { IntervalOptions } from '../../options/table/problem.js';
import type { Clock } from '../../search/driver/clock.js';
import type { Problem } from '../problem.js';
import { confidenceOf, quantileFor } from '../uncertainty/confidence.js';
import { infer } from '../uncertainty/inference.js';
import { type Grouping, groupProblem } from './grouping.js';
import type { Searched } from './job.js';
import type { GroupFit } from './result.js';

/** Gives the quantile for a group's degrees of freedom. With shared parameters the scatter has those of all: `pooled`. */
export function quantilesFor(
  { loss, absoluteSigma }: Problem,
  level: number,
  pooled?: number,
): (freedom: number) => number {
  const isScatterKnown = absoluteSigma || lossOf(loss).covariance === 'fisher-information';
  const known = new Map<number | null, number>();
  return (own) => {
    const freedom = isScatterKnown ? null : (pooled ?? own);
    if (!known.has(freedom)) known.set(freedom, quantileFor(level, freedom));
    return known.get(freedom) as number;
  };
}

export async function withProfiles(
  grouping: Grouping,
  { records }: Searched,
  fits: readonly GroupFit[],
  options: IntervalOptions,
  clock: Clock,
): Promise<GroupFit[]> {
  const profiled = [...fits];
  for (const [group, fit] of fits.entries()) {
    if (fit.error) continue;
    const [problem, point] = [groupProblem(grouping, group), records.point(group)];
    const errors = clock.interrupted()
      ? { standardErrors: fit.standardErrors ?? {}, spread: null }
      : infer(problem, point);
    const { confidenceIntervals, notes } = await confidenceOf(problem, point, errors, options, clock.interrupted);
    const warnings = [...(fit.warnings ?? []), ...notes];
    profiled[group] = { ...fit, confidenceIntervals, ...(warnings.length > 0 && { warnings }) };
  }
  return profiled;
}
