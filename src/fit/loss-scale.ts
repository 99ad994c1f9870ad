// The scale of a robust loss, where the user gave none: from the residuals of a fit by least absolute errors.

import type { RobustLoss } from '../model/losses.js';
import { modelValues } from '../model/regression.js';
import { MEDIAN_TO_DEVIATION } from '../numerics/distributions.js';
import { median } from '../numerics/statistics.js';
import { pilotFit } from '../search/scout/pilot.js';
import type { Loaded } from './options.js';
import type { Problem } from './problem.js';

/** In standard deviations. Each keeps 95 % of the efficiency of least squares on normal errors (Holland and Welsch, 1977). */
const TUNING: Record<RobustLoss, number> = { huber: 1.345, 'soft-l1': 1.287, cauchy: 2.385 };

function residualSizes(problem: Problem): number[] {
  const computed = modelValues(problem, pilotFit({ ...problem, loss: 'absolute' }).point);
  const sizes = computed.map(
    (value, row) => Math.abs(value - problem.measuredValues[row]) * (problem.weightValues?.[row] ?? 1),
  );
  // Such a fit goes through as many rows as it has parameters.
  return Array.from(sizes.sort().subarray(problem.free.length)).filter(Number.isFinite);
}

/** `samples` are the problem itself, or some of its groups. */
export function withLossScale(loaded: Loaded, samples: readonly Problem[]): Loaded {
  const { problem } = loaded;
  const deviation = MEDIAN_TO_DEVIATION * median(samples.flatMap(residualSizes));
  const lossScale = Number(
    Math.max(TUNING[problem.loss as RobustLoss] * deviation || 0, 1e-8 / problem.scale).toPrecision(4),
  );
  return { ...loaded, problem: { ...problem, lossScale } };
}
