import type { Expr } from '../graph/graph.js';
import type { Primitive } from '../graph/primitives.js';
import type { Code, Value } from './language.js';
import * as v from './language.js';

/** Adding this rounds a float32 of size below 2^22 to a whole number, and leaves that number in the low bits. */
const ROUNDING_SHIFT = 1.5 * 2 ** 23;

// Minimax fits of the relative error: 2^(r+1) for |r| ≤ 1/2, and log2((1+s)/(1−s)) / s in s² for |s| ≤ 0.1716.
const TWICE_EXP2 = [2, 1.38629396, 0.480444842, 0.111014675, 0.0193430253, 0.00265294542];
const LOG2_SERIES = [2.88539008, 0.961798823, 0.576715967, 0.431706968];
const BITS_OF_ROOT_HALF = 0x3f3504f3;

/** Horner's rule in x², on pairs of coefficients. That halves the chain of operations that wait for each other. */
function polynomial(code: Code, x: Value, coefficients: readonly number[]): Value {
  const square = code.let('square', v.mul(x, x));
  const pair = (i: number): Value => code.let('pair', v.add(v.mul(x, coefficients[i + 1]), coefficients[i]));
  let sum = pair(coefficients.length - 2);
  for (let i = coefficients.length - 4; i >= 0; i -= 2) sum = code.let('sum', v.add(v.mul(sum, square), pair(i)));
  return sum;
}

/** 2^x = 2^(k−1) · 2^(r+1). The second factor is above 1, so the result is 0 or normal, and never subnormal. */
function exp2(code: Code, x: Value): Value {
  const biasedShift = ROUNDING_SHIFT + 126;
  const shifted = code.let('shifted', v.add(x, biasedShift));
  const rest = code.let('rest', v.sub(x, v.sub(shifted, biasedShift)));
  return v.mul(polynomial(code, rest, TWICE_EXP2), v.fromBits(v.shl(v.bits(shifted), 23)));
}

function log2(code: Code, x: Value): Value {
  const exponent = code.let('exponent', v.sar(v.sub(v.bits(x), BITS_OF_ROOT_HALF), 23));
  const mantissa = code.let('mantissa', v.fromBits(v.sub(v.bits(x), v.shl(exponent, 23))));
  const ratio = code.let('ratio', v.div(v.sub(mantissa, 1), v.add(mantissa, 1)));
  const square = code.let('square', v.mul(ratio, ratio));
  return v.add(v.toFloats(exponent), v.mul(ratio, polynomial(code, square, LOG2_SERIES)));
}

function ifLess(node: Expr, [a, b, yes, no]: readonly Value[]): Value {
  const [left, right, whenLess, otherwise] = node.args;
  if (whenLess === right && otherwise === left) return v.max(a, b);
  if (whenLess === left && otherwise === right) return v.min(b, a);
  return v.select(v.less(a, b), yes, no);
}

const DIRECT = { neg: v.neg, abs: v.abs, sqrt: v.sqrt, add: v.add, sub: v.sub, mul: v.mul, div: v.div };

/** One node of a lowered graph, as vector code. */
export function primitive(code: Code, node: Expr, args: readonly Value[]): Value {
  const op = node.op as Primitive;
  const [a, b] = args;
  switch (op) {
    case 'exp2':
      return exp2(code, a);
    case 'log2':
      return log2(code, a);
    case 'round':
      return v.sub(v.add(a, ROUNDING_SHIFT), ROUNDING_SHIFT);
    case 'ifLess':
      return ifLess(node, args);
    default:
      return DIRECT[op](a, b);
  }
}
