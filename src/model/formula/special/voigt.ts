// The Voigt profile, from Weideman's rational series for the Faddeeva function (SIAM J. Numer. Anal. 31, 1994).
// Its error is about 1e-13 of the peak's height.
import { add, apply, constant, div, type Expr, mul, sub } from '../../../../kernels/graph/graph.js';

const TERMS = 32;
const L = Math.sqrt(TERMS / Math.SQRT2);
/** As a share of gamma. It changes no digit, and makes the slope in sigma at 0 exactly 0, where it would be rounding noise. */
const LEAST_SCALE = 1e-7;
const ROOT_PI = Math.sqrt(Math.PI);

/** The Fourier coefficient of (L² + t²)·exp(−t²), where t = L·tan(θ/2). */
function coefficient(n: number): number {
  const steps = 2 * TERMS;
  let sum = L * L;
  for (let k = 1; k < steps; k++) {
    const angle = (Math.PI * k) / steps;
    const t = L * Math.tan(angle / 2);
    sum += 2 * (L * L + t * t) * Math.exp(-t * t) * Math.cos(n * angle);
  }
  return sum / (2 * steps);
}

let coefficients: number[] | undefined;

/** Of area 1. It never divides by `sigma`, so either width may be 0. */
export function voigtProfile(offset: Expr, sigma: Expr, gamma: Expr): Expr {
  coefficients ??= Array.from({ length: TERMS }, (_, n) => coefficient(n + 1));
  const floor = mul(gamma, LEAST_SCALE);
  const scale = apply('sqrt', add(mul(mul(sigma, sigma), 2), mul(floor, floor)));
  const reach = mul(scale, L);
  // 1/D, where D = reach + gamma − i·offset. The series is in Z = 2·reach/D − 1.
  const width = add(reach, gamma);
  const inverseSize = div(1, add(mul(width, width), mul(offset, offset)));
  const [re, im] = [mul(width, inverseSize), mul(offset, inverseSize)];
  const [zRe, zIm] = [sub(mul(mul(reach, 2), re), 1), mul(mul(reach, 2), im)];

  // Goertzel's recurrence sums real coefficients at a complex point with half the products of Horner's.
  const twiceRe = mul(zRe, 2);
  const squaredSize = add(mul(zRe, zRe), mul(zIm, zIm));
  let linear = constant(coefficients[TERMS - 1]);
  let rest = constant(coefficients[TERMS - 2]);
  for (let n = TERMS - 3; n >= 0; n--) {
    [linear, rest] = [add(rest, mul(twiceRe, linear)), sub(coefficients[n], mul(squaredSize, linear))];
  }
  const [sumRe, sumIm] = [add(mul(zRe, linear), rest), mul(zIm, linear)];
  const series = sub(mul(sumRe, sub(mul(re, re), mul(im, im))), mul(sumIm, mul(mul(re, im), 2)));
  return add(mul(mul(scale, 2 / ROOT_PI), series), mul(re, 1 / Math.PI));
}
