// Quantiles of the distributions that intervals need.

/** Times the median size of normal errors, this is their standard deviation. */
export const MEDIAN_TO_DEVIATION = 1.482602218505602;

export const normalDensity = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** From here on, four terms of Stirling's series are good to 1e-14. */
const STIRLING_FROM = 16;

/** ln Γ(x + 1) for x ≥ 0: Abramowitz and Stegun 6.1.41. */
export function logFactorial(x: number): number {
  let z = x + 1;
  let product = 1;
  for (; z < STIRLING_FROM; z++) product *= z;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w / 1680))) / z;
  return (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + series - Math.log(product);
}

/** Abramowitz and Stegun 26.2.11. */
function normalShareBelow(x: number): number {
  let term = x;
  let sum = x;
  for (let k = 3; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
    term *= (x * x) / k;
    sum += term;
  }
  return 0.5 + normalDensity(x) * sum;
}

function bisect(rising: (x: number) => number, wanted: number, from: number, to: number): number {
  let low = from;
  let high = to;
  for (let step = 0; step < 56; step++) {
    const middle = (low + high) / 2;
    if (rising(middle) < wanted) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

export const normalQuantile = (share: number): number => bisect(normalShareBelow, share, -8, 8);

/** The share of Student's distribution within ±√ν·tan(angle): Abramowitz and Stegun 26.7.3 and 26.7.4. */
function studentShareWithin(angle: number, freedom: number): number {
  const sine = Math.sin(angle);
  const cosine = Math.cos(angle);
  const odd = freedom % 2;
  let term = odd ? cosine : 1;
  let sum = 0;
  for (let k = 2 + odd; k <= freedom; k += 2) {
    sum += term;
    term *= (cosine * cosine * (k - 1)) / k;
  }
  return odd ? (2 / Math.PI) * (angle + sine * sum) : sine * sum;
}

/** How many standard errors to each side hold `level` of Student's distribution. Null degrees of freedom mean a known σ. */
export function coverageFactor(level: number, freedom: number | null): number {
  if (freedom !== null && freedom <= 2000) {
    return Math.sqrt(freedom) * Math.tan(bisect((angle) => studentShareWithin(angle, freedom), level, 0, Math.PI / 2));
  }
  const z = normalQuantile((1 + level) / 2);
  const inverse = freedom === null ? 0 : 1 / freedom;
  return z + (inverse * (z ** 3 + z)) / 4 + (inverse ** 2 * (5 * z ** 5 + 16 * z ** 3 + 3 * z)) / 96;
}

/**
 * The quantile of a count whose mean is itself uncertain: a negative binomial distribution, which is Poisson's where
 * `variance`, that of the mean, is 0. `z` is the normal quantile of `share`, for the expansion that large means take.
 */
export function countQuantile(mean: number, variance: number, share: number, z: number): number {
  if (!(mean > 0)) return mean === 0 ? 0 : NaN;
  const excess = variance / mean;
  if (mean + variance > 200 || !(excess < 200)) {
    const skew = ((z * z - 1) * (1 + 2 * excess)) / 6;
    return Math.max(0, Math.round(mean + z * Math.sqrt(mean + variance) + (mean > 10 * excess ? skew : 0)));
  }
  let chance = Math.exp(excess > 0 ? (-mean * Math.log1p(excess)) / excess : -mean);
  let count = 0;
  for (let sum = chance; sum < share && chance > 0; sum += chance) {
    chance *= (mean + count * excess) / (1 + excess) / ++count;
  }
  return count;
}

const MOST_TERMS = 10_000;
const TINY = 1e-300;

/** 1/(1 + a₁/(1 + a₂/(1 + …))), by Lentz's method. */
function continuedFraction(numerator: (k: number) => number): number {
  let [value, above, below] = [1, 1, 0];
  for (let k = 1; k < MOST_TERMS; k++) {
    below = 1 / (1 + numerator(k) * below || TINY);
    above = 1 + numerator(k) / above || TINY;
    value *= above * below;
    if (Math.abs(above * below - 1) < 1e-15) break;
  }
  return 1 / value;
}

const logGamma = (x: number): number => logFactorial(x) - Math.log(x);

/** The regularised incomplete beta function: DLMF 8.17.22. */
function betaShareBelow(x: number, a: number, b: number): number {
  if (x > (a + 1) / (a + b + 2)) return 1 - betaShareBelow(1 - x, b, a);
  const front = Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b)) / a;
  const numerator = (k: number): number => {
    const m = Math.floor(k / 2);
    return (x * (k % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + k - 1) * (a + k));
  };
  return front * continuedFraction(numerator);
}

/** The share of Fisher's F distribution above `f`. */
export const fisherShareAbove = (f: number, upper: number, lower: number): number =>
  betaShareBelow(lower / (lower + upper * f), lower / 2, upper / 2);

/** χ² is the limit of F as the lower degrees of freedom grow. So many leave five digits of the share. */
const AS_GOOD_AS_INFINITE = 1e8;

export const chiSquareShareAbove = (chiSquare: number, freedom: number): number =>
  fisherShareAbove(chiSquare / freedom, freedom, AS_GOOD_AS_INFINITE);
