// Which of a problem's combinations differ beyond what their seeds explain.
import { holm, mannWhitney } from '../numerics/rank-test.js';

/** The chance of calling any two equal combinations different. */
export const LEVEL = 0.05;
/** Up to this many combinations, every pair is listed. */
const MOST_PAIRED = 12;

export interface Pair {
  /** The one with the lower median comes first. */
  readonly combinations: readonly [number, number];
  /** Mann and Whitney's, with Holm's correction for the number of pairs. */
  readonly p: number;
  readonly differs: boolean;
  /** The chance that a run of the first ends below a run of the second. */
  readonly chanceLower: number;
}

export interface Comparison {
  /** By rank: the corrected p of each against the first, and 1 for the first itself. */
  readonly againstFirst: Float64Array;
  /** Null where there are too many to list. */
  readonly pairs: readonly Pair[] | null;
}

/** To 30 bits. Searches that reach one optimum still differ in its last digits, and that is no difference. */
function rounded(loss: number): number {
  const spread = loss * (2 ** 23 + 1);
  return Number.isFinite(spread) ? spread - (spread - loss) : loss;
}

/** `order` has the combinations by rank, and `lossesOf` gives ascending losses. */
export function compare(order: Uint32Array, lossesOf: (combination: number) => Float64Array): Comparison {
  const count = order.length;
  const sampleAt = (rank: number): Float64Array => lossesOf(order[rank]).map(rounded);
  if (count > MOST_PAIRED) {
    const first = sampleAt(0);
    const ps = new Float64Array(count).map((_, rank) => (rank === 0 ? 1 : mannWhitney(first, sampleAt(rank)).p));
    // The first was picked by its results, so every pair counts as looked at.
    return { againstFirst: holm(ps, (count * (count - 1)) / 2), pairs: null };
  }
  const tests = [...order.keys()].flatMap((a) =>
    [...order.keys()]
      .slice(a + 1)
      .map((b) => ({ combinations: [order[a], order[b]] as const, ...mannWhitney(sampleAt(a), sampleAt(b)) })),
  );
  const corrected = holm(tests.map(({ p }) => p));
  return {
    againstFirst: Float64Array.from(order, (_, rank) => (rank === 0 ? 1 : corrected[rank - 1])),
    pairs: tests.map((test, at) => ({ ...test, p: corrected[at], differs: corrected[at] < LEVEL })),
  };
}
