// The functions, and the other names by which people know them.

// biome-ignore format: a table
export const FUNCTION_NAMES = [
  'sqrt', 'abs', 'exp', 'log', 'log10', 'log2', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh',
  'erf', 'erfc', 'gamma', 'lgamma', 'j0', 'j1', 'lambertw', 'sign', 'floor', 'min', 'max', 'pow', 'if', 'sum', 'prod',
  'complex', 're', 'im', 'arg', 'conj', 'sinc', 'round', 'erfinv', 'erfcx', 'y0', 'y1', 'besselj', 'bessely', 'integral',
  'gaussian', 'lorentzian', 'voigt', 'pseudovoigt', 'expgaussian', 'voigt_profile',
];

// biome-ignore format: a table
const SYNONYMS = new Map(Object.entries({
  ln: 'log', arcsin: 'asin', arccos: 'acos', arctan: 'atan', arctan2: 'atan2', power: 'pow', fabs: 'abs', absolute: 'abs',
  minimum: 'min', maximum: 'max', where: 'if', ifelse: 'if', tgamma: 'gamma', gammaln: 'lgamma', loggamma: 'lgamma',
  sgn: 'sign', real: 're', imag: 'im', angle: 'arg', conjugate: 'conj', besselj0: 'j0', besselj1: 'j1', product: 'prod',
  jn: 'besselj', jv: 'besselj', yn: 'bessely', yv: 'bessely', bessely0: 'y0', bessely1: 'y1', integrate: 'integral',
  pvoigt: 'pseudovoigt', pseudo_voigt: 'pseudovoigt',
}));

const MODULE = /^(?:np|numpy|jnp|torch|[Mm]ath|cmath|(?:scipy\.|sp\.)?special|scipy|sp)\./;

export const ARITIES: Readonly<Record<string, number>> = {
  atan2: 2,
  pow: 2,
  complex: 2,
  if: 3,
  pi: 0,
  besselj: 2,
  bessely: 2,
  voigt_profile: 3,
};

export const isPi = (name: string): boolean => name === 'pi' || name === 'π';

/** `PI`, `np.pi` and `Math.E`. A bare `e` is not among them, since it is a common name for a coefficient. */
export function constantNamed(name: string): 'pi' | 'e' | undefined {
  const bare = name.replace(MODULE, '').toLowerCase();
  return bare === 'pi' ? 'pi' : bare === 'e' && MODULE.test(name) ? 'e' : undefined;
}

/** The plain name of the function that is meant, if only one can be. */
export function functionNamed(name: string): string | undefined {
  const bare = name.replace(MODULE, '');
  const lower = bare.toLowerCase();
  if (lower === 'sinc' && bare !== name) return 'numpy_sinc';
  if (lower === 'round' && bare !== name) return undefined;
  // These take the order last in a spreadsheet, and first elsewhere.
  if (bare === 'BESSELJ' || bare === 'BESSELY') return undefined;
  if (bare !== lower && (lower === 'log' || bare === 'ATAN2')) return undefined;
  return FUNCTION_NAMES.includes(lower) || lower === 'pi' ? lower : SYNONYMS.get(lower);
}

/** It never points to a function with a like name, since that would be another model. */
export function whyNoFunction(name: string): string {
  const lower = name.replace(MODULE, '').toLowerCase();
  if (lower === 'log' || lower === 'lg') {
    return `${name} is to base 10 in some programs, such as spreadsheets, and not in others. Write log10(…) or ln(…).`;
  }
  if (lower === 'atan2') return `${name} takes x first in a spreadsheet, and y first elsewhere. Write atan2(y, x).`;
  if (/^bessel[jy]$/.test(lower))
    return `${name} takes the order last in a spreadsheet, and first elsewhere. Write ${lower}(n, x).`;
  if (lower === 'round') return `Programs differ in where a half goes. Write round(x), which takes it away from 0.`;
  return `There is no function "${name}". The functions are ${FUNCTION_NAMES.join(', ')}. To multiply, write "*".`;
}
