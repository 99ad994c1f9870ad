// ISO C99, with the type-generic functions of tgmath.h.
import { type Dialect, each, withPoint } from './dialect.js';

// biome-ignore format: a table
const FORMS = {
  pi: String(Math.PI), '^': 'pow(#1, #2)', abs: 'fabs(#1)', atan2: 'atan2(#1, #2)', gamma: 'tgamma(#1)', lambertw: null,
  j0: 'bessel(0, #1)', j1: 'bessel(1, #1)', besselj: 'bessel(#1, #2)',
  ...each('y0 y1 bessely erfcx erfinv voigt_profile integral', () => null),
  sign: '(double)(((#1) > 0) - ((#1) < 0))', min: 'fmin(#1, #2)', max: 'fmax(#1, #2)',
  if: '(#1 ? #2 : #3)', '&': '(#1 && #2)', '|': '((#1) || (#2))',
  complex: '((#1) + I*(#2))', re: 'creal(#1)', im: 'cimag(#1)', arg: 'carg(#1)',
};

/** ISO C has no Bessel functions. The midpoint rule on their integral is exact once it has more points than x. */
const BESSEL = `static double bessel(int order, double x) {
  const double pi = ${Math.PI};
  double points = floor(fabs(x)) + fabs((double)order) + 32, sum = 0;
  if (!isfinite(x)) return NAN;
  for (double k = 0.5; k < points; k++) sum += cos(order*pi*k/points - x*sin(pi*k/points));
  return sum/points;
}`;

export const c = (names: ReadonlyMap<string, string>): Dialect => ({
  language: 'c',
  name: (name) => names.get(name) as string,
  number: (digits, isImaginary) => (isImaginary ? `(${withPoint(digits)}*I)` : withPoint(digits)),
  forms: FORMS,
  complexForms: { log10: '(log(#1)/log(10.0))' },
  otherwise: (name) => `${name}(#1)`,
  // A comparison is an int, and ints are divided without a remainder.
  asNumber: '(#1 ? 1.0 : 0.0)',
});

export function cFunction(name: string, inputs: readonly string[], value: string, isComplex: boolean): string {
  const list = inputs.map((input) => `double ${input}`).join(', ') || 'void';
  return `${isComplex ? 'double complex' : 'double'} ${name}(${list}) {\n  return ${value};\n}`;
}

export function cFile(functions: readonly string[]): string {
  const helpers = functions.some((text) => text.includes('bessel(')) ? [BESSEL] : [];
  return ['#include <tgmath.h>', ...helpers, ...functions].join('\n\n');
}
