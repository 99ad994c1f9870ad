import { type Dialect, each, lacks } from './dialect.js';

// biome-ignore format: a table
const FORMS = {
  ...each('lambertw complex re im arg conj erfcx voigt_profile integral', () => null),
  pi: 'PI()', log: 'LN(#1)', log2: 'LOG(#1, 2)', atan2: 'ATAN2(#2, #1)', lgamma: 'GAMMALN(#1)', floor: 'INT(#1)',
  j0: 'BESSELJ(#1, 0)', j1: 'BESSELJ(#1, 1)', min: 'MIN(#1, #2)', max: 'MAX(#1, #2)',
  y0: 'BESSELY(#1, 0)', y1: 'BESSELY(#1, 1)', besselj: 'BESSELJ(#2, #1)', bessely: 'BESSELY(#2, #1)',
  erfinv: '(NORMSINV((#1 + 1)/2)/SQRT(2))',
  if: 'IF(#1, #2, #3)', '&': 'AND(#1, #2)', '|': 'OR(#1, #2)', '==': '(#1 = #2)', '!=': '(#1 <> #2)',
  // In a spreadsheet, -x^2 is the square of -x.
  '^': 'POWER(#1, #2)',
};

/** `cells` has each column's first cell, such as B2. */
export const spreadsheet = (cells: Readonly<Record<string, string>>): Dialect => ({
  language: 'spreadsheet',
  name: (name) => cells[name],
  number: (digits, isImaginary) => (isImaginary ? lacks('spreadsheet', 'complex numbers') : digits.toUpperCase()),
  forms: FORMS,
  otherwise: (name) => `${name.toUpperCase()}(#1)`,
  // TRUE is greater than any number.
  asNumber: 'IF(#1, 1, 0)',
});
