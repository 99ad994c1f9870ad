// Gauss–Newton steps by QR, for what the normal equations cannot resolve, such as a line through timestamps.

import { isWhole } from '../../model/parameters.js';
import { LeastSquares } from '../../numerics/linear/qr.js';
import { clamp } from '../axes.js';
import type { Descent } from './descent.js';
import type { Surface } from './surface.js';

const HALVINGS = 6;

/** Lowers the smooth loss from the descent's point, in place. Returns that loss. */
export function refine(surface: Surface, { point, lower, upper, limit }: Descent, loss: number, steps: number): number {
  const trial = new Float64Array(point.length);
  let lowest = loss;
  for (let step = 0; step < steps && surface.evaluations + HALVINGS + 1 <= limit; step++) {
    const matrix = surface.triangular(point, true);
    const isHeld = (j: number): boolean => {
      const pull = matrix[j].reduce((sum, value, i) => sum - value * matrix[point.length][i], 0);
      return (
        isWhole(surface.problem.free[j]) || (pull <= 0 && point[j] <= lower[j]) || (pull >= 0 && point[j] >= upper[j])
      );
    };
    const move = new LeastSquares(
      matrix,
      [...point.keys()].filter((j) => !isHeld(j)),
    ).solution();
    let value = Infinity;
    for (let halving = 0; halving < HALVINGS && !(value < lowest); halving++) {
      for (let j = 0; j < point.length; j++) trial[j] = clamp(point[j] - move[j] / 3 ** halving, lower[j], upper[j]);
      value = surface.smoothLoss(trial);
    }
    if (!(value < lowest)) break;
    point.set(trial);
    const gain = lowest - value;
    lowest = value;
    if (gain < 1e-12 * value) break;
  }
  return lowest;
}
