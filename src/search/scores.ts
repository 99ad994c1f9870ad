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

/** The gaps of Shell's sort, after Ciura (2001). It is quick on an order that has changed little, and on a new one. */
const GAPS = [57, 23, 10, 4, 1];
/** Past this, the built-in sort is the faster. */
const MOST_SHELL_SORTED = 1024;

/** Sorts the points' numbers in place, the best first. Of equals the lower number is first, whatever the order was. */
export function sortByScore({ losses, violations }: Scores, order: Int32Array): Int32Array {
  if (order.length > MOST_SHELL_SORTED) return order.sort((i, j) => (precedes(losses, violations, i, j) ? -1 : 1));
  for (const gap of GAPS) {
    for (let sorted = gap; sorted < order.length; sorted++) {
      const point = order[sorted];
      let place = sorted;
      for (; place >= gap && precedes(losses, violations, point, order[place - gap]); place -= gap) {
        order[place] = order[place - gap];
      }
      order[place] = point;
    }
  }
  return order;
}

/** As `sortByScore` for the first `count` places, with the rest in no order. It is quick where few have changed places. */
export function sortBestFirst(scores: Scores, order: Int32Array, count: number): void {
  if (order.length > MOST_SHELL_SORTED) return void sortByScore(scores, order);
  const { losses, violations } = scores;
  for (let next = 1; next < order.length; next++) {
    const point = order[next];
    let place = Math.min(next, count);
    if (!precedes(losses, violations, point, order[place - 1])) continue;
    // Past the sorted part, the last of that part takes the place of the point that drives it out.
    order[next] = order[--place];
    for (; place > 0 && precedes(losses, violations, point, order[place - 1]); place--) order[place] = order[place - 1];
    order[place] = point;
  }
}

function precedes(losses: Float64Array, violations: Float64Array, i: number, j: number): boolean {
  if (violations[i] !== violations[j]) return violations[i] < violations[j];
  return losses[i] === losses[j] ? i < j : losses[i] < losses[j];
}
