// How points are ranked. A point has a loss and a violation, and they are compared by Deb's feasibility rules: the
// lower violation wins, and of two feasible points the lower loss.
// K. Deb, "An efficient constraint handling method for genetic algorithms", Comput. Methods Appl. Mech. Eng. 186, 2000.

export interface Score {
  /** It is +∞ where it is undefined, and for an infeasible point, which is never scored. */
  readonly loss: number;
  /** 0 for a feasible point, and so for all where there are no constraints. */
  readonly violation: number;
}

/** Of many points. The arrays may be longer than there are points. */
export interface Scores {
  readonly losses: Float64Array;
  readonly violations: Float64Array;
}

/** What any point beats, unless nothing is known of it. */
export const WORST: Score = { loss: Infinity, violation: Infinity };

export const isBelow = (loss: number, violation: number, otherLoss: number, otherViolation: number): boolean =>
  violation === otherViolation ? loss < otherLoss : violation < otherViolation;

export const beats = (score: Score, other: Score): boolean =>
  isBelow(score.loss, score.violation, other.loss, other.violation);

/** Whether point i of one list beats point j of another. */
export const beatsAt = (scores: Scores, i: number, others: Scores, j: number): boolean =>
  isBelow(scores.losses[i], scores.violations[i], others.losses[j], others.violations[j]);

export const scoreAt = ({ losses, violations }: Scores, i: number): Score => ({
  loss: losses[i],
  violation: violations[i],
});

export const createScores = (count: number): Scores => ({
  losses: new Float64Array(count),
  violations: new Float64Array(count),
});

export function copyScore(from: Scores, i: number, to: Scores, j: number): void {
  to.losses[j] = from.losses[i];
  to.violations[j] = from.violations[i];
}

/** The first of the best among the first `count` points. */
export function leaderOf(scores: Scores, count: number): number {
  let leader = 0;
  for (let i = 1; i < count; i++) if (beatsAt(scores, i, scores, leader)) leader = i;
  return leader;
}

/** Up to this many, an insertion sort is the faster, above all where the order has changed little. */
const MOST_INSERTED = 256;

/** Sorts the points' numbers in place, the best first. Of equals the lower number is first, whatever the order was. */
export function sortByScore(scores: Scores, order: Int32Array): Int32Array {
  const precedes = (i: number, j: number): boolean =>
    beatsAt(scores, i, scores, j) || (i < j && !beatsAt(scores, j, scores, i));
  if (order.length > MOST_INSERTED) return order.sort((i, j) => (precedes(i, j) ? -1 : 1));
  for (let sorted = 1; sorted < order.length; sorted++) {
    const point = order[sorted];
    let place = sorted;
    for (; place > 0 && precedes(point, order[place - 1]); place--) order[place] = order[place - 1];
    order[place] = point;
  }
  return order;
}
