// A fitted formula in other languages. Users' names become identifiers or escaped text, and never code.

import { constant } from '../../../kernels/graph/graph.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { Language } from '../../options/choices.js';
import { graphsOf } from './parse.js';
import { FUNCTION_NAMES } from './spellings.js';
import { COMPARISONS, equationTrees } from './syntax.js';
import type { Tree } from './tree.js';
import { namesOf } from './tree.js';

/** Text, and how tightly it binds. */
type Written = readonly [text: string, level: number];
const TEST = 0;
const SUM = 1;
const PRODUCT = 2;
const POWER = 3;
const ATOM = 4;

interface Dialect {
  name(name: string): string;
  number(digits: string, imaginary?: boolean): string;
  /** By function or operator, with #1 to #3 for its values. `null` where the language has none. */
  readonly forms: Readonly<Record<string, string | null>>;
  otherwise(name: string): string;
  readonly brackets?: readonly [string, string];
}

const RESERVED =
  /^(?:and|as|assert|async|auto|await|break|case|char|class|complex|const|continue|def|default|del|do|double|elif|else|enum|except|extern|finally|float|for|from|global|goto|if|import|in|inline|int|is|lambda|long|model|nonlocal|not|np|or|pass|raise|register|restrict|return|short|signed|sizeof|special|static|struct|switch|try|typedef|union|unsigned|void|volatile|while|with|yield|I|None|True|False|[jy][01n]|fabs|fm(?:in|ax)|tgamma)$/;

function identifiers(names: readonly string[]): Map<string, string> {
  const taken = new Set<string>();
  return new Map(
    names.map((name) => {
      let plain = name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
      while (taken.has(plain) || RESERVED.test(plain) || FUNCTION_NAMES.includes(plain)) plain += '_';
      taken.add(plain);
      return [name, plain];
    }),
  );
}

const each = (names: string, form: (name: string) => string | null): Dialect['forms'] =>
  Object.fromEntries(names.split(' ').map((name) => [name, form(name)]));

// biome-ignore format: tables
const python = (names: Map<string, string>): Dialect => ({
  name: (name) => names.get(name) as string,
  number: (digits, imaginary) => digits + (imaginary ? 'j' : /^\d+$/.test(digits) ? '.0' : ''),
  otherwise: (name) => `np.${name}(#1)`,
  forms: {
    ...each('asin acos atan', (name) => `np.arc${name.slice(1)}(#1)`), ...each('erf erfc gamma j0 j1', (name) => `special.${name}(#1)`),
    pi: 'np.pi', atan2: 'np.arctan2(#1, #2)', lgamma: 'special.gammaln(#1)', lambertw: 'special.lambertw(#1).real',
    min: 'np.minimum(#1, #2)', max: 'np.maximum(#1, #2)', if: 'np.where(#1, #2, #3)', '&': 'np.logical_and(#1, #2)', '|': 'np.logical_or(#1, #2)',
    complex: '((#1) + 1j*(#2))', re: 'np.real(#1)', im: 'np.imag(#1)', arg: 'np.angle(#1)',
  },
});

// biome-ignore format: tables
const c = (names: Map<string, string>): Dialect => ({
  name: (name) => names.get(name) as string,
  number: (digits, imaginary) => (imaginary ? `(${digits}*I)` : digits + (/^\d+$/.test(digits) ? '.0' : '')),
  otherwise: (name) => `${name}(#1)`,
  forms: {
    pi: String(Math.PI), '^': 'pow(#1, #2)', abs: 'fabs(#1)', atan2: 'atan2(#1, #2)', gamma: 'tgamma(#1)', lambertw: null,
    sign: '(double)(((#1) > 0) - ((#1) < 0))', min: 'fmin(#1, #2)', max: 'fmax(#1, #2)', if: '(#1 ? #2 : #3)', '&': '(#1 && #2)', '|': '((#1) || (#2))',
    complex: '((#1) + I*(#2))', re: 'creal(#1)', im: 'cimag(#1)', arg: 'carg(#1)',
  },
});

