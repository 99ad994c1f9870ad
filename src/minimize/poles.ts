// Whether a function falls without end towards a point, as it does at a pole or at the zero of a logarithm. Near a true
// minimum, each step closer gains less than the last. Near a pole it gains as much, or more.
import { isWhole, type Parameter } from '../model/parameters.js';

/** Distances from the point, as shares of a range. Each is the same many times nearer than the last. */
const DISTANCES = [1e-3, 1e-5, 1e-7, 1e-9];
/** Each step closer must gain at least this share of what the first did. At the cusp of |x|^0.1, the last gains 0.4. */
const KEPT_GAIN = 0.8;
/** A gain below this share of the loss may be rounding. */
const LEAST_GAIN = 1e-9;

export type Losses = (points: readonly (readonly number[])[]) => Promise<ArrayLike<number>>;

/** The name of a parameter along which it does so, if there is one. */
export async function poleAt(
  point: readonly number[],
  free: readonly Parameter[],
  lossesAt: Losses,
): Promise<string | undefined> {
  for (const [d, bounds] of free.entries()) {
    const { name, lower, upper, scale } = bounds;
    const reach = scale === 'log' ? Math.abs(point[d]) : upper - lower;
    for (const side of isWhole(bounds) ? [] : [1, -1]) {
      const values = DISTANCES.map((distance) => point[d] + side * distance * reach);
      if (values[0] < lower || values[0] > upper) continue;
      const losses = Array.from(await lossesAt(values.map((value) => point.with(d, value))));
      const gains = losses.slice(1).map((loss, at) => losses[at] - loss);
      const isFelt = gains[0] > LEAST_GAIN * Math.abs(losses[0]) && gains[0] < Infinity;
      if (isFelt && gains.every((gain) => gain >= KEPT_GAIN * gains[0])) return name;
    }
  }
  return undefined;
}
