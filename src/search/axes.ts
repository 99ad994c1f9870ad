// Maps each parameter to the coordinate in which a method searches it.

import type { Precision } from '../../kernels/graph/arrays.js';
import { add, apply, type Expr, ifLess, mul, parameter, sub, substituteParameters } from '../../kernels/graph/graph.js';
import type { Box } from '../../kernels/graph/program.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { isOpen, type Parameter } from '../model/parameters.js';
import { clamp } from '../numerics/clamp.js';

/** How a coordinate of the swarm stands for a parameter. Coordinates are near 1 whatever the parameter's size. */
export interface Axis {
  readonly lower: number;
  readonly upper: number;
  /** The parameter, as the kernel computes it from the coordinate. */
  expr(coordinate: Expr): Expr;
  decode(coordinate: number): number;
  encode(value: number): number;
}

const bits = new Int32Array(1);
const single = new Float32Array(bits.buffer);

/** The nearest float32 that is not below `value`. */
function roundedUp(value: number): number {
  single[0] = value;
  if (single[0] < value) bits[0] += value > 0 ? 1 : -1;
  return single[0];
}

/** Rounds inwards, so that no float32 coordinate lies outside the user's bounds. */
export function inwards(lower: number, upper: number, precision: Precision): [number, number] {
  if (precision === 'float64') return [lower, upper];
  const low = roundedUp(lower);
  const high = 0 - roundedUp(0 - upper);
  return low <= high ? [low, high] : [Math.fround(lower), Math.fround(lower)];
}

export const clampExpr = (x: Expr, lower: number, upper: number): Expr => apply('min', apply('max', x, lower), upper);

/** Dividing by a power of two is exact. */
export const unitOf = ({ lower, upper }: Parameter): number => 2 ** Math.floor(Math.log2(Math.max(-lower, upper)));

function linearAxis(bounds: Parameter, precision: Precision): Axis {
  const unit = unitOf(bounds);
  const [lower, upper] = inwards(bounds.lower / unit, bounds.upper / unit, precision);
  return {
    lower,
    upper,
    expr: (coordinate) => mul(coordinate, unit),
    decode(coordinate) {
      if (coordinate <= lower) return bounds.lower;
      return coordinate >= upper ? bounds.upper : coordinate * unit;
    },
    encode: (value) => clamp(value / unit, lower, upper),
  };
}

function logAxis(bounds: Parameter, precision: Precision): Axis {
  const ends = bounds.lower > 0 ? [bounds.lower, bounds.upper] : [bounds.upper, bounds.lower];
  const middle = Math.round((Math.log2(Math.abs(ends[0])) + Math.log2(Math.abs(ends[1]))) / 2);
  const unit = Math.sign(bounds.lower) * 2 ** Math.min(middle, 1023);
  const [lower, upper] = inwards(Math.log2(ends[0] / unit), Math.log2(ends[1] / unit), precision);
  return {
    lower,
    upper,
    // The exponential can round past an end.
    expr: (x) => mul(clampExpr(apply('exp2', x), ...inwards(ends[0] / unit, ends[1] / unit, precision)), unit),
    decode(x) {
      if (x <= lower) return ends[0];
      return x >= upper ? ends[1] : clamp(unit * 2 ** x, bounds.lower, bounds.upper);
    },
    encode: (value) => clamp(Math.log2(value / unit), lower, upper),
  };
}

/** Each whole number gets an equal stretch of the axis, the two at the ends too. */
function wholeAxis(bounds: Parameter): Axis {
  const unit = unitOf({ ...bounds, upper: Math.max(1, bounds.upper) });
  return {
    lower: (bounds.lower - 0.5) / unit,
    upper: (bounds.upper + 0.5) / unit,
    expr(coordinate) {
      const value = mul(coordinate, unit);
      const nearest = apply('round', value);
      // Back ends differ in which way they round a half.
      return clampExpr(ifLess(sub(value, nearest), 0.5, nearest, add(nearest, 1)), bounds.lower, bounds.upper);
    },
    decode: (coordinate) => clamp(Math.round(coordinate * unit), bounds.lower, bounds.upper) + 0,
    encode: (value) => clamp(value, bounds.lower, bounds.upper) / unit,
  };
}

const AXES = { linear: linearAxis, log: logAxis, int: wholeAxis };

export function axisFor(bounds: Parameter, precision: Precision): Axis {
  if (isOpen(bounds)) {
    throw new InputError(
      `${bounds.name} needs both its bounds here. Add ${option('parameters', { [bounds.name]: 'LOW..HIGH' })}.`,
    );
  }
  return AXES[bounds.scale](bounds, precision);
}

export function boxOf(axes: readonly Pick<Axis, 'lower' | 'upper'>[]): Box {
  return { lower: axes.map(({ lower }) => lower), upper: axes.map(({ upper }) => upper) };
}

export const decodePoint = (axes: readonly Axis[], point: ArrayLike<number>): number[] =>
  axes.map((axis, d) => axis.decode(point[d]));

export function onAxes(term: Expr, axes: readonly Axis[]): Expr {
  return substituteParameters(
    term,
    axes.map((axis, d) => axis.expr(parameter(d))),
  );
}

/** The coordinate is the value itself. */
export const plainAxis = ({ lower, upper }: Parameter): Axis => ({
  lower,
  upper,
  expr: (x) => x,
  decode: (x) => x,
  encode: (x) => x,
});
