// Says whether the data pin a parameter down, from its profile and its correlations.
import { largestRows } from '../../numerics/statistics.js';
import type { Candidate } from '../../search/polish/polisher.js';
import type { NearBest, Span } from '../near-best.js';

export interface Judgement {
  readonly verdict: 'pinned' | 'loose' | 'trade-off';
  /** For a trade-off, the parameter that makes up for a change in this one. */
  readonly partner: string | null;
  /** Whether its range is narrow. It is pinned down only if, besides, no other parameter moves with it. */
  readonly narrow: boolean;
}

/** A range is narrow beside the value itself or, around 0, where that says nothing, beside the parameter's bounds. */
const NARROW = { ofValue: 0.5, ofBounds: 0.05 };
/** A parameter trades off when it can go this many times further with the others' help than alone. */
const TRADE_OFF = 2;
/** From this correlation on, even a narrow range is a trade-off. Along a straight valley, the others' help then widens it five times. */
const TIED = 0.98;
const SUSPECTS = 5;

const width = ([low, high]: Span): number => high - low;

/** Of the parameters that move most along the valley, the one whose being held at its best value costs most there. */
function partnerOf(near: NearBest, d: number, alone: readonly Span[], ends: readonly Candidate[]): number | undefined {
  const { best, problem } = near;
  const move = (other: number): number =>
    other === d
      ? 0
      : Math.max(...ends.map(({ point }) => Math.abs(point[other] - best.point[other]))) /
        (width(alone[other]) || 1e-300);
  const cost = (other: number): number =>
    Math.max(...ends.map(({ point }) => near.polishedWithout([d, other], point.with(other, best.point[other])).loss));
  const suspects = largestRows(problem.free.length, SUSPECTS, move).filter((other) => move(other) > 0);
  const costs = suspects.map(cost);
  return suspects[costs.indexOf(Math.max(...costs))];
}

/**
 * `alone` is how far each parameter can go with the others fixed, and `ends` where this one's own valley ends.
 * A separate optimum widens the range, but says nothing about a trade-off.
 */
export function judge(
  near: NearBest,
  d: number,
  range: Span,
  alone: readonly Span[],
  ends: readonly Candidate[],
): Judgement {
  const { free } = near.problem;
  const bounds = free[d].upper - free[d].lower;
  const narrow =
    range[0] * range[1] > 0
      ? NARROW.ofValue * Math.min(Math.abs(near.best.point[d]), bounds)
      : NARROW.ofBounds * bounds;
  const isNarrow = width(range) <= narrow;
  const valley = ends[1].point[d] - ends[0].point[d];
  const widest = isNarrow ? width(alone[d]) / Math.sqrt(1 - TIED ** 2) : Math.max(narrow, TRADE_OFF * width(alone[d]));
  const partner = valley > widest ? partnerOf(near, d, alone, ends) : undefined;
  return partner === undefined
    ? { verdict: isNarrow ? 'pinned' : 'loose', partner: null, narrow: isNarrow }
    : { verdict: 'trade-off', partner: free[partner].name, narrow: isNarrow };
}

/** The cloud sees curved valleys too. `correlations` has the strongest first. */
export function withCorrelations<Judged extends Judgement>(
  judged: Readonly<Record<string, Judged>>,
  correlations: readonly { readonly parameters: readonly string[]; readonly correlation: number }[],
): Record<string, Judged> {
  const revised = Object.entries(judged).map(([name, own]) => {
    const tie = correlations.find(
      ({ parameters, correlation }) => Math.abs(correlation) >= TIED && parameters.includes(name),
    );
    const partner = tie?.parameters.find((other) => other !== name);
    return [name, partner && own.verdict !== 'trade-off' ? { ...own, verdict: 'trade-off', partner } : own];
  });
  return Object.fromEntries(revised);
}
