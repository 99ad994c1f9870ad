// The tutorial's test for stagnation (Hansen, 2016, appendix B.3). It ends a run that wanders without gaining, as one
// does on a noisy or rugged function, where neither the losses nor the steps ever become small.
import { beats, type Score } from '../../scores.js';

/** The best and the median score of each recent generation. */
export interface Course {
  readonly bests: Score[];
  readonly medians: Score[];
}

/** It looks back over this share of the generations, within these limits. */
const SHARE_KEPT = 0.2;
const LEAST_KEPT = { fixed: 120, perDimension: 30 } as const;
const MOST_KEPT = 20_000;
/** It compares so much of the start of that stretch with as much of its end. */
const COMPARED_SHARE = 0.3;
/** The test sorts, so it is made only so many times in a stretch. */
const TESTS_PER_STRETCH = 10;

const medianOf = (scores: Score[]): Score =>
  scores.sort((a, b) => Number(beats(b, a)) - Number(beats(a, b)))[scores.length >> 1];

function hasImproved(scores: readonly Score[]): boolean {
  const count = Math.ceil(COMPARED_SHARE * scores.length);
  return beats(medianOf(scores.slice(-count)), medianOf(scores.slice(0, count)));
}

/** It drops what lies too far back. */
export function hasStagnated({ bests, medians }: Course, generation: number, n: number, lambda: number): boolean {
  const least = Math.ceil(LEAST_KEPT.fixed + (LEAST_KEPT.perDimension * n) / lambda);
  const stretch = Math.min(MOST_KEPT, Math.max(least, Math.ceil(SHARE_KEPT * generation)));
  if (bests.length < stretch || generation % Math.ceil(stretch / TESTS_PER_STRETCH) !== 0) return false;
  for (const scores of [bests, medians]) scores.splice(0, scores.length - stretch);
  return !hasImproved(bests) && !hasImproved(medians);
}
