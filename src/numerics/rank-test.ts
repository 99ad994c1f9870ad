// Whether two samples differ beyond chance, whatever their distribution.
import { normalTail } from './normal.js';

export interface RankTest {
  /** Two-sided. */
  readonly p: number;
  /** The chance that a value of the first sample is below one of the second, with ties counted as half. */
  readonly chanceLower: number;
}

/** Up to this many pairs, and without ties, the distribution is counted and not approximated. */
const EXACT_PAIRS = 400;

const exactTails = new Map<string, Float64Array>();

/** For each u, the share of all orders of m and n values in which at most u pairs are one way round. */
function countOrders(m: number, n: number): Float64Array {
  // The counts are the coefficients of a Gaussian binomial, built one factor (1 − q^(n+i)) / (1 − q^i) at a time.
  const counts = new Float64Array(m * n + 1);
  counts[0] = 1;
  for (let i = 1; i <= m; i++) {
    for (let k = m * n; k >= n + i; k--) counts[k] -= counts[k - n - i];
    for (let k = i; k <= m * n; k++) counts[k] += counts[k - i];
  }
  for (let k = 1; k <= m * n; k++) counts[k] += counts[k - 1];
  return counts.map((count) => count / counts[m * n]);
}

function exactTail(m: number, n: number, u: number): number {
  const tails = exactTails.get(`${m} ${n}`) ?? countOrders(m, n);
  exactTails.set(`${m} ${n}`, tails);
  return tails[u];
}

/** Mann and Whitney's U test (Ann. Math. Statist. 18, 1947) of two ascending samples, corrected for ties and continuity. */
export function mannWhitney(first: ArrayLike<number>, second: ArrayLike<number>): RankTest {
  const m = first.length;
  const n = second.length;
  let lower = 0;
  let ties = 0;
  for (let i = 0, j = 0; i < m || j < n; ) {
    const value = j === n || (i < m && first[i] < second[j]) ? first[i] : second[j];
    const fromI = i;
    const fromJ = j;
    while (i < m && !(first[i] > value)) i++;
    while (j < n && !(second[j] > value)) j++;
    lower += (i - fromI) * (n - j + (j - fromJ) / 2);
    const equal = i - fromI + j - fromJ;
    ties += equal ** 3 - equal;
  }
  const u = Math.min(lower, m * n - lower);
  const variance = ((m * n) / 12) * (m + n + 1 - ties / ((m + n) * (m + n - 1)));
  const isExact = ties === 0 && m * n <= EXACT_PAIRS;
  const tail = isExact ? exactTail(m, n, u) : normalTail(((m * n) / 2 - u - 0.5) / Math.sqrt(variance));
  return { p: variance > 0 ? Math.min(1, 2 * tail) : 1, chanceLower: lower / (m * n) };
}

/**
 * Holm's correction (Scand. J. Statist. 6, 1979): p values that may each be held against the level wanted for all.
 * `family` is how many comparisons these were picked from.
 */
export function holm(ps: ArrayLike<number>, family = ps.length): Float64Array {
  const order = Uint32Array.from(ps, (_, at) => at).sort((a, b) => ps[a] - ps[b]);
  const adjusted = new Float64Array(ps.length);
  let highest = 0;
  for (const [place, at] of order.entries()) {
    highest = Math.max(highest, Math.min(1, (family - place) * ps[at]));
    adjusted[at] = highest;
  }
  return adjusted;
}
