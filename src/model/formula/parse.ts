// From a formula's tree to graphs.

import type { Expr, Op } from '../../../kernels/graph/graph.js';
import { apply, column, constant, ifLess } from '../../../kernels/graph/graph.js';
import { simplify } from '../../../kernels/graph/simplify.js';
import { LIMITS } from '../../base/limits.js';
import type { Value } from './complex.js';
import { COMPLEX, imaginaryPart, OF_PARTS } from './complex.js';
import type { ParsedFormula } from './formula.js';
import { quadratureRule } from './quadrature.js';
import { besselJ, besselY, HIGHEST_ORDER } from './special/bessel.js';
import * as special from './special/functions.js';
import { voigtProfile } from './special/voigt.js';
import { COMPARISONS, expressionTree } from './syntax.js';
import type { IsKnown } from './tokens.js';
import { formulaError } from './tokens.js';
import type { Span, Tree } from './tree.js';

/** What a name stands for, or else a sentence that says why it stands for nothing. */
export type Resolve = (name: string) => Expr | string;

export interface Meanings {
  readonly resolve: Resolve;
  /** What `?(…)` stands for, where a formula may have a hole. */
  readonly hole?: (inputs: readonly Tree[]) => Expr;
  /** What a series that is too long to write out stands for, where it can be the rows of a table. In its term, column 0 is the index. */
  readonly rows?: (series: Extract<Tree, { kind: 'rows' }>, term: Expr) => Expr;
}

const OPERATORS: Readonly<Record<string, Op>> = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div', '^': 'pow' };
const SPECIAL: Readonly<Record<string, (...args: Expr[]) => Expr>> = {
  ...special,
  j0: (x) => besselJ(0, x),
  j1: (x) => besselJ(1, x),
  y0: (x) => besselY(0, x),
  y1: (x) => besselY(1, x),
  voigt_profile: voigtProfile,
};
const OF_ORDER: Readonly<Record<string, (order: number, x: Expr) => Expr>> = { besselj: besselJ, bessely: besselY };
const FOLDED = ['+', '*', 'min', 'max'];

class Meaning {
  /** Of the integrals that are being written out. */
  private variables: ReadonlyMap<string, Expr> = new Map();

  constructor(
    private readonly text: string,
    private readonly meanings: Meanings,
  ) {}

  of(tree: Tree): Value {
    if (tree.kind === 'number')
      return tree.imaginary ? { re: constant(0), im: constant(tree.value) } : { re: constant(tree.value) };
    if (tree.kind === 'name') {
      const meaning = this.meanings.resolve(tree.name);
      return { re: typeof meaning === 'string' ? this.fail(tree, meaning) : meaning };
    }
    if (tree.kind === 'variable') return { re: this.variables.get(tree.name) as Expr };
    if (tree.kind === 'integral') return this.integral(tree);
    if (tree.kind === 'rows') return this.rows(tree);
    const { name } = tree;
    const args: readonly Tree[] = tree.args;
    if (name === 'pi') return { re: constant(Math.PI) };
    if (name === '?')
      return { re: this.meanings.hole?.(args) ?? this.fail(tree, 'Only "swarmfit discover" fills a "?".') };
    if (name === '&' || name === '|' || COMPARISONS.includes(name))
      return { re: this.choose(tree, constant(1), constant(0)) };
    if (name === 'if') {
      const yes = this.of(args[1]);
      const no = this.of(args[2]);
      const im = (yes.im || no.im) && this.choose(args[0], imaginaryPart(yes), imaginaryPart(no));
      return { re: this.choose(args[0], yes.re, no.re), im };
    }
    if (name in OF_ORDER) return { re: OF_ORDER[name](this.order(args[0]), this.real(args[1])) };
    const values = args.map((arg) => this.of(arg));
    return FOLDED.includes(name)
      ? values.reduce((a, b) => this.apply(tree, name, [a, b]))
      : this.apply(tree, name, values);
  }

  real(tree: Tree): Expr {
    const { re, im } = this.of(tree);
    return im ? this.fail(tree, 'This is complex, where a real value is needed. Take its abs, arg, re or im.') : re;
  }

  private apply(place: Span, name: string, values: readonly Value[]): Value {
    const [a, b] = values;
    if (name in OF_PARTS) return OF_PARTS[name](a, b);
    if (values.some(({ im }) => im))
      return COMPLEX[name]?.(a, b) ?? this.fail(place, `${name} takes real values only.`);
    const reals = values.map(({ re }) => re);
    return { re: SPECIAL[name]?.(...reals) ?? apply(OPERATORS[name] ?? name, ...reals) };
  }

