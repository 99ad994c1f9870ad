// Finite ranges for open parameters, for whatever needs a box: swarms, the plain methods, sweeps and sensitivity.

import { memo } from '../../../kernels/graph/memo.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { option } from '../../base/errors.js';
import { listSome } from '../../base/wording.js';
import type { Parameter } from '../../model/parameters.js';
import { isOpen, isWhole, rangeText } from '../../model/parameters.js';
import type { Regression } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { pilotFit } from './pilot.js';

/** A value within a column whose span is under this share of it is taken for a place there, as a time or a frequency is. */
const NARROW_SPAN = 0.1;

/** A range tells no more of a value than its order of magnitude, or the column in whose span it lies. */
function rangeFor(value: number, spans: readonly (readonly [number, number])[]): [number, number] {
  const span = spans.find(
    ([low, high]) => value >= low && value <= high && high > low && high - low < NARROW_SPAN * Math.abs(value),
  );
  if (span) return [2 * span[0] - span[1], 2 * span[1] - span[0]];
  const reach = Number(`1e${Math.ceil(Math.log10(2 * (Math.abs(value) || 0.5)))}`);
  return [-reach, reach];
}

/** The problem with each open end replaced by one on the scale of a point. */
export function boxedAround<Problem extends Regression>(problem: Problem, point: readonly number[]): Problem {
  if (!problem.free.some(isOpen)) return problem;
  const spans = problem.columns.map(rangeOf);
  const free = problem.free.map((bounds, d): Parameter => {
    const [low, high] = rangeFor(
      isWhole(bounds) ? Math.max(1, Math.abs(point[d])) : point[d],
      isWhole(bounds) ? [] : spans,
    );
    return {
      ...bounds,
      lower: Number.isFinite(bounds.lower) ? bounds.lower : low,
      upper: Number.isFinite(bounds.upper) ? bounds.upper : high,
    };
  });
  return { ...problem, free };
}

const withPilotRanges = memo((problem: Regression): Regression => {
  const { point, loss } = pilotFit(problem);
  return boxedAround(problem, loss < Infinity ? point : problem.free.map(({ lower, upper }) => clamp(1, lower, upper)));
});

/** The same problem in a finite box. One that has all its bounds comes back as it is. */
export const boxed = <Problem extends Regression>(problem: Problem): Problem =>
  problem.free.some(isOpen) ? (withPilotRanges(problem) as Problem) : problem;

export function rangesTaken({ free }: Regression, inBox: Regression): string {
  const taken = inBox.free.filter((_, d) => isOpen(free[d])).map((bounds) => `${bounds.name}=${rangeText(bounds)}`);
  return `This needs bounds, so it took the scales of a short first fit: ${listSome(taken)}. Give your own with ${option('parameters')}.`;
}
