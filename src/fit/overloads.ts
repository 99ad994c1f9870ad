// An instrument that is out of range writes a number such as 9.9E37 or 4294967295. A robust loss should shrug that off,
// but beside such a term the rest of the sum is lost in rounding. These losses hardly ask how far off an outlier is, only
// on which side. So an overload is pulled in, until it is an ordinary outlier.

import { rangeOf } from '../../kernels/graph/ranges.js';
import { listSome } from '../base/wording.js';
import { lossOf } from '../model/losses.js';
import { modelValues, sampleOf } from '../model/regression.js';
import { pilotFit } from '../search/scout/pilot.js';
import { lineOf, type Problem, withOverloads } from './problem.js';
import type { Overload } from './refinements.js';

/** An overload is this many times the size of the other readings, and of what a fit to those expects there. */
const GAP = 1e3;
/** At most this share of the readings can be overloads. */
const LARGEST_SHARE = 1 / 3;
const MOST_NAMED_LINES = 8;

/** Of these rows, those that stand above a gap in the sizes of the readings. */
function suspectsAmong({ measuredValues }: Problem, rows: Uint32Array): number[] {
  const sizes = Float64Array.from(rows, (row) => Math.abs(measuredValues[row])).sort();
  for (let at = Math.ceil((1 - LARGEST_SHARE) * sizes.length); at < sizes.length; at++) {
    const below = sizes[at - 1];
    if (below > 0 && sizes[at] > GAP * below) return [...rows].filter((row) => Math.abs(measuredValues[row]) > below);
  }
  return [];
}

/** The rows of the regression from `first` to `end` − 1 are those of one fit. */
function overloadsIn(problem: Problem, first: number, end: number): Overload[] {
  const { parts, measuredValues, free } = problem;
  const ofParts = parts.map((_, part) =>
    new Uint32Array((end - first) / parts.length).map((__, at) => first + at * parts.length + part),
  );
  const suspects = new Set(ofParts.flatMap((rows) => suspectsAmong(problem, rows)));
  if (suspects.size === 0 || end - first - suspects.size <= free.length) return [];

  const others = ofParts.map((rows) => [...rows].filter((row) => !suspects.has(row)));
  const ranges = others.map((rows) => rangeOf(Float64Array.from(rows, (row) => measuredValues[row])));
  const { point, loss } = pilotFit({ ...sampleOf(problem, others.flat()), loss: 'absolute' });
  if (loss === Infinity) return [];
  const expected = modelValues(sampleOf(problem, [...suspects]), point);
  return [...suspects].flatMap((row, at) => {
    const part = row % parts.length;
    const low = Math.min(ranges[part][0], expected[at]);
    const high = Math.max(ranges[part][1], expected[at]);
    const size = Math.max(-low, high);
    if (!(Math.abs(measuredValues[row]) > GAP * size)) return [];
    const span = high - low || size;
    return {
      line: lineOf(problem, row),
      part,
      reading: measuredValues[row],
      value: expected[at] + Math.sign(measuredValues[row]) * span,
    };
  });
}

/** For a loss that resists outliers. `starts` has each group's first row of the regression, and the end of the last. */
export function withOverloadsPulledIn(problem: Problem, starts: ArrayLike<number> = [0, problem.rows]): Problem {
  const { resistsOutliers, errors } = lossOf(problem.loss);
  if (!resistsOutliers || errors.isRelative) return problem;
  const overloads: Overload[] = [];
  for (let group = 0; group + 1 < starts.length; group++) {
    for (const overload of overloadsIn(problem, starts[group], starts[group + 1])) overloads.push(overload);
  }
  return overloads.length > 0 ? withOverloads(problem, overloads) : problem;
}

export function overloadWarnings({ overloads, source }: Problem): string[] {
  if (!overloads) return [];
  const lines = [...new Set(overloads.map(({ line }) => line))].sort((a, b) => a - b);
  const place = `${source}, ${lines.length > 1 ? 'lines' : 'line'} ${listSome(lines, MOST_NAMED_LINES)}`;
  return [
    `${place}: the reading is over ${GAP} times the size of the others, as an overload is. It counts as an ordinary outlier, as far from the curve as they range, in the loss and in the statistics too.`,
  ];
}
