// LaTeX with amsmath.
import { type Dialect, each } from './dialect.js';

const asText = (name: string): string =>
  name
    .replace(/[{}]/g, ' ')
    .replace(/[\\~^]/g, (mark) => `\\char${mark.charCodeAt(0)}{}`)
    .replace(/[_%$#&]/g, '\\$&')
    .replace(/\p{Cc}/gu, ' ');

// biome-ignore format: a table
const FORMS = {
  ...each('exp sin cos tan sinh cosh tanh arg', (name) => `\\${name}\\left(#1\\right)`),
  ...each('asin acos atan', (name) => `\\arc${name.slice(1)}\\left(#1\\right)`),
  ...each('min max', (name) => `\\${name}\\left(#1, #2\\right)`),
  pi: '\\pi', '/': '\\frac{#1}{#2}', sqrt: '\\sqrt{#1}', abs: '\\left|#1\\right|', floor: '\\left\\lfloor #1\\right\\rfloor',
  log: '\\ln\\left(#1\\right)', log10: '\\log_{10}\\left(#1\\right)', log2: '\\log_{2}\\left(#1\\right)',
  gamma: '\\Gamma\\left(#1\\right)', j0: 'J_0\\left(#1\\right)', j1: 'J_1\\left(#1\\right)', lambertw: 'W\\left(#1\\right)',
  y0: 'Y_0\\left(#1\\right)', y1: 'Y_1\\left(#1\\right)', besselj: 'J_{#1}\\left(#2\\right)', bessely: 'Y_{#1}\\left(#2\\right)',
  voigt_profile: 'V\\left(#1; #2, #3\\right)', integral: '\\int_{#1}^{#2} \\left(#3\\right) \\,\\mathrm{d}#4', infinity: '\\infty',
  atan2: '\\operatorname{atan2}\\left(#1, #2\\right)', complex: '\\left(#1 + \\mathrm{i}\\,(#2)\\right)',
  if: '\\begin{cases} #2 & #1 \\\\ #3 & \\text{otherwise} \\end{cases}', '&': '(#1 \\land #2)', '|': '(#1 \\lor #2)',
  '<=': '(#1 \\le #2)', '>=': '(#1 \\ge #2)', '==': '(#1 = #2)', '!=': '(#1 \\ne #2)',
};

function number(digits: string, isImaginary?: boolean): string {
  const written = digits.replace(/e\+?(.+)/, ' \\times 10^{$1}');
  if (!isImaginary) return written;
  return `${digits === '1' ? '' : written}\\mathrm{i}`;
}

export const LATEX: Dialect = {
  language: 'latex',
  name: (name) => (/^[A-Za-z]\d*$/.test(name) ? name.replace(/\d+/, '_{$&}') : `\\text{${asText(name)}}`),
  variable: (name) => LATEX.name(name.replace(/'+$/, '')) + name.replace(/^[^']+/, ''),
  number,
  forms: FORMS,
  otherwise: (name) => `\\operatorname{${name}}\\left(#1\\right)`,
  // Iverson's bracket.
  asNumber: '\\left[#1\\right]',
};
