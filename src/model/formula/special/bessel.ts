// J0 and J1: a polynomial below SPLIT, and Hankel's amplitudes above it (DLMF 10.9.1 and 10.17).
import type { Expr } from '../../../../kernels/graph/graph.js';
import { apply, div, ifLess, mul, sub } from '../../../../kernels/graph/graph.js';
import { chebyshev } from './chebyshev.js';

const SPLIT = 8;
const STEPS = 64;

/** J_n(x) / x^n by Poisson's integral. The midpoint rule is exact to rounding on a periodic function. */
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

function bessel(order: 0 | 1): (x: Expr) => Expr {
  const near = chebyshev(17, (share) => scaledBessel(order, SPLIT * Math.sqrt(share)));
  const p = chebyshev(12, (share) => amplitude(order, SPLIT / Math.sqrt(share), Math.cos));
  const q = chebyshev(12, (share) => amplitude(order, SPLIT / Math.sqrt(share), Math.sin) / Math.sqrt(share));
  return (x) => {
    const size = apply('abs', x);
    const inverse = div(SPLIT, size);
    const angle = sub(size, ((2 * order + 1) * Math.PI) / 4);
    const share = mul(inverse, inverse);
    const wave = sub(mul(p(share), apply('cos', angle)), mul(mul(q(share), inverse), apply('sin', angle)));
    const far = mul(wave, apply('sqrt', mul(inverse, 2 / Math.PI / SPLIT)));
    const inside = near(mul(mul(x, x), 1 / SPLIT ** 2));
    return order === 0
      ? ifLess(size, SPLIT, inside, far)
      : ifLess(size, SPLIT, mul(inside, x), mul(far, ifLess(x, 0, -1, 1)));
  };
}

export const j0 = bessel(0);
export const j1 = bessel(1);
