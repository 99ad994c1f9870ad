// Whether the rows can tell two fits apart, by a likelihood-ratio test.
import { lossOf } from '../../model/losses.js';
import { median } from '../../numerics/statistics.js';
import type { Candidate, Polisher } from '../polish/polisher.js';

/** Quantiles of χ² with one degree of freedom: at 95 %, and at 99.9 % for a choice that is very likely beforehand. */
export const SIGNIFICANT = { usual: 3.841, strict: 10.83 } as const;

/** The rise in the scaled loss that lowers twice the log-likelihood by 1, with the noise judged from this fit. */
export function lossPerChiSquare({ problem, surface }: Polisher, { point, loss }: Candidate): number {
  const { rows, n } = surface;
  if (rows <= n) return 0;
  const medianSize = (): number => {
    const residuals = new Float64Array(rows);
    surface.residuals(point, residuals);
    return median(residuals.map(Math.abs).sort().subarray(n));
  };
  return lossOf(problem.loss).perChiSquare({ loss, freedom: rows - n, scale: problem.scale, medianSize });
}
