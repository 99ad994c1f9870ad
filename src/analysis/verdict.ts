import type { Candidate } from '../fit/polish/polisher.js';
import type { NearBest, Span } from './near-best.js';

export interface Judgement {
  readonly verdict: 'pinned' | 'loose' | 'trade-off';
  /** For a trade-off, the parameter that makes up for a change in this one. */
  readonly partner: string | null;
}

/** A range is narrow beside the value itself or, around 0, where that says nothing, beside the parameter's bounds. */
const NARROW = { ofValue: 0.5, ofBounds: 0.05 };
/** A parameter trades off when it can go this many times further with the others' help than alone. */
const TRADE_OFF = 2;

const width = ([low, high]: Span): number => high - low;

/** `alone` is how far each parameter can go with the others fixed, and `along` the near points of this one's profile. */
export function judge(
  near: NearBest,
  d: number,
  range: Span,
  alone: readonly Span[],
  along: readonly Candidate[],
): Judgement {
  const { free } = near.problem;
  const bounds = free[d].upper - free[d].lower;
  const narrow =
    range[0] * range[1] > 0
      ? NARROW.ofValue * Math.min(Math.abs(near.best.point[d]), bounds)
      : NARROW.ofBounds * bounds;
  if (width(range) <= narrow) return { verdict: 'pinned', partner: null };
  // How far each other parameter has to move, in units of its own freedom.
  const moves = free.map((_, other) => {
    const values = along.map(({ point }) => point[other]);
    return other === d ? 0 : (Math.max(...values) - Math.min(...values)) / (width(alone[other]) || Number.MIN_VALUE);
  });
  const partner = moves.indexOf(Math.max(...moves));
  const tradesOff = width(range) > TRADE_OFF * width(alone[d]) && moves[partner] > 0;
  return tradesOff ? { verdict: 'trade-off', partner: free[partner].name } : { verdict: 'loose', partner: null };
}
