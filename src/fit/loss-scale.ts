// The scale of a robust loss, where the user gave none: from the residuals of a fit by least absolute errors.

import { heeding } from '../../kernels/graph/heed.js';
import type { Interrupted } from '../../kernels/graph/yield.js';
import { lossOf, type Robustness } from '../model/losses.js';
import { bareRegression, modelValues, type Regression } from '../model/regression.js';
import { MEDIAN_TO_DEVIATION } from '../numerics/distributions.js';
import { median } from '../numerics/statistics.js';
import { runAside, serveAside } from '../platform/pool/aside.js';
import { isLongToPolish } from '../search/polish/polisher.js';
import { pilotFit } from '../search/scout/pilot.js';
import type { Problem } from './problem.js';

/** Of the data's size. It keeps the scale above 0 where most rows are fitted exactly. */
const LEAST_SCALE = 1e-8;
/** The scale is rounded, so that it can be typed again. */
const DIGITS = 4;

function residualSizes(problem: Regression): Float64Array {
  const { measuredValues, weightValues, free } = problem;
  const computed = modelValues(problem, pilotFit({ ...problem, loss: 'absolute' }).point);
  const sizes = computed.map((value, row) => Math.abs(value - measuredValues[row]) * (weightValues?.[row] ?? 1));
  // Such a fit goes through as many rows as it has parameters.
  return sizes.sort().subarray(free.length).filter(Number.isFinite);
}

function typicalResidual(samples: readonly Regression[], interrupted: Interrupted): number {
  return heeding(interrupted, () => median(samples.flatMap((sample) => Array.from(residualSizes(sample)))));
}

export const createHandler = serveAside(typicalResidual);

/** `samples` are the problem itself, or some of its groups. */
export async function withLossScale(
  problem: Problem,
  samples: readonly Problem[],
  interrupted: Interrupted,
): Promise<Problem> {
  const { tuning } = lossOf(problem.loss).robust as Robustness;
  const aside = { path: 'fit/loss-scale.js', perform: typicalResidual };
  const typical = await runAside(aside, samples.map(bareRegression), interrupted, samples.some(isLongToPolish));
  const lossScale = Math.max(tuning * (MEDIAN_TO_DEVIATION * typical) || 0, LEAST_SCALE / problem.scale);
  return { ...problem, lossScale: Number(lossScale.toPrecision(DIGITS)) };
}
