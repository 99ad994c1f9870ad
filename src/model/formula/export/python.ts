import { type Dialect, each, withPoint } from './dialect.js';

// biome-ignore format: a table
const FORMS = {
  ...each('asin acos atan', (name) => `np.arc${name.slice(1)}(#1)`),
  ...each('erf erfc erfcx erfinv gamma j0 j1 y0 y1', (name) => `special.${name}(#1)`),
  pi: 'np.pi', atan2: 'np.arctan2(#1, #2)', lgamma: 'special.gammaln(#1)', lambertw: 'special.lambertw(#1).real',
  besselj: 'special.jv(#1, #2)', bessely: 'special.yv(#1, #2)', voigt_profile: 'special.voigt_profile(#1, #2, #3)',
  integral: 'integral(lambda #4: #3, #1, #2)', infinity: 'np.inf',
  min: 'np.minimum(#1, #2)', max: 'np.maximum(#1, #2)',
  if: 'np.where(#1, #2, #3)', '&': 'np.logical_and(#1, #2)', '|': 'np.logical_or(#1, #2)',
  complex: '((#1) + 1j*(#2))', re: 'np.real(#1)', im: 'np.imag(#1)', arg: 'np.angle(#1)',
};

/** The ends may differ from row to row, so the range is mapped onto one that is the same for all. */
const INTEGRAL = `from scipy.integrate import quad_vec

def integral(f, a, b):
    if np.all(np.isinf(a)) and np.all(np.isinf(b)):
        return quad_vec(f, a, b)[0]
    if np.all(np.isinf(a)):
        return -integral(f, b, a)
    if np.all(np.isinf(b)):
        return quad_vec(lambda t: f(a + t), 0, b)[0]
    return quad_vec(lambda t: f(a + (b - a)*t), 0, 1)[0]*(b - a)`;

export const python = (names: ReadonlyMap<string, string>): Dialect => ({
  language: 'python',
  name: (name) => names.get(name) as string,
  // No column's identifier has a letter beyond ASCII.
  variable: (name) => `ξ${name.split("'").length}`,
  number: (digits, isImaginary) => (isImaginary ? `${digits}j` : withPoint(digits)),
  forms: FORMS,
  otherwise: (name) => `np.${name}(#1)`,
  // NumPy adds booleans by "or".
  asNumber: 'np.where(#1, 1.0, 0.0)',
});

export const pythonFunction = (name: string, inputs: readonly string[], value: string): string =>
  `def ${name}(${inputs.join(', ')}):\n    return ${value}`;

export function pythonFile(functions: readonly string[]): string {
  const scipy = functions.some((text) => text.includes('special.')) ? '\nfrom scipy import special' : '';
  const helpers = functions.some((text) => text.includes('integral(')) ? [INTEGRAL] : [];
  return [`import numpy as np${scipy}`, ...helpers, ...functions].join('\n\n');
}
