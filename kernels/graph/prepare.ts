// Passes that make a graph and its derivatives cheap to evaluate on many rows, whatever the data are.

import { gradient, sparseGradient } from './derivative.js';
import {
  add,
  apply,
  atLeast,
  atMost,
  column,
  constant,
  div,
  type Expr,
  ifLess,
  mul,
  parameter,
  postorder,
  rewrite,
  rewriteAll,
  sub,
} from './graph.js';
import { regroupProducts } from './products.js';
import type { Data } from './program.js';
import { simplify, simplifyAll } from './simplify.js';
import { Tape } from './tape.js';

const MAX_MULTIPLIED_POWER = 64;
/** Stands in for ln 0 and ln ∞, so that a zero exponent still gives 1. */
const HUGE_LOGARITHM = 1e300;

/** By repeated squaring. */
function wholePower(base: Expr, exponent: number): Expr {
  if (exponent < 0) return div(1, wholePower(base, -exponent));
  const factors = [];
  let square = base;
  for (let left = exponent; left > 0; left >>= 1) {
    if (left % 2 === 1) factors.push(square);
    square = mul(square, square);
  }
  return factors.reduce((product, factor) => mul(product, factor));
}

function multipliedPower(node: Expr): Expr {
  if (node.op !== 'pow' || node.args[1].op !== 'constant') return node;
  const [base] = node.args;
  const { value } = node.args[1];
  if (Math.abs(value) === 0.5) return wholePower(apply('sqrt', base), 2 * value);
  return Number.isInteger(value) && value !== 0 && Math.abs(value) <= MAX_MULTIPLIED_POWER
    ? wholePower(base, value)
    : node;
}

/** Written out, a power of a column takes its logarithm once, and not at every point. */
function exponentialPower(node: Expr): Expr {
  if (node.op !== 'pow' || !node.usesData || !node.usesParameters) return node;
  const [base, exponent] = node.args;
  const logarithm = atMost(
    atLeast(apply('log', apply('abs', base)), constant(-HUGE_LOGARITHM)),
    constant(HUGE_LOGARITHM),
  );
  const fraction = (x: Expr): Expr => apply('abs', sub(x, apply('round', x)));
  const sign = ifLess(0, fraction(exponent), NaN, ifLess(0.25, fraction(mul(exponent, 0.5)), -1, 1));
  return mul(apply('exp', mul(exponent, logarithm)), ifLess(base, 0, sign, 1));
}

export const multipliedOut = (root: Expr): Expr => simplify(rewrite(simplify(root), multipliedPower));

/** The same value, with whole powers multiplied out and each product's factors sorted by what they depend on. */
export const regrouped = (root: Expr): Expr => simplify(regroupProducts(multipliedOut(root)));

/** Graphs in which leaf i stands for `terms[i]`. */
interface Cut {
  readonly roots: Expr[];
  readonly terms: Expr[];
}

/** Replaces the largest terms that pass a test, each by a leaf. */
function cut(roots: readonly Expr[], passes: (node: Expr) => boolean, leaf: (index: number) => Expr): Cut {
  const outer = postorder(roots).filter((node) => !passes(node));
  const terms = [...new Set([...roots, ...outer.flatMap((node) => node.args)])].filter(passes);
  const leaves = new Map(terms.map((term, index) => [term, leaf(index)]));
  return { roots: rewriteAll(roots, (node, original) => leaves.get(original) ?? node), terms };
}

/** The gradient, with the chain rule through terms of the parameters alone taken once a point, and not once a row. */
export function rowGradient(root: Expr, count: number): Expr[] {
  const { roots, terms } = cut([root], (node) => node.usesParameters && !node.usesData, parameter);
  const slopes = rewriteAll(gradient(roots[0], terms.length), (node) =>
    node.op === 'parameter' ? terms[node.value] : node,
  );
  const result: Expr[] = Array.from({ length: count }, () => constant(0));
  for (const [k, slope] of slopes.entries()) {
    for (const [j, inner] of sparseGradient(terms[k])) result[j] = add(result[j], mul(slope, inner));
  }
  return result;
}

export interface Prepared {
  /** In these, column i is what `columns[i]` gives on the table's own columns. */
  readonly roots: readonly Expr[];
  readonly columns: readonly Expr[];
}

/** Takes the terms of the data alone out of the graphs, so that they are computed once. */
export function prepare(roots: readonly Expr[]): Prepared {
  const plain = simplifyAll(rewriteAll(simplifyAll(roots), (node) => exponentialPower(multipliedPower(node))));
  const onColumns = cut(plain, (node) => node.usesData && !node.usesParameters, column);
  return { roots: onColumns.roots, columns: onColumns.terms };
}

export function preparedData({ columns }: Prepared, data: Data): Data {
  const derived = columns.filter((term) => term.op !== 'column');
  const computed = derived.length > 0 ? new Tape(derived, data).values([]) : [];
  return {
    rows: data.rows,
    columns: columns.map((term) => (term.op === 'column' ? data.columns[term.value] : computed[derived.indexOf(term)])),
  };
}
