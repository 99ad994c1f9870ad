// How many nats it takes to describe the data by way of a formula. The shortest description is the best guess.

import { lossOf } from '../model/losses.js';
import type { Regression } from '../model/regression.js';
import { modelValues } from '../model/regression.js';
import { mean, median } from '../numerics/statistics.js';

/** About how many symbols could stand at any place in a formula. More makes each cost more. */
const ALPHABET = 5;
/** In medians of the response: the noise that is taken to be there even where the value is 0. */
const NOISE_OFFSET = 0.1;

/** The residuals, the symbols, and the digits of the fitted numbers. */
export const descriptionLength = (meanLoss: number, rows: number, size: number, constants: number): number =>
  (rows / 2) * Math.log(meanLoss) + size * Math.log(ALPHABET) + constants * (1 + Math.log(rows) / 2);

/** Scales weights to a geometric mean of 1, so that mean squares under different weights can be compared as likelihoods. */
export const weightScale = (weights: ArrayLike<number>): number => Math.exp(-mean(Array.from(weights, Math.log)));

/**
 * Noise often grows with the value. A sum of squares then rewards any term that bends to the few largest rows.
 * This is the factor, at most 1, by which allowing for such noise lowers the mean square residual.
 */
export function growingNoiseFactor(problem: Regression, point: readonly number[]): number {
  if (!lossOf(problem.loss).isLeastSquares || problem.weightValues) return 1;
  const sizes = problem.measuredValues.map(Math.abs);
  const squares = modelValues(problem, point).map((value, row) => (value - problem.measuredValues[row]) ** 2);
  const floor = NOISE_OFFSET * median(sizes);
  const weights = sizes.map((size) => 1 / (size + floor));
  const weighted = mean(squares.map((square, row) => square * weights[row] ** 2)) * weightScale(weights) ** 2;
  return Math.min(1, weighted / mean(squares) || 1);
}
