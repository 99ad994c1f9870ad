// Special functions, written in the graph's own operations, so that every back end and the derivatives have them.
// test/formula/special.test.ts holds their error bounds.

import type { Expr, Op } from '../../../../kernels/graph/graph.js';
import { add, apply, div, ifLess, mul, sub } from '../../../../kernels/graph/graph.js';
import { factorial } from '../../../../kernels/language/maths64.js';
import { chebyshev, polynomial } from './chebyshev.js';

const unary =
  (op: Op) =>
  (x: Expr): Expr =>
    apply(op, x);
const [abs, neg, exp, log, sqrt, atan] = (['abs', 'neg', 'exp', 'log', 'sqrt', 'atan'] as const).map(unary);
const terms = (count: number, term: (k: number) => number): number[] =>
  Array.from({ length: count }, (_, k) => term(k));
const ROOT_PI = Math.sqrt(Math.PI);
/** The constant of his approximation to erf, whose inverse is good to 2e-3. */
const WINITZKI = 0.147;

export const sign = (x: Expr): Expr => ifLess(x, 0, -1, ifLess(0, x, 1, mul(x, 0)));

export function floor(x: Expr): Expr {
  const nearest = apply('round', x);
  return ifLess(x, nearest, sub(nearest, 1), nearest);
}

export const asin = (x: Expr): Expr => atan(div(x, sqrt(mul(sub(1, x), add(1, x)))));
export const acos = (x: Expr): Expr => mul(2, atan(sqrt(div(sub(1, x), add(1, x)))));

export function atan2(y: Expr, x: Expr): Expr {
  const ifFlat = (flat: Expr, steep: Expr): Expr => ifLess(abs(x), abs(y), steep, flat);
  const turn = ifLess(y, 0, -Math.PI, Math.PI);
  const ratio = div(ifFlat(y, neg(x)), ifFlat(ifLess(0, abs(x), x, add(x, 1)), y));
  return add(atan(ratio), ifFlat(ifLess(x, 0, turn, 0), mul(turn, 0.5)));
}

export function cosh(x: Expr): Expr {
  const growth = exp(abs(x));
  return mul(add(growth, div(1, growth)), 0.5);
}

export const sinh = (x: Expr): Expr => mul(apply('tanh', x), cosh(x));

/** exp(x²)·erfc(x), by its series and by its continued fraction (DLMF 7.6.2 and 7.9.1). */
function scaledErfc(x: number): number {
  if (x < 1) {
    let term = x;
    let sum = 0;
    for (let k = 1; k < 40; k++) [sum, term] = [sum + term, (term * 2 * x * x) / (2 * k + 1)];
    return Math.exp(x * x) - (2 * sum) / ROOT_PI;
  }
  let fraction = x;
  for (let k = 400; k > 0; k--) fraction = x + k / 2 / fraction;
  return 1 / (ROOT_PI * fraction);
}

const erfcFactor = chebyshev(24, (t) => scaledErfc(3 / t - 3) / t);

function scaledTail(x: Expr): Expr {
  const t = div(3, add(3, abs(x)));
  return mul(t, erfcFactor(t));
}

const tail = (x: Expr): Expr => mul(scaledTail(x), exp(neg(mul(x, x))));

/** exp(x²)·erfc(x), which does not underflow. */
export function erfcx(x: Expr): Expr {
  const beyond = scaledTail(x);
  return ifLess(x, 0, sub(mul(2, exp(mul(x, x))), beyond), beyond);
}

export function erfc(x: Expr): Expr {
  const beyond = tail(x);
  return ifLess(x, 0, sub(2, beyond), beyond);
}

export function erf(x: Expr): Expr {
  const series = terms(9, (k) => (2 * (-1) ** k) / (ROOT_PI * factorial(k) * (2 * k + 1)));
  return ifLess(abs(x), 0.25, mul(x, polynomial(mul(x, x), series)), mul(sub(1, tail(x)), ifLess(x, 0, -1, 1)));
}

/** Winitzki's guess, and Halley's steps on erf near 0 and on erfc beyond, where that has the digits. */
export function erfinv(x: Expr): Expr {
  const size = abs(x);
  const rest = sub(1, size);
  const logarithm = log(mul(rest, add(1, size)));
  const middle = add(2 / (Math.PI * WINITZKI), mul(logarithm, 0.5));
  const guess = sqrt(sub(sqrt(sub(mul(middle, middle), mul(logarithm, 1 / WINITZKI))), middle));
  let w = ifLess(size, 0.1, mul(size, ROOT_PI / 2), guess);
  for (let step = 0; step < 3; step++) {
    const excess = ifLess(size, 0.5, sub(erf(w), size), sub(rest, tail(w)));
    w = sub(w, div(excess, add(mul(exp(neg(mul(w, w))), 2 / ROOT_PI), mul(w, excess))));
  }
  return mul(w, ifLess(x, 0, -1, 1));
}

const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const STIRLING_FROM = 8;

/** Stirling's series, after a small argument has been raised, and a negative one reflected. */
export function lgamma(x: Expr): Expr {
  const positive = ifLess(x, 0, sub(1, x), x);
  const rising = terms(STIRLING_FROM, (k) => k)
    .map((k) => add(positive, k))
    .reduce((product, factor) => mul(product, factor));
  const z = ifLess(positive, STIRLING_FROM, add(positive, STIRLING_FROM), positive);
  const inverse = div(1, z);
  const main = add(sub(mul(sub(z, 0.5), log(z)), z), 0.5 * Math.log(2 * Math.PI));
  const raised = add(main, mul(inverse, polynomial(mul(inverse, inverse), STIRLING)));
  const value = sub(raised, log(ifLess(positive, STIRLING_FROM, rising, 1)));
  const sine = abs(apply('sin', mul(sub(x, apply('round', x)), Math.PI)));
  return ifLess(x, 0, sub(log(div(Math.PI, sine)), value), value);
}

export function gamma(x: Expr): Expr {
  const half = mul(x, 0.5);
  return mul(exp(lgamma(x)), ifLess(x, 0, ifLess(sub(half, floor(half)), 0.5, 1, -1), 1));
}

const NEAR_BRANCH = [-1, 1, -1 / 3, 11 / 72, -43 / 540, 769 / 17280, -221 / 8505];

/** The principal branch: Winitzki's guess or the series at −1/e (DLMF 4.13.6), and Halley's steps on w − x·exp(−w). */
export function lambertw(x: Expr): Expr {
  const distance = sqrt(add(mul(x, 2 * Math.E), 2));
  const nearBranch = polynomial(distance, NEAR_BRANCH);
  const logarithm = log(add(1, x));
  let w = ifLess(x, -0.2, nearBranch, mul(logarithm, sub(1, div(log(add(1, logarithm)), add(2, logarithm)))));
  for (let step = 0; step < 3; step++) {
    const image = mul(x, exp(neg(w)));
    const excess = sub(w, image);
    const slope = add(1, image);
    w = sub(w, div(excess, add(slope, div(mul(excess, image), mul(2, slope)))));
  }
  return ifLess(distance, 0.02, nearBranch, w);
}
