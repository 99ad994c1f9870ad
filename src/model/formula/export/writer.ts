// Writes a formula's tree in a dialect, with no more brackets than it needs.
import { COMPARISONS } from '../syntax.js';
import type { Tree } from '../tree.js';
import { type Dialect, lacks } from './dialect.js';

/** How tightly a text binds. */
const LEVEL = { comparison: 0, sum: 1, product: 2, power: 3, atom: 4 } as const;

export interface Written {
  readonly text: string;
  readonly level: number;
  /** A `test` is true or false. */
  readonly type: 'test' | 'real' | 'complex';
}

/** These give a real value, whatever they are given. */
const REAL_VALUED = ['abs', 're', 'im', 'arg'];
const LOGICAL = ['&', '|'];

function typeOf(name: string, args: readonly Written[]): Written['type'] {
  if (LOGICAL.includes(name) || COMPARISONS.includes(name)) return 'test';
  const isComplex = name === 'complex' || args.some(({ type }) => type === 'complex');
  return isComplex && !REAL_VALUED.includes(name) ? 'complex' : 'real';
}

const filled = (form: string, args: readonly Written[]): string =>
  form.replace(/#(\d)/g, (_, place) => args[place - 1].text);

export class Writer {
  private readonly isLatex: boolean;

  /** `values` has the digits of each parameter. */
  constructor(
    private readonly dialect: Dialect,
    private readonly values: Readonly<Record<string, string>>,
  ) {
    this.isLatex = dialect.language === 'latex';
  }

  /** As a number, even if it is a comparison. */
  value(tree: Tree): Written {
    const written = this.write(tree);
    if (written.type !== 'test') return written;
    return { text: filled(this.dialect.asNumber, [written]), level: LEVEL.atom, type: 'real' };
  }

  private write(tree: Tree): Written {
    if (tree.kind === 'number') return this.number(String(tree.value), tree.imaginary);
    const { name } = tree;
    if (tree.kind === 'name') {
      if (Object.hasOwn(this.values, name)) return this.number(this.values[name]);
      return { text: this.dialect.name(name), level: LEVEL.atom, type: 'real' };
    }
    if (tree.kind === 'variable')
      return { text: this.dialect.variable?.(name) ?? name, level: LEVEL.atom, type: 'real' };
    if (tree.kind === 'integral') {
      const [from, to, integrand] = tree.args.map((arg) => this.value(arg));
      const variable = this.value({ ...tree, kind: 'variable' });
      return this.call('integral', [from, to, integrand, variable, { ...variable, text: String(tree.points) }]);
    }
    const isCondition = (at: number): boolean => LOGICAL.includes(name) || (name === 'if' && at === 0);
    const args = tree.args.map((arg, at) => (isCondition(at) ? this.write(arg) : this.value(arg)));
    const isFolded = ['+', '*', 'min', 'max'].includes(name);
    return isFolded ? args.reduce((a, b) => this.call(name, [a, b])) : this.call(name, args);
  }

  private number(digits: string, isImaginary?: boolean): Written {
    const type = isImaginary ? 'complex' : 'real';
    if (digits === 'Infinity') return { text: this.dialect.forms.infinity ?? digits, level: LEVEL.atom, type };
    if (digits.startsWith('-')) return { text: `-${this.number(digits.slice(1)).text}`, level: LEVEL.sum, type };
    const isProduct = this.isLatex && (digits.includes('e') || isImaginary);
    return { text: this.dialect.number(digits, isImaginary), level: isProduct ? LEVEL.product : LEVEL.atom, type };
  }

  private call(name: string, args: readonly Written[]): Written {
    const { dialect } = this;
    const type = typeOf(name, args);
    // C's own conj would make a real value complex.
    if (name === 'conj' && type === 'real') return args[0];
    const form = (type === 'complex' && dialect.complexForms?.[name]) || dialect.forms[name];
    if (form === null) lacks(dialect.language, name);
    const infix = form === undefined ? this.infix(name, args) : undefined;
    if (infix) return { ...infix, type };
    return {
      text: filled(form ?? dialect.otherwise(name), args),
      level: name === '/' ? LEVEL.power : LEVEL.atom,
      type,
    };
  }

  private infix(name: string, [a, b]: readonly Written[]): Omit<Written, 'type'> | undefined {
    if (name === 'neg') return { text: `-${this.within(a, LEVEL.product)}`, level: LEVEL.sum };
    if (name === '+' || name === '-') return { text: this.sum(name, a, b), level: LEVEL.sum };
    if (name === '*' || name === '/') {
      // A leading minus sign needs no brackets, and then stands for the whole product.
      const isSigned = a.level === LEVEL.sum && !/ [+-] /.test(a.text);
      const left = isSigned ? a.text : this.within(a, LEVEL.product);
      const text = left + (this.isLatex ? ' \\cdot ' : name) + this.within(b, LEVEL.power);
      return { text, level: isSigned ? LEVEL.sum : LEVEL.product };
    }
    if (name === '^') {
      const exponent = this.isLatex ? `^{${b.text}}` : `**${this.within(b, LEVEL.atom)}`;
      return { text: this.within(a, LEVEL.atom) + exponent, level: LEVEL.power };
    }
    if (!COMPARISONS.includes(name)) return undefined;
    return { text: `${a.text} ${name} ${b.text}`, level: LEVEL.comparison };
  }

  private sum(sign: '+' | '-', a: Written, b: Written): string {
    if (sign === '-') return `${a.text} - ${this.within(b, LEVEL.product)}`;
    return b.level === LEVEL.sum && b.text.startsWith('-') ? `${a.text} - ${b.text.slice(1)}` : `${a.text} + ${b.text}`;
  }

  private within({ text, level }: Written, least: number): string {
    if (level >= least) return text;
    return this.isLatex ? `\\left(${text}\\right)` : `(${text})`;
  }
}
