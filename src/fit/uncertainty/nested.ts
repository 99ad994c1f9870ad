// Whether a model's further parameters are worth having, where the simpler model is a special case of it.
import { lossOf } from '../../model/losses.js';
import { chiSquareShareAbove, fisherShareAbove } from '../../numerics/distributions.js';
import type { Loss } from '../../options/choices.js';
import type { Statistics } from './statistics.js';

export interface NestedTest {
  /** Squared errors take the F test, and likelihoods that of their ratio. Other losses have none. */
  readonly test: 'F' | 'likelihood ratio' | null;
  /** F, or the fall in −2 ln L. */
  readonly statistic: number | null;
  /** The further parameters, and the rows that the fuller model has to spare. */
  readonly degreesOfFreedom: readonly [number, number];
  /** The chance of so large a gain, were the simpler model true. */
  readonly pValue: number | null;
  /** The fuller model's AIC less the simpler one's. Below 0 it speaks for the fuller. */
  readonly deltaAic: number;
}

export function nestedTest(loss: Loss, simpler: Statistics, fuller: Statistics): NestedTest {
  const further = simpler.degreesOfFreedom - fuller.degreesOfFreedom;
  const spare = fuller.degreesOfFreedom;
  const deltaAic = fuller.aic - simpler.aic;
  const common = { degreesOfFreedom: [further, spare], deltaAic } as const;
  const { isLeastSquares, covariance } = lossOf(loss);
  if (further > 0 && covariance === 'fisher-information') {
    const statistic = Math.max(0, 2 * further - deltaAic);
    return { test: 'likelihood ratio', statistic, pValue: chiSquareShareAbove(statistic, further), ...common };
  }
  if (!isLeastSquares || further <= 0 || spare <= 0) return { test: null, statistic: null, pValue: null, ...common };
  const statistic = Math.max(0, simpler.chiSquare - fuller.chiSquare) / further / fuller.reducedChiSquare;
  return { test: 'F', statistic, pValue: fisherShareAbove(statistic, further, spare), ...common };
}
