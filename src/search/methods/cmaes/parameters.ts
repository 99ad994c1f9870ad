// The strategy parameters of CMA-ES, from Table 1 of N. Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, with
// positive weights only. The numbers in these formulas are the tutorial's.

export interface CmaParameters {
  /** Of the μ best points, in order. They add up to 1. */
  readonly w: Float64Array;
  /** The variance effective selection mass. */
  readonly muEff: number;
  /** The learning rate and the damping of the step size. */
  readonly cSigma: number;
  readonly dSigma: number;
  /** The learning rates of the covariance's path, of its rank-one update and of its rank-μ update. */
  readonly cC: number;
  readonly c1: number;
  readonly cMu: number;
  /** E‖N(0, I)‖. */
  readonly expectedNorm: number;
}

/** A diagonal covariance has fewer numbers to learn, so it may learn faster (Ros and Hansen, PPSN 2008). */
export function cmaParameters(n: number, lambda: number, isDiagonal: boolean): CmaParameters {
  const mu = Math.floor(lambda / 2);
  const rawWeights = Float64Array.from({ length: mu }, (_, i) => Math.log((lambda + 1) / 2) - Math.log(i + 1));
  const total = rawWeights.reduce((sum, weight) => sum + weight);
  const w = rawWeights.map((weight) => weight / total);
  const muEff = 1 / w.reduce((sum, weight) => sum + weight * weight, 0);

  const cSigma = (muEff + 2) / (n + muEff + 5);
  const dSigma = 1 + 2 * Math.max(0, Math.sqrt((muEff - 1) / (n + 1)) - 1) + cSigma;

  const alphaCov = isDiagonal ? (2 * (n + 2)) / 3 : 2;
  const cC = (4 + muEff / n) / (n + 4 + (2 * muEff) / n);
  const c1 = alphaCov / ((n + 1.3) ** 2 + muEff);
  const cMu = Math.min(1 - c1, (alphaCov * (muEff - 1.75 + 1 / muEff)) / ((n + 2) ** 2 + muEff));

  const expectedNorm = Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
  return { w, muEff, cSigma, dSigma, cC, c1, cMu, expectedNorm };
}
