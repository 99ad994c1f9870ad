// Whether the searches that reached the best loss also ended at the same parameters.

import { shouldStop } from '../../../../kernels/graph/heed.js';
import type { Outcome } from '../../method.js';
import type { Candidate, Polisher } from '../../polish/polisher.js';
import { noiseFloor } from '../../scout/agreement.js';
import { plainest } from '../../scout/plainest.js';

export type Consensus = Pick<Outcome, 'searches' | 'rival'>;

/** Values within this share of each other are the same, as far as a quick polish can tell. */
const NEAR = 0.02;
/** A point fits as well as the best if its loss is within this share, or within so many times the rounding noise. */
const LOSS_SLACK = 0.002;
const NOISE_SLACK = 1e6;
/** Telling an alias from a true rival takes a polish, so only so many are tried. */
const TRIED_RIVALS = 6;

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= NEAR * Math.max(Math.abs(a), Math.abs(b));
const sortedSizes = (point: readonly number[]): number[] => point.map(Math.abs).sort((a, b) => a - b);

export interface Searched {
  readonly total: number;
  /** The independent results that have the best loss. */
  readonly equals: readonly Candidate[];
}

/**
 * `rival` is a point that fits as well, and is more than an alias of the best, or its terms in another order.
 * Once the polisher's evaluations reach `limit`, the rest are not looked at, and so do not count as agreeing.
 */
export function consensus(polisher: Polisher, { total, equals }: Searched, best: Candidate, limit: number): Consensus {
  const highestLoss = best.loss * (1 + LOSS_SLACK) + NOISE_SLACK * noiseFloor(polisher.problem);
  const mayLook = (): boolean => polisher.evaluations < limit && !shouldStop();
  const fitsAsWell = (point: readonly number[]): boolean => polisher.lossAt(point) <= highestLoss;
  const isSame = (point: readonly number[]): boolean => {
    const differsLittle = point.every(
      (value, d) => isNear(value, best.point[d]) || fitsAsWell(best.point.with(d, value)),
    );
    return differsLittle && fitsAsWell(point.map((value, d) => (value + best.point[d]) / 2));
  };
  const sizesOfBest = sortedSizes(best.point);
  const isReordered = (point: readonly number[]): boolean =>
    sortedSizes(point).every((size, d) => isNear(size, sizesOfBest[d]));
  const isAlias = (point: readonly number[]): boolean => {
    const lowest = plainest(polisher, { point, loss: polisher.lossAt(point) }).point;
    return isSame(lowest) || isReordered(lowest);
  };

  let agreed = 0;
  const others: (readonly number[])[] = [];
  for (const candidate of equals) {
    if (!mayLook()) break;
    const { point } = plainest(polisher, candidate, false);
    if (isSame(point)) agreed++;
    else if (!isReordered(point)) others.push(point);
  }
  const rival = others.slice(0, TRIED_RIVALS).find((point) => mayLook() && !isAlias(point));
  return { searches: { total, agreed, sameLoss: equals.length }, rival };
}
