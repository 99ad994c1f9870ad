// Polynomials that stand for smooth functions. They are made when first used, from slow and plain definitions.
import type { Expr } from '../../../../kernels/graph/graph.js';
import { add, constant, mul, sub } from '../../../../kernels/graph/graph.js';

/** Interpolates `f` on 0 to 1 at Chebyshev's nodes, and gives the result as a graph, by Clenshaw's recurrence. */
export function chebyshev(terms: number, f: (share: number) => number): (share: Expr) => Expr {
  let coefficients: number[] | undefined;
  const interpolate = (): number[] => {
    const angles = Array.from({ length: terms }, (_, k) => (Math.PI * (k + 0.5)) / terms);
    const values = angles.map((angle) => f(Math.cos(angle / 2) ** 2));
    return angles.map(
      (_, j) => (2 / terms) * angles.reduce((sum, angle, k) => sum + values[k] * Math.cos(j * angle), 0),
    );
  };
  return (share) => {
    coefficients ??= interpolate();
    const twice = sub(mul(share, 4), 2);
    let last = constant(0);
    let before = constant(0);
    for (let j = terms - 1; j > 0; j--) [last, before] = [add(mul(twice, last), sub(coefficients[j], before)), last];
    return add(mul(mul(twice, last), 0.5), sub(coefficients[0] / 2, before));
  };
}

/** The constant term comes first. */
export const polynomial = (x: Expr, coefficients: readonly number[]): Expr =>
  coefficients.map(constant).reduceRight((sum, coefficient) => add(mul(sum, x), coefficient));
