import { type Dialect, each, withPoint } from './dialect.js';

// biome-ignore format: a table
const FORMS = {
  ...each('asin acos atan', (name) => `np.arc${name.slice(1)}(#1)`),
  ...each('erf erfc gamma j0 j1', (name) => `special.${name}(#1)`),
  pi: 'np.pi', atan2: 'np.arctan2(#1, #2)', lgamma: 'special.gammaln(#1)', lambertw: 'special.lambertw(#1).real',
  min: 'np.minimum(#1, #2)', max: 'np.maximum(#1, #2)',
  if: 'np.where(#1, #2, #3)', '&': 'np.logical_and(#1, #2)', '|': 'np.logical_or(#1, #2)',
  complex: '((#1) + 1j*(#2))', re: 'np.real(#1)', im: 'np.imag(#1)', arg: 'np.angle(#1)',
};

export const python = (names: ReadonlyMap<string, string>): Dialect => ({
  language: 'python',
  name: (name) => names.get(name) as string,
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
  return [`import numpy as np${scipy}`, ...functions].join('\n\n');
}
