// The standard errors and correlations at a point. With many parameters or rows this takes long, so it can be stopped.
import { heeding, shouldStop } from '../../../kernels/graph/heed.js';
import type { Interrupted } from '../../../kernels/graph/yield.js';
import type { Regression } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { triangle } from '../../numerics/linear/cholesky.js';
import { dot } from '../../numerics/linear/vectors.js';
import { type Aside, serveAside } from '../../platform/pool/aside.js';
import { Polisher } from '../../search/polish/polisher.js';
import { type Uncertainty, uncertaintyAt } from './spread.js';

/** A result is worth little without its errors, so they may take this long even after a stop from outside. */
const OVERTIME_MS = 400;

export interface EstimateTask {
  readonly problem: Regression;
  readonly point: readonly number[];
  readonly absoluteSigma?: boolean;
}

export interface Estimate extends Uncertainty {
  /** Below the diagonal, packed. It means nothing for a parameter that has no error. */
  readonly correlations: Float64Array;
}

function correlationsOf(root: Uncertainty['root'], errors: readonly number[]): Float64Array {
  const directions = errors.map((error, j) => Float64Array.from(root, (vector) => vector[j] / error));
  const correlations = new Float64Array(triangle(errors.length));
  for (let j = 0; j < errors.length && !shouldStop(j * root.length); j++) {
    for (let k = 0; k < j; k++) correlations[triangle(j) + k] = clamp(dot(directions[j], directions[k]), -1, 1);
  }
  return correlations;
}

export function estimate({ problem, point, absoluteSigma }: EstimateTask): Estimate {
  const uncertainty = uncertaintyAt(new Polisher(problem), point, absoluteSigma);
  return { ...uncertainty, correlations: correlationsOf(uncertainty.root, uncertainty.errors.slice(0, point.length)) };
}

/** Undefined if it was stopped. */
function estimateInTime(task: EstimateTask, interrupted: Interrupted): Estimate | undefined {
  const earliestStop = performance.now() + OVERTIME_MS;
  let wasStopped = false;
  const stops = (): boolean => {
    wasStopped ||= performance.now() > earliestStop && interrupted();
    return wasStopped;
  };
  const estimated = heeding(stops, () => estimate(task));
  return wasStopped ? undefined : estimated;
}

export const ESTIMATE: Aside<EstimateTask, Estimate | undefined> = {
  path: 'fit/uncertainty/estimate.js',
  perform: estimateInTime,
};
export const createHandler = serveAside(estimateInTime);