// biome-ignore format: tables
const spreadsheet = (cells: Readonly<Record<string, string>>): Dialect => ({
  name: (name) => cells[name],
  number: (digits, imaginary) => (imaginary ? lacks('spreadsheet', 'complex numbers') : digits.toUpperCase()),
  otherwise: (name) => `${name.toUpperCase()}(#1)`,
  forms: {
    ...each('lambertw complex re im arg conj', () => null),
    pi: 'PI()', log: 'LN(#1)', log2: 'LOG(#1, 2)', atan2: 'ATAN2(#2, #1)', lgamma: 'GAMMALN(#1)', floor: 'INT(#1)', j0: 'BESSELJ(#1, 0)', j1: 'BESSELJ(#1, 1)',
    min: 'MIN(#1, #2)', max: 'MAX(#1, #2)', if: 'IF(#1, #2, #3)', '&': 'AND(#1, #2)', '|': 'OR(#1, #2)', '==': '(#1 = #2)', '!=': '(#1 <> #2)',
    // In a spreadsheet, -x^2 is the square of -x.
    '^': 'POWER(#1, #2)',
  },
});

const latexText = (name: string): string =>
  name
    .replace(/[\\~^]/g, (mark) => `\\char${mark.charCodeAt(0)}{}`)
    .replace(/[_%$#&]/g, '\\$&')
    .replace(/\p{Cc}/gu, ' ');

// biome-ignore format: tables
const LATEX: Dialect = {
  name: (name) => (/^[A-Za-z]\d*$/.test(name) ? name.replace(/\d+/, '_{$&}') : `\\text{${latexText(name.replace(/[{}]/g, ' '))}}`),
  number: (digits, imaginary) => (imaginary && digits === '1' ? '' : digits.replace(/e\+?(.+)/, ' \\times 10^{$1}')) + (imaginary ? '\\mathrm{i}' : ''),
  otherwise: (name) => `\\operatorname{${name}}\\left(#1\\right)`,
  brackets: ['\\left(', '\\right)'],
  forms: {
    ...each('exp sin cos tan sinh cosh tanh arg', (name) => `\\${name}\\left(#1\\right)`), ...each('asin acos atan', (name) => `\\arc${name.slice(1)}\\left(#1\\right)`),
    ...each('min max', (name) => `\\${name}\\left(#1, #2\\right)`),
    pi: '\\pi', '/': '\\frac{#1}{#2}', sqrt: '\\sqrt{#1}', abs: '\\left|#1\\right|', log: '\\ln\\left(#1\\right)', log10: '\\log_{10}\\left(#1\\right)',
    log2: '\\log_{2}\\left(#1\\right)', gamma: '\\Gamma\\left(#1\\right)', j0: 'J_0\\left(#1\\right)', j1: 'J_1\\left(#1\\right)', lambertw: 'W\\left(#1\\right)',
    floor: '\\left\\lfloor #1\\right\\rfloor', atan2: '\\operatorname{atan2}\\left(#1, #2\\right)', complex: '\\left(#1 + \\mathrm{i}\\,(#2)\\right)',
    if: '\\begin{cases} #2 & #1 \\\\ #3 & \\text{otherwise} \\end{cases}', '&': '(#1 \\land #2)', '|': '(#1 \\lor #2)',
    '<=': '(#1 \\le #2)', '>=': '(#1 \\ge #2)', '==': '(#1 = #2)', '!=': '(#1 \\ne #2)',
  },
};

function lacks(language: string, what: string): never {
  throw new InputError(
    `${option('export', language)}: that language has no ${what}. Use ${option('export', 'python')}.`,
  );
}

function write(root: Tree, dialect: Dialect, values: Readonly<Record<string, string>>, language: Language): string {
  const [open, close] = dialect.brackets ?? '()';
  const isLatex = dialect === LATEX;
  const within = ([text, level]: Written, least: number): string => (level >= least ? text : open + text + close);
  const number = (digits: string, imaginary?: boolean): Written =>
    digits.startsWith('-')
      ? [`-${dialect.number(digits.slice(1))}`, SUM]
      : [dialect.number(digits, imaginary), isLatex && digits.includes('e') ? PRODUCT : ATOM];
  const join = (name: string, args: readonly Written[]): Written => {
    const [a, b] = args;
    if (name === 'neg') return [`-${within(a, PRODUCT)}`, SUM];
    if (name === '+' && b[0].startsWith('-') && b[1] === SUM) return [`${within(a, SUM)} - ${b[0].slice(1)}`, SUM];
    if (name === '+' || name === '-')
      return [`${within(a, SUM)} ${name} ${within(b, name === '+' ? SUM : PRODUCT)}`, SUM];
    const form = dialect.forms[name];
    if (form === null) lacks(language, name);
    if (form === undefined && (name === '*' || name === '/')) {
      const isSigned = a[1] === SUM && !/ [+-] /.test(a[0]);
      return [
        (isSigned ? a[0] : within(a, PRODUCT)) + (isLatex ? ' \\cdot ' : name) + within(b, POWER),
        isSigned ? SUM : PRODUCT,
      ];
    }
    if (form === undefined && name === '^')
      return [within(a, ATOM) + (isLatex ? `^{${b[0]}}` : `**${within(b, ATOM)}`), POWER];
    if (form === undefined && COMPARISONS.includes(name)) return [`${within(a, SUM)} ${name} ${within(b, SUM)}`, TEST];
    return [
      (form ?? dialect.otherwise(name)).replace(/#([123])/g, (_, k) => args[k - 1][0]),
      name === '/' ? POWER : ATOM,
    ];
  };
  const visit = (tree: Tree): Written => {
    if (tree.kind === 'number') return number(String(tree.value), tree.imaginary);
    if (tree.kind === 'name')
      return Object.hasOwn(values, tree.name) ? number(values[tree.name]) : [dialect.name(tree.name), ATOM];
    const args = tree.args.map(visit);
    return args.length > 2 && tree.name !== 'if'
      ? args.reduce((a, b) => join(tree.name, [a, b]))
      : join(tree.name, args);
  };
  return visit(root)[0];
}

export interface Exported {
  readonly formula: string;
  /** Each parameter's value, as digits. */
  readonly values: Readonly<Record<string, string>>;
  /** Each column's first cell in a spreadsheet, such as B2. */
  readonly cells: Readonly<Record<string, string>>;
}

export function exportFormula({ formula, values, cells }: Exported, language: Language): string {
  const equations = equationTrees(formula, (name) => Object.hasOwn(values, name) || Object.hasOwn(cells, name));
  const texts = equations.map(({ measured, model }, index) => {
    const names = identifiers(namesOf([model]).filter((name) => !Object.hasOwn(values, name)));
    const written = (dialect: Dialect, tree = model): string => write(tree, dialect, values, language);
    const own = equations.length > 1 ? `model${index + 1}` : 'model';
    const inputs = [...names.values()];
    if (language === 'latex') return `${written(LATEX, measured)} = ${written(LATEX)}`;
    if (language === 'spreadsheet') return `=${written(spreadsheet(cells))}`;
    if (language === 'python') return `def ${own}(${inputs.join(', ')}):\n    return ${written(python(names))}`;
    const type = graphsOf(model, formula, { resolve: () => constant(1) }).length > 1 ? 'double complex' : 'double';
    return `${type} ${own}(${inputs.map((name) => `double ${name}`).join(', ') || 'void'}) {\n  return ${written(c(names))};\n}`;
  });
  const imports = `import numpy as np${texts.some((text) => text.includes('special.')) ? '\nfrom scipy import special' : ''}`;
  if (language === 'python') return [imports, ...texts].join('\n\n');
  return language === 'c' ? ['#include <tgmath.h>', ...texts].join('\n\n') : texts.join('\n');
}
