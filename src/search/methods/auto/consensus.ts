// Whether the searches that reached the best loss also ended at the same parameters.

import type { Outcome } from '../../method.js';
import type { Candidate, Polisher } from '../../polish/polisher.js';
import type { Agreement } from '../../scout/agreement.js';
import { noiseFloor } from '../../scout/agreement.js';
import { plainest } from '../../scout/plainest.js';

export type Consensus = Pick<Outcome, 'searches' | 'rival'>;

const NEAR = 0.02;
const TRIED_RIVALS = 6;
const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= NEAR * Math.max(Math.abs(a), Math.abs(b));
const sizes = (point: readonly number[]): number[] => point.map(Math.abs).sort((a, b) => a - b);

/** `rival` is a point that fits as well, and is more than an alias of the best, or its terms in another order. */
export function consensus(polisher: Polisher, agreement: Agreement, best: Candidate, limit: number): Consensus {
  const floor = 1e6 * noiseFloor(polisher.problem);
  const fitsAsWell = (point: readonly number[]): boolean => polisher.lossAt(point) <= best.loss * 1.002 + floor;
  const isSame = (point: readonly number[]): boolean =>
    point.every((value, d) => isNear(value, best.point[d]) || fitsAsWell(best.point.with(d, value))) &&
    fitsAsWell(point.map((value, d) => (value + best.point[d]) / 2));
  const { equals, total } = agreement;
  // Once the evaluations reach `limit`, the rest are not looked at, and so do not count as agreeing.
  const looked = equals.flatMap((own) =>
    polisher.evaluations < limit
      ? [plainest(polisher, own, false).point].map((point) => ({ point, agrees: isSame(point) }))
      : [],
  );
  const others = looked.flatMap(({ point, agrees }) => (agrees ? [] : [point]));
  const own = sizes(best.point);
  const isReordered = (point: readonly number[]): boolean => sizes(point).every((size, d) => isNear(size, own[d]));
  const isAlias = (point: readonly number[]): boolean => {
    const lowest = plainest(polisher, { point, loss: polisher.lossAt(point) }).point;
    return isSame(lowest) || isReordered(lowest);
  };
  const rival = others
    .filter((point) => !isReordered(point))
    .slice(0, TRIED_RIVALS)
    .find((point) => polisher.evaluations < limit && !isAlias(point));
  return { searches: { total, agreed: looked.length - others.length, sameLoss: equals.length }, rival };
}
