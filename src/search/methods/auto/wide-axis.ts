import type { Precision } from '../../../../kernels/graph/arrays.js';
import { apply, div, type Expr, ifLess, mul, sub } from '../../../../kernels/graph/graph.js';
import type { Parameter } from '../../../model/parameters.js';
import { clamp } from '../../../numerics/clamp.js';
import { type Axis, axisFor, clampExpr, inwards, unitOf } from '../../axes.js';

export type Interval = readonly [lower: number, upper: number];

/** An axis with two stretches, so that swarms in one batch can search the same parameter on different scales. */
export interface WideAxis extends Axis {
  /** The parameter's range on the scale that the user gave. */
  readonly plain: Interval;
  /** The same range by orders of magnitude, reaching `octaves` below its largest size. */
  logarithmic(octaves: number): Interval;
}

// Linear coordinates lie within ±2. From SEAM on, the value is FLOOR · sinh of a multiple of the distance from CENTRE:
// a logarithmic scale that passes through 0 and serves both signs.
const SEAM = 3;
const CENTRE = 5;
export const MAX_OCTAVES = 40;
const FLOOR = 2 ** -MAX_OCTAVES;
const OCTAVES_PER_UNIT = MAX_OCTAVES / 1.5;

const stretched = (share: number): number => CENTRE + Math.asinh(share / FLOOR) / Math.LN2 / OCTAVES_PER_UNIT;

export function wideAxis(bounds: Parameter, precision: Precision): WideAxis {
  const axis = axisFor(bounds, precision);
  const plain: Interval = [axis.lower, axis.upper];
  const isNarrow = bounds.lower * bounds.upper > 0 && Math.abs(Math.log10(bounds.upper / bounds.lower)) < 1;
  if (bounds.scale !== 'linear' || isNarrow) return { ...axis, plain, logarithmic: () => plain };

  const unit = unitOf(bounds);
  const [low, high] = inwards(stretched(axis.lower), stretched(axis.upper), precision);
  const expr = (coordinate: Expr): Expr => {
    const growth = apply('exp2', mul(sub(apply('max', coordinate, SEAM), CENTRE), OCTAVES_PER_UNIT));
    const share = ifLess(coordinate, SEAM, coordinate, mul(sub(growth, div(1, growth)), FLOOR / 2));
    return mul(clampExpr(share, ...plain), unit);
  };
  return {
    lower: axis.lower,
    upper: high,
    plain,
    expr,
    encode: axis.encode,
    decode: (x) => axis.decode(x < SEAM ? x : FLOOR * Math.sinh((x - CENTRE) * OCTAVES_PER_UNIT * Math.LN2)),
    logarithmic(octaves) {
      const near = (sign: number): number => clamp(Math.fround(stretched(sign * 2 ** -octaves)), low, high);
      if (bounds.lower >= 0) return [near(1), high];
      return bounds.upper <= 0 ? [low, near(-1)] : [low, high];
    },
  };
}
