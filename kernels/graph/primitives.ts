import { add, apply, atLeast, atMost, constant, div, type Expr, ifLess, mul, rewrite, sub } from './graph.js';
import type { Box, Data } from './program.js';
import { findRanges, type Range } from './ranges.js';

/**
 * What a float32 back end implements. `exp2` is given arguments in EXP2_DOMAIN or NaN, and yields 0 and ∞ at the
 * domain's ends. The result of `log2` is used only for a normal, positive argument.
 */
export type Primitive = 'neg' | 'abs' | 'sqrt' | 'round' | 'exp2' | 'log2' | 'add' | 'sub' | 'mul' | 'div' | 'ifLess';
const EXP2_DOMAIN: Range = [-126, 129];

const SMALLEST_NORMAL = 2 ** -126;
const LARGEST = 3.4e38;
const MAX_MULTIPLIED_POWER = 64;
/** Stands in for log2(0) and log2(∞), so that a zero exponent still gives 1. */
const HUGE_LOGARITHM = 1e30;
const ANY: Range = [NaN, NaN];

// Minimax fits of the relative error, in odd powers: sin(2πt) for |t| ≤ 1/4, atan for |x| ≤ 1, tanh for |x| ≤ 0.35.
const SINE = [6.28318527, -41.3416775, 81.6022315, -76.5749965, 39.7109479];
const ARCTANGENT = [
  0.999999901, -0.33331991, 0.199697262, -0.140194921, 0.0991432028, -0.0594867533, 0.0242526437, -0.00469334027,
];
const SMALL_TANH = [0.999999965, -0.333324226, 0.132958013, -0.0489583254];

const abs = (x: Expr): Expr => apply('abs', x);
const neg = (x: Expr): Expr => apply('neg', x);
const fraction = (x: Expr): Expr => sub(x, apply('round', x));
const withSignOf = (x: Expr, magnitude: Expr): Expr => ifLess(x, 0, neg(magnitude), magnitude);
const times = ([low, high]: Range, factor: number): Range => [low * factor, high * factor];

function oddPolynomial(x: Expr, coefficients: readonly number[]): Expr {
  const square = mul(x, x);
  return mul(
    x,
    coefficients.map(constant).reduceRight((sum, coefficient) => add(mul(sum, square), coefficient)),
  );
}

function exp2(x: Expr, [low, high]: Range): Expr {
  const floored = low > EXP2_DOMAIN[0] + 1 ? x : atLeast(x, constant(EXP2_DOMAIN[0]));
  return apply('exp2', high < EXP2_DOMAIN[1] - 2 ? floored : atMost(floored, constant(EXP2_DOMAIN[1])));
}

function log2(x: Expr, [low, high]: Range): Expr {
  // The margin covers the rounding of a difference whose bounds were found in float64.
  if (low > Math.max(1e-30, high * 1e-5)) return apply('log2', x);
  return ifLess(x, SMALLEST_NORMAL, ifLess(x, 0, NaN, -Infinity), ifLess(x, LARGEST, apply('log2', x), x));
}

function sine(x: Expr): Expr {
  const turn = fraction(mul(x, 0.5 / Math.PI));
  return oddPolynomial(atLeast(atMost(turn, sub(0.5, turn)), sub(-0.5, turn)), SINE);
}

function cosine(x: Expr): Expr {
  return oddPolynomial(sub(0.25, abs(fraction(mul(x, 0.5 / Math.PI)))), SINE);
}

function arctangent(x: Expr): Expr {
  const size = abs(x);
  const angle = oddPolynomial(ifLess(1, size, div(1, size), size), ARCTANGENT);
  return withSignOf(x, ifLess(1, size, sub(Math.PI / 2, angle), angle));
}

function hyperbolicTangent(x: Expr): Expr {
  const decay = exp2(mul(abs(x), -2 * Math.LOG2E), [NaN, 0]);
  return ifLess(abs(x), 0.35, oddPolynomial(x, SMALL_TANH), withSignOf(x, div(sub(1, decay), add(1, decay))));
}

function wholePower(base: Expr, exponent: number): Expr {
  if (exponent < 0) return div(1, wholePower(base, -exponent));
  if (exponent === 1) return base;
  const half = wholePower(base, Math.floor(exponent / 2));
  return exponent % 2 === 0 ? mul(half, half) : mul(mul(half, half), base);
}

function power(base: Expr, exponent: Expr, baseRange: Range, exponentRange: Range): Expr {
  if (exponent.op === 'constant') {
    const { value } = exponent;
    if (Number.isInteger(value) && value !== 0 && Math.abs(value) <= MAX_MULTIPLIED_POWER) {
      return wholePower(base, value);
    }
    if (Math.abs(value) === 0.5) return wholePower(apply('sqrt', base), 2 * value);
  }
  const size = baseRange[0] > 0 ? base : abs(base);
  const logarithm = base.usesParameters ? log2(size, baseRange) : apply('log2', size);
  if (baseRange[0] > 0) {
    const corners = baseRange.flatMap((end) => times(exponentRange, Math.log2(end)));
    return exp2(mul(exponent, logarithm), [Math.min(...corners), Math.max(...corners)]);
  }
  const finiteLogarithm = atMost(atLeast(logarithm, constant(-HUGE_LOGARITHM)), constant(HUGE_LOGARITHM));
  const magnitude = exp2(mul(exponent, finiteLogarithm), ANY);
  if (baseRange[0] === 0) return magnitude;
  const sign = ifLess(0, abs(fraction(exponent)), NaN, ifLess(0.25, abs(fraction(mul(exponent, 0.5))), -1, 1));
  return ifLess(base, 0, mul(sign, magnitude), magnitude);
}

/** The mean is reached for equal arguments, and for a NaN, which it passes on. */
function choose(a: Expr, b: Expr, whenLess: Expr, whenGreater: Expr): Expr {
  return ifLess(a, b, whenLess, ifLess(b, a, whenGreater, add(mul(a, 0.5), mul(b, 0.5))));
}

/** Writes every function of the parameters in primitives, so that all float32 back ends share one definition. */
export function toPrimitives(root: Expr, data: Data, box: Box): Expr {
  const rangeAt = findRanges([root], data, box);
  return rewrite(root, (node, original) => {
    const [a, b] = node.args;
    const [rangeOfA, rangeOfB] = original.args.map(rangeAt);
    switch (node.op) {
      case 'hold':
        return a;
      case 'exp':
        return exp2(mul(a, Math.LOG2E), times(rangeOfA, Math.LOG2E));
      case 'exp2':
        return exp2(a, rangeOfA);
      case 'log':
        return mul(log2(a, rangeOfA), Math.LN2);
      case 'log2':
        return log2(a, rangeOfA);
      case 'log10':
        return mul(log2(a, rangeOfA), Math.log10(2));
      case 'sin':
        return sine(a);
      case 'cos':
        return cosine(a);
      case 'tan':
        return div(sine(a), cosine(a));
      case 'atan':
        return arctangent(a);
      case 'tanh':
        return hyperbolicTangent(a);
      case 'pow':
        return power(a, b, rangeOfA, rangeOfB);
      case 'min':
        return choose(a, b, a, b);
      case 'max':
        return choose(a, b, b, a);
      default:
        return node;
    }
  });
}
