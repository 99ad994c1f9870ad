// Complex arithmetic as real graphs, so that no back end knows of it.
import type { Expr } from '../../../kernels/graph/graph.js';
import { add, apply, constant, div, ifLess, isConstant, mul, sub } from '../../../kernels/graph/graph.js';
import { simplify } from '../../../kernels/graph/simplify.js';
import { atan2, cosh, sinh } from './special/functions.js';

/** Without `im`, it is real. */
export interface Value {
  readonly re: Expr;
  readonly im?: Expr;
}

const ZERO = constant(0);
const ONE = { re: constant(1) };
const neg = (x: Expr): Expr => apply('neg', x);

// Leaving out the zeros of 1i keeps a parameter that enters linearly recognisable.
const times = (a: Expr, b: Expr): Expr => (isConstant(a, 0) || isConstant(b, 0) ? ZERO : mul(a, b));
const plus = (a: Expr, b: Expr): Expr => (isConstant(a, 0) ? b : isConstant(b, 0) ? a : add(a, b));
const minus = (a: Expr, b: Expr): Expr => (isConstant(b, 0) ? a : isConstant(a, 0) ? neg(b) : sub(a, b));
const over = (a: Expr, b: Expr): Expr => (isConstant(a, 0) ? ZERO : div(a, b));

export const imaginaryPart = ({ im = ZERO }: Value): Expr => im;
const squaredSize = ({ re, im = ZERO }: Value): Expr => plus(times(re, re), times(im, im));
const size = (z: Value): Expr => apply('sqrt', squaredSize(z));
const angle = ({ re, im = ZERO }: Value): Expr => atan2(im, re);
const conj = ({ re, im }: Value): Value => ({ re, im: im && minus(ZERO, im) });
const sum = (a: Value, b: Value): Value => ({ re: plus(a.re, b.re), im: plus(imaginaryPart(a), imaginaryPart(b)) });
const difference = (a: Value, b: Value): Value => ({
  re: minus(a.re, b.re),
  im: minus(imaginaryPart(a), imaginaryPart(b)),
});

const product = ({ re: a, im: b = ZERO }: Value, { re: c, im: d = ZERO }: Value): Value => ({
  re: minus(times(a, c), times(b, d)),
  im: plus(times(a, d), times(b, c)),
});

function quotient(a: Value, b: Value): Value {
  if (b.im && isConstant(b.re, 0)) return { re: over(imaginaryPart(a), b.im), im: minus(ZERO, over(a.re, b.im)) };
  const [top, bottom] = b.im ? [product(a, conj(b)), squaredSize(b)] : [a, b.re];
  return { re: over(top.re, bottom), im: over(imaginaryPart(top), bottom) };
}

function exp({ re, im = ZERO }: Value): Value {
  const growth = apply('exp', re);
  return { re: mul(growth, apply('cos', im)), im: mul(growth, apply('sin', im)) };
}

const log = (z: Value): Value => ({ re: mul(apply('log', squaredSize(z)), 0.5), im: angle(z) });

function power(base: Value, exponent: Value): Value {
  const { op, value } = simplify(exponent.re);
  if (exponent.im || op !== 'constant' || !Number.isInteger(value) || Math.abs(value) > 16)
    return exp(product(exponent, log(base)));
  const raised = Array.from({ length: Math.abs(value) }, () => base).reduce(product, ONE);
  return value < 0 ? quotient(ONE, raised) : raised;
}

function sqrt(z: Value): Value {
  const im = imaginaryPart(z);
  const larger = apply('sqrt', mul(add(size(z), apply('abs', z.re)), 0.5));
  const smaller = div(mul(im, 0.5), add(larger, 1e-37));
  return {
    re: ifLess(z.re, 0, apply('abs', smaller), larger),
    im: ifLess(z.re, 0, ifLess(im, 0, neg(larger), larger), smaller),
  };
}

/** In a form that does not overflow, as a finite Warburg element needs. */
function tanh({ re, im = ZERO }: Value): Value {
  const inverse = div(1, cosh(mul(re, 2)));
  const twice = mul(im, 2);
  const bottom = add(1, mul(apply('cos', twice), inverse));
  return { re: div(apply('tanh', mul(re, 2)), bottom), im: div(mul(apply('sin', twice), inverse), bottom) };
}

const complexSinh = ({ re, im = ZERO }: Value): Value => ({
  re: mul(sinh(re), apply('cos', im)),
  im: mul(cosh(re), apply('sin', im)),
});
const complexCosh = ({ re, im = ZERO }: Value): Value => ({
  re: mul(cosh(re), apply('cos', im)),
  im: mul(sinh(re), apply('sin', im)),
});
const I = { re: ZERO, im: constant(1) };

/** These take real values too. */
export const OF_PARTS: Readonly<Record<string, (a: Value, b: Value) => Value>> = {
  complex: (a, b) => sum(a, product(I, b)),
  re: ({ re }) => ({ re }),
  im: (z) => ({ re: imaginaryPart(z) }),
  arg: (z) => ({ re: angle(z) }),
  conj,
};

export const COMPLEX: Readonly<Record<string, (a: Value, b: Value) => Value>> = {
  '+': sum,
  '-': difference,
  '*': product,
  '/': quotient,
  '^': power,
  neg: (z) => difference({ re: ZERO }, z),
  abs: (z) => ({ re: size(z) }),
  log10: (z) => product(log(z), { re: constant(Math.LOG10E) }),
  sin: (z) => quotient(complexSinh(product(I, z)), I),
  cos: (z) => complexCosh(product(I, z)),
  tan: (z) => quotient(tanh(product(I, z)), I),
  sinh: complexSinh,
  cosh: complexCosh,
  exp,
  log,
  sqrt,
  tanh,
};