  private order(tree: Tree): number {
    const { op, value } = simplify(this.real(tree));
    if (op === 'constant' && Number.isInteger(value) && Math.abs(value) <= HIGHEST_ORDER) return value;
    return this.fail(tree, `The order comes first, and must be a fixed whole number within ±${HIGHEST_ORDER}.`);
  }

  private rows(tree: Extract<Tree, { kind: 'rows' }>): Value {
    const { rows } = this.meanings;
    if (!rows)
      this.fail(tree, `With its sums written out, the formula passes the limit of ${LIMITS.formulaNodes} operations.`);
    this.variables = new Map([[tree.name, column(0)]]);
    return { re: rows(tree, this.real(tree.args[0])) };
  }

  private integral(tree: Extract<Tree, { kind: 'integral' }>): Value {
    const [from, to, integrand] = tree.args;
    const outer = this.variables;
    const { nodes, length } = quadratureRule(this.real(from), this.real(to), tree.points);
    const terms = nodes.map(({ at, weight }) => {
      this.variables = new Map(outer).set(tree.name, at);
      return this.apply(tree, '*', [{ re: constant(weight) }, this.of(integrand)]);
    });
    this.variables = outer;
    return this.apply(tree, '*', [{ re: length }, terms.reduce((sum, term) => this.apply(tree, '+', [sum, term]))]);
  }

  private choose(condition: Tree, yes: Expr, no: Expr): Expr {
    const { name, args } = condition.kind === 'call' ? condition : { name: '', args: [] };
    if (name === '&') return this.choose(args[0], this.choose(args[1], yes, no), no);
    if (name === '|') return this.choose(args[0], yes, this.choose(args[1], yes, no));
    if (!COMPARISONS.includes(name)) return ifLess(0, apply('abs', this.real(condition)), yes, no);
    const [a, b] = args.map((arg) => this.real(arg));
    if (name === '<' || name === '>=') return name === '<' ? ifLess(a, b, yes, no) : ifLess(a, b, no, yes);
    if (name === '>' || name === '<=') return name === '>' ? ifLess(b, a, yes, no) : ifLess(b, a, no, yes);
    const [apart, alike] = name === '==' ? [no, yes] : [yes, no];
    return ifLess(a, b, apart, ifLess(b, a, apart, alike));
  }

  private fail(place: Span, problem: string): never {
    throw formulaError(this.text, place, problem);
  }
}

export const knownTo =
  (resolve: Resolve): IsKnown =>
  (name) =>
    typeof resolve(name) !== 'string';

export const realGraph = (tree: Tree, text: string, meanings: Meanings): Expr => new Meaning(text, meanings).real(tree);

/** One graph for a real value, and two for a complex one. */
export function graphsOf(tree: Tree, text: string, meanings: Meanings): Expr[] {
  const { re, im } = new Meaning(text, meanings).of(tree);
  return im ? [re, im] : [re];
}

export const parseExpression = (text: string, resolve: Resolve): Expr =>
  realGraph(expressionTree(text, knownTo(resolve)), text, { resolve });

/** One real comparison. A complex equation has two: the real part, then the imaginary part. */
export interface Part {
  /** What was measured, in words. */
  readonly label: string;
  readonly equation: number;
  readonly measured: Expr;
  readonly model: Expr;
}

export function partsIn({ text, equations }: ParsedFormula, resolveLeft: Resolve, right: Meanings): Part[] {
  const textOf = ({ start, end }: Span): string => text.slice(start, end);
  return equations.flatMap(({ measured: left, model: tree }, equation) => {
    const measured = graphsOf(left, text, { resolve: resolveLeft });
    const model = graphsOf(tree, text, right);
    if (measured.length < model.length) {
      const advice = 'Write complex(RE, IM) on the left, or take abs, arg, re or im on the right.';
      throw formulaError(text, tree, `The model is complex, and what was measured is real. ${advice}`);
    }
    if (measured.length > model.length) {
      throw formulaError(
        text,
        tree,
        'What was measured is complex, and the model is real. The imaginary unit is written 1i.',
      );
    }
    let labels = measured.length === 1 ? [textOf(left)] : ['re', 'im'].map((part) => `${part}(${textOf(left)})`);
    if (left.kind === 'call' && left.name === 'complex') labels = left.args.map(textOf);
    return labels.map((label, k) => ({ label, equation, measured: measured[k], model: model[k] }));
  });
}
