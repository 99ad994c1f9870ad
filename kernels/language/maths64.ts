// The elementary functions in float64 vector code, each within a few units in the last place.
//
// Each reduces its argument to a short interval, and takes a Taylor polynomial there. A result of `exp` below 1e-307
// is 0, and `log` takes a subnormal number for 0. The error of a power grows with the size of its logarithm.

import type { Op } from '../graph/graph.js';
import type { Code, Operand, Value } from './language.js';
import * as v from './language.js';

const MANTISSA_BITS = 52;
const SIGN_BIT = 63;
const EXPONENT_BIAS = 1023;
const SMALLEST_NORMAL = 2 ** -1022;
/** From here on, every float64 is a whole number. */
const ALL_WHOLE = 2 ** MANTISSA_BITS;
/** Adding this rounds a float64 of size below 2^51 to a whole number, and leaves that number in the low bits. */
const ROUNDING_SHIFT = 1.5 * ALL_WHOLE;
/** Past this, rounding has taken all but a few digits of an angle, and its sine is left undefined. */
const LARGEST_ANGLE = 2 ** 47;
/** Up to this size of x, e^x − 1 comes from its own series, since the subtraction would lose digits. */
const SMALL_EXPONENT = 0.34;
/** Stands in for ln 0 and ln ∞ in a power, so that a zero exponent still gives 1. */
const HUGE_LOGARITHM = 1e300;

// Cody and Waite's reduction: a constant in short parts, whose products with a whole number are exact.
// The last part includes what float64 cannot hold of the constant.
const LN2_PARTS = [Math.fround(Math.LN2), Math.LN2 - Math.fround(Math.LN2) + 2.3190468138462996e-17];
const PI_REST = Math.PI - Math.fround(Math.PI);
const PI_PARTS = [Math.fround(Math.PI), Math.fround(PI_REST), PI_REST - Math.fround(PI_REST) + 1.2246467991473532e-16];

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

function series(terms: number, coefficient: (k: number) => number): number[] {
  return Array.from({ length: terms }, (_, k) => coefficient(k));
}

/** (e^r − 1)/r and 2e^r, for |r| ≤ ½ ln 2. */
const EXP_MINUS_ONE = series(12, (k) => 1 / factorial(k + 1));
const TWICE_EXP = series(13, (k) => 2 / factorial(k));
/** In odd powers of r, for |r| ≤ 0.172, π/2 and tan(π/8). */
const TWICE_ATANH = series(10, (k) => 2 / (2 * k + 1));
const SINE = series(11, (k) => (-1) ** k / factorial(2 * k + 1));
const ARCTANGENT = series(20, (k) => (-1) ** k / (2 * k + 1));

const number = (x: number): Value => v.literal('doubles', x);
const bitsOf = (x: number): Value => v.bits(number(x));
const ifLess = (a: Operand, b: Operand, yes: Operand, no: Operand): Value => v.select(v.less(a, b), yes, no);
const signBitOf = (x: Value): Value => v.and(v.bits(x), bitsOf(-0));
const withSignOf = (x: Value, size: Value): Value => v.fromBits(v.xor(v.bits(size), signBitOf(x)));

/** Estrin's scheme, whose operations need not wait for each other. */
function polynomial(code: Code, x: Value, coefficients: readonly Operand[]): Value {
  const pairs: Operand[] = [];
  for (let i = 0; i < coefficients.length; i += 2) {
    const low = coefficients[i];
    const high = coefficients[i + 1];
    pairs.push(high === undefined ? low : v.add(v.mul(x, high), low));
  }
  return pairs.length === 1 ? (pairs[0] as Value) : polynomial(code, code.let('square', v.mul(x, x)), pairs);
}

function oddPolynomial(code: Code, x: Value, coefficients: readonly number[]): Value {
  return v.mul(x, polynomial(code, code.let('square', v.mul(x, x)), coefficients));
}

function remainder(code: Code, x: Value, multiple: Value, parts: readonly number[]): Value {
  const times = code.let('multiple', multiple);
  const rest = parts.reduce((left, part) => v.sub(left, v.mul(times, part)), x);
  return code.let('rest', rest);
}

/** e^x = 2^(k−1) · 2e^r, where the first factor is 0 and ∞ at the ends of the clamped range. */
function exp(code: Code, unclamped: Value): Value {
  const x = code.let('clamped', v.min(v.max(unclamped, -1022 * Math.LN2), 1025 * Math.LN2));
  const biasedShift = ROUNDING_SHIFT + EXPONENT_BIAS - 1;
  const shifted = code.let('shifted', v.add(v.mul(x, Math.LOG2E), biasedShift));
  const rest = remainder(code, x, v.sub(shifted, biasedShift), LN2_PARTS);
  const powerOfTwo = v.fromBits(v.shl(v.bits(shifted), MANTISSA_BITS));
  return v.mul(polynomial(code, rest, TWICE_EXP), powerOfTwo);
}

