// Which of two points lies nearer to values that were named beforehand: the user's guesses, or an earlier fit.
import type { Polisher } from '../polish/polisher.js';

/** By parameter, where there is one. */
export type Hints = readonly (number | undefined)[];

/** People guess a place or a rate with more care than an amplitude, so its hint counts this many times. */
const NONLINEAR_WEIGHT = 4;
/** Values, and votes, that differ by less than this share are the same. */
const SAME = 1e-6;

export const guessesOf = ({ problem }: Polisher): Hints => problem.free.map(({ start }) => start);

/** Positive if `trial` is the nearer, negative if `point` is, and 0 if the hints do not say. Units play no part. */
export function nearerToHints(
  polisher: Polisher,
  hints: Hints,
  trial: ArrayLike<number>,
  point: ArrayLike<number>,
): number {
  let votes = 0;
  for (let d = 0; d < hints.length; d++) {
    const hint = hints[d];
    if (hint === undefined || Math.abs(trial[d] - point[d]) <= SAME * Math.abs(point[d])) continue;
    const fromTrial = Math.abs(trial[d] - hint);
    const fromPoint = Math.abs(point[d] - hint);
    const weight = polisher.linear.includes(d) ? 1 : NONLINEAR_WEIGHT;
    votes += (weight * (fromPoint - fromTrial)) / Math.max(fromPoint, fromTrial);
  }
  return Math.abs(votes) > SAME ? votes : 0;
}
