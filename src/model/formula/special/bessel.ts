// Bessel's J and Y of whole orders. Orders 0 and 1 are a polynomial below SPLIT, and Hankel's amplitudes above it
// (DLMF 10.9.1, 10.8.1 and 10.17). Higher orders come by recurrence, but J by a polynomial where that is unstable.
import type { Expr } from '../../../../kernels/graph/graph.js';
import { add, apply, div, ifLess, mul, sub } from '../../../../kernels/graph/graph.js';
import { chebyshev } from './chebyshev.js';

const SPLIT = 8;
const STEPS = 64;
const EULER_GAMMA = 0.5772156649015329;
/** Beyond this order, the polynomial would lose more than a few digits. */
export const HIGHEST_ORDER = 30;

/** J_n(x) / x^n times (2n − 1)!!, by Poisson's integral. The midpoint rule is exact to rounding on a periodic function. */
function scaledBessel(order: number, x: number): number {
  let sum = 0;
  for (let k = 0; k < STEPS; k++) {
    const angle = (Math.PI * (k + 0.5)) / STEPS;
    sum += Math.cos(x * Math.cos(angle)) * Math.sin(angle) ** (2 * order);
  }
  return sum / STEPS;
}

/** P + iQ = ∫ exp(−s²) s^2n (1 + i s²/2x)^(n − ½) ds / Γ(n + ½), over all s. */
function amplitude(order: number, x: number, part: (angle: number) => number): number {
  const step = 7 / STEPS;
  let sum = 0;
  for (let k = 0; k < STEPS; k++) {
    const square = ((k + 0.5) * step) ** 2;
    const slope = square / (2 * x);
    const power = order - 0.5;
    sum += Math.exp(-square) * (2 * square) ** order * Math.hypot(1, slope) ** power * part(power * Math.atan(slope));
  }
  return (2 * step * sum) / Math.sqrt(Math.PI);
}

/** What is left of Y_n(x) / x^n without its logarithm and its pole. The series loses two digits at SPLIT. */
function regularPart(order: 0 | 1, x: number): number {
  let term = order === 0 ? 1 : 0.5;
  let digammas = order - 2 * EULER_GAMMA;
  let sum = 0;
  for (let k = 1; k < STEPS; k++) {
    sum += digammas * term;
    term *= (-x * x) / (4 * k * (k + order));
    digammas += 1 / k + 1 / (k + order);
  }
  return -sum / Math.PI;
}

type OfGraph = (x: Expr) => Expr;

function lowOrder(order: 0 | 1): { j: OfGraph; y: OfGraph } {
  const near = chebyshev(17, (share) => scaledBessel(order, SPLIT * Math.sqrt(share)));
  const regular = chebyshev(18, (share) => regularPart(order, SPLIT * Math.sqrt(share)));
  const p = chebyshev(12, (share) => amplitude(order, SPLIT / Math.sqrt(share), Math.cos));
  const q = chebyshev(12, (share) => amplitude(order, SPLIT / Math.sqrt(share), Math.sin) / Math.sqrt(share));
  /** Y lags J by a quarter of a turn. */
  const far = (size: Expr, lag: number): Expr => {
    const inverse = div(SPLIT, size);
    const angle = sub(size, ((2 * order + 1) * Math.PI) / 4 + lag);
    const share = mul(inverse, inverse);
    const wave = sub(mul(p(share), apply('cos', angle)), mul(mul(q(share), inverse), apply('sin', angle)));
    return mul(wave, apply('sqrt', mul(inverse, 2 / Math.PI / SPLIT)));
  };
  const shareOf = (x: Expr): Expr => mul(mul(x, x), 1 / SPLIT ** 2);
  return {
    j(x) {
      const size = apply('abs', x);
      const inside = near(shareOf(x));
      return order === 0
        ? ifLess(size, SPLIT, inside, far(size, 0))
        : ifLess(size, SPLIT, mul(inside, x), mul(far(size, 0), ifLess(x, 0, -1, 1)));
    },
    y(x) {
      const logarithm = mul(apply('log', mul(x, 0.5)), 2 / Math.PI);
      const scaled = add(mul(logarithm, near(shareOf(x))), regular(shareOf(x)));
      return ifLess(x, SPLIT, order === 0 ? scaled : sub(mul(scaled, x), div(2 / Math.PI, x)), far(x, Math.PI / 2));
    },
  };
}

const LOW_ORDERS = [lowOrder(0), lowOrder(1)];

function byRecurrence(kind: 'j' | 'y', order: number, x: Expr): Expr {
  if (order < 2) return LOW_ORDERS[order][kind](x);
  const twiceInverse = div(2, x);
  let [before, last] = LOW_ORDERS.map((functions) => functions[kind](x));
  for (let n = 1; n < order; n++) [before, last] = [last, sub(mul(mul(n, twiceInverse), last), before)];
  return last;
}

/** For |x| up to the order. */
function belowOrder(order: number, x: Expr): Expr {
  let factor = 1;
  for (let n = 1; n <= order; n++) factor *= order / (2 * n - 1);
  const scaled = chebyshev(
    12 + Math.ceil(order / 3),
    (share) => factor * scaledBessel(order, order * Math.sqrt(share)),
  );
  const ratio = mul(x, 1 / order);
  return mul(scaled(mul(ratio, ratio)), apply('pow', ratio, order));
}

const forNegative = (order: number, value: Expr): Expr => (order < 0 && order % 2 !== 0 ? apply('neg', value) : value);

export function besselJ(order: number, x: Expr): Expr {
  const n = Math.abs(order);
  const raised = byRecurrence('j', n, x);
  return forNegative(order, n < 2 ? raised : ifLess(apply('abs', x), n, belowOrder(n, x), raised));
}

export const besselY = (order: number, x: Expr): Expr => forNegative(order, byRecurrence('y', Math.abs(order), x));