/** ln x = k ln 2 + 2 atanh((m − 1)/(m + 1)), with m between √½ and √2. */
function log(code: Code, x: Value): Value {
  const raised = code.let('raised', v.add(v.bits(x), bitsOf(1)));
  const biasedExponent = code.let('biased', v.shr(v.sub(raised, bitsOf(Math.SQRT1_2)), MANTISSA_BITS));
  const mantissa = code.let('mantissa', v.fromBits(v.sub(raised, v.shl(biasedExponent, MANTISSA_BITS))));
  const exponent = v.sub(v.fromBits(v.or(biasedExponent, bitsOf(ALL_WHOLE))), ALL_WHOLE + EXPONENT_BIAS);
  const ratio = code.let('ratio', v.div(v.sub(mantissa, 1), v.add(mantissa, 1)));
  const result = v.add(v.mul(exponent, Math.LN2), oddPolynomial(code, ratio, TWICE_ATANH));
  return ifLess(x, SMALLEST_NORMAL, ifLess(x, 0, NaN, -Infinity), ifLess(x, Infinity, result, x));
}

/** sin(x + lead · π), for a lead of 0 or ½. */
function sine(code: Code, x: Value, lead: number): Value {
  const halfTurns = v.mul(x, 1 / Math.PI);
  const shifted = code.let('shifted', v.add(lead ? v.add(halfTurns, lead) : halfTurns, ROUNDING_SHIFT));
  const whole = v.sub(shifted, ROUNDING_SHIFT);
  const rest = remainder(code, x, lead ? v.sub(whole, lead) : whole, PI_PARTS);
  const signOfOddTurns = v.shl(v.bits(shifted), SIGN_BIT);
  const signed = v.xor(v.bits(oddPolynomial(code, rest, SINE)), signOfOddTurns);
  // The bits of a true mask are those of a NaN.
  return v.fromBits(v.or(signed, v.less(LARGEST_ANGLE, v.abs(x))));
}

/** The angle is measured from the nearest of 0, π/4 and π/2. */
function atan(code: Code, x: Value): Value {
  const size = code.let('size', v.abs(x));
  const byRange = (small: Operand, middle: Operand, large: Operand): Value =>
    ifLess(size, Math.SQRT2 - 1, small, ifLess(size, Math.SQRT2 + 1, middle, large));
  const rest = code.let('rest', v.div(byRange(size, v.sub(size, 1), -1), byRange(1, v.add(size, 1), size)));
  const angle = v.add(byRange(0, Math.PI / 4, Math.PI / 2), oddPolynomial(code, rest, ARCTANGENT));
  return withSignOf(x, angle);
}

/** tanh |x| = −f / (f + 2), where f = e^(−2|x|) − 1. */
function tanh(code: Code, x: Value): Value {
  const twice = code.let('twice', v.mul(v.abs(x), -2));
  const nearZero = v.mul(twice, polynomial(code, twice, EXP_MINUS_ONE));
  const fall = code.let('fall', ifLess(-SMALL_EXPONENT, twice, nearZero, v.sub(exp(code, twice), 1)));
  return withSignOf(x, v.abs(v.div(fall, v.add(fall, 2))));
}

/** The nearest whole number. Halves go to the even one. */
function nearest(code: Code, x: Value): Value {
  const size = code.let('size', v.abs(x));
  const rounded = withSignOf(x, v.sub(v.add(size, ALL_WHOLE), ALL_WHOLE));
  return code.let('nearest', ifLess(size, ALL_WHOLE, rounded, x));
}

/** Halves go up, as in `Math.round`. */
function round(code: Code, x: Value): Value {
  const whole = nearest(code, x);
  return v.select(v.equal(v.sub(x, whole), 0.5), v.add(whole, 1), whole);
}

/** A negative base has a power only for a whole exponent. */
function pow(code: Code, base: Value, exponent: Value): Value {
  const isWhole = (x: Value): Value => v.equal(nearest(code, x), x);
  const half = code.let('half', v.mul(exponent, 0.5));
  const sign = v.select(isWhole(exponent), v.select(isWhole(half), 1, -1), NaN);
  const logarithm = log(code, code.let('size', v.abs(base)));
  const finiteLogarithm = v.min(v.max(logarithm, -HUGE_LOGARITHM), HUGE_LOGARITHM);
  return v.mul(exp(code, v.mul(exponent, finiteLogarithm)), ifLess(base, 0, sign, 1));
}

/** The language's `min` and `max` pass on a NaN only from their first argument. */
const unlessUndefined = (b: Value, result: Value): Value => v.select(v.equal(b, b), result, b);

/** An argument may be read several times, so each is a variable or a literal. */
type VectorFunction = (code: Code, ...args: Value[]) => Value;

export const FLOAT64_FUNCTIONS: Readonly<Record<Op, VectorFunction>> = {
  hold: (_, x) => x,
  neg: (_, x) => v.neg(x),
  abs: (_, x) => v.abs(x),
  sqrt: (_, x) => v.sqrt(x),
  add: (_, a, b) => v.add(a, b),
  sub: (_, a, b) => v.sub(a, b),
  mul: (_, a, b) => v.mul(a, b),
  div: (_, a, b) => v.div(a, b),
  min: (_, a, b) => unlessUndefined(b, v.min(a, b)),
  max: (_, a, b) => unlessUndefined(b, v.max(a, b)),
  ifLess: (_, a, b, yes, no) => ifLess(a, b, yes, no),
  round,
  pow,
  exp,
  exp2: (code, x) => exp(code, v.mul(x, Math.LN2)),
  log,
  log2: (code, x) => v.mul(log(code, x), Math.LOG2E),
  log10: (code, x) => v.mul(log(code, x), Math.LOG10E),
  sin: (code, x) => sine(code, x, 0),
  cos: (code, x) => sine(code, x, 0.5),
  tan: (code, x) => v.div(sine(code, x, 0), sine(code, x, 0.5)),
  atan,
  tanh,
};
