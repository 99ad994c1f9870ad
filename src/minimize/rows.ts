// A function whose outer series is too long to write out, as a loss over a table: each value of the index is a row, so
// the generated code loops over them. What the function does to the series must then be done to each term. That is the
// same where it keeps the order of a maximum's terms, as 20·log10(max(…)/total) does, or only scales and shifts a sum.
import {
  add,
  apply,
  atLeast,
  constant,
  div,
  type Expr,
  mul,
  postorder,
  rewrite,
  sub,
  withArgs,
} from '../../kernels/graph/graph.js';
import type { Program } from '../../kernels/graph/program.js';
import { findRanges } from '../../kernels/graph/ranges.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { SeriesKind } from '../model/formula/tree.js';
import type { Parameter } from '../model/parameters.js';

export interface LongSeries {
  readonly of: SeriesKind;
  readonly first: number;
  readonly count: number;
  /** It stands for the series in the function's graph. Its one argument is the term, in which column 0 is the index. */
  readonly node: Expr;
}

/** 1, −1, or NaN where that is not known. As a trend, 0 means that the series has no say. */
type Sign = number;

const LOGARITHMS = ['log', 'log2', 'log10'];
const RISING = ['exp', 'exp2', 'atan', 'tanh'];
/** A term of 0 must not make the whole undefined, so a logarithm takes no less than this. */
const LEAST_LOGGED = 1e-37;

const together = (a: Sign, b: Sign): Sign => (a === 0 ? b : b === 0 || a === b ? a : NaN);

function signsIn(root: Expr, rangeAt: ReturnType<typeof findRanges>): Map<Expr, Sign> {
  const signs = new Map<Expr, Sign>();
  for (const node of postorder([root])) {
    const [low, high] = rangeAt(node);
    const [a, b] = node.args.map((arg) => signs.get(arg) as Sign);
    const isEvenPower = node.op === 'pow' && node.args[1].op === 'constant' && node.args[1].value % 2 === 0;
    if (low >= 0 || ['abs', 'sqrt', 'exp'].includes(node.op) || isEvenPower) signs.set(node, 1);
    else if (high <= 0) signs.set(node, -1);
    else signs.set(node, { hold: a, mul: a * b, div: a * b, add: together(a, b) }[node.op as string] ?? NaN);
  }
  return signs;
}

/** Whether a node rises or falls with the series, from its arguments' trends and signs. */
function trendOf({ op, args }: Expr, [a, b = 0]: readonly Sign[], [signOfA, signOfB]: readonly Sign[]): Sign {
  if (op === 'neg') return -a;
  if (op === 'add' || op === 'max' || op === 'min') return together(a, b);
  if (op === 'sub') return together(a, -b);
  if (op === 'mul') return a === 0 ? b * signOfA : b === 0 ? a * signOfB : NaN;
  if (op === 'div') return b === 0 ? a * signOfB : a === 0 && signOfB > 0 ? -b * signOfA : NaN;
  if (op === 'pow') return signOfA > 0 && args[1].op === 'constant' ? a * Math.sign(args[1].value) : NaN;
  return RISING.includes(op) || ([...LOGARITHMS, 'sqrt'].includes(op) && signOfA > 0) ? a : NaN;
}

/** `root` as a·series + b, if it is that. */
function affineParts(root: Expr, series: Expr): [a: Expr, b: Expr] | undefined {
  if (root === series) return [constant(1), constant(0)];
  if (!root.usesData) return [constant(0), root];
  const [first, second] = root.args.map((arg) => affineParts(arg, series));
  const [left, right] = root.args;
  const mapped = (parts: [Expr, Expr] | undefined, change: (part: Expr) => Expr): [Expr, Expr] | undefined =>
    parts && [change(parts[0]), change(parts[1])];
  if (root.op === 'neg') return mapped(first, (part) => apply('neg', part));
  if ((root.op === 'mul' || root.op === 'div') && !right.usesData)
    return mapped(first, (part) => withArgs(root, [part, right]));
  if (root.op === 'mul' && !left.usesData) return mapped(second, (part) => mul(left, part));
  const join = root.op === 'add' ? add : sub;
  return first && second && ['add', 'sub'].includes(root.op)
    ? [join(first[0], second[0]), join(first[1], second[1])]
    : undefined;
}

export function asRows(
  root: Expr,
  { of, first, count, node: series }: LongSeries,
  free: readonly Parameter[],
): Pick<Program, 'columns' | 'rows' | 'reduce'> & { term: Expr } {
  const table = { columns: [Float64Array.from({ length: count }, (_, row) => first + row)], rows: count };
  const parts = of === 'sum' ? affineParts(root, series) : undefined;
  if (parts) return { ...table, reduce: 'sum', term: add(mul(parts[0], series.args[0]), div(parts[1], count)) };

  const box = { lower: free.map(({ lower }) => lower), upper: free.map(({ upper }) => upper) };
  const signs = signsIn(root, findRanges([root], table, box));
  const trends = new Map<Expr, Sign>();
  const within = new Set(postorder([series]));
  for (const node of postorder([root])) {
    const ofArgs = (known: ReadonlyMap<Expr, Sign>): Sign[] => node.args.map((arg) => known.get(arg) as Sign);
    trends.set(
      node,
      node === series ? 1 : within.has(node) || !node.usesData ? 0 : trendOf(node, ofArgs(trends), ofArgs(signs)),
    );
  }
  if (trends.get(root) !== { max: 1, min: -1, sum: NaN, prod: NaN }[of]) {
    throw new InputError(
      `With its sums written out, the formula passes the limit of ${LIMITS.formulaNodes} operations. It can be larger only if the loss rises with an outer max, or is a multiple of an outer sum. A divisor must be positive within the bounds, as with abs(…).`,
    );
  }
  const term = rewrite(root, (node, original) => {
    if (original === series) return node.args[0];
    return trends.get(original) && LOGARITHMS.includes(node.op)
      ? withArgs(node, [atLeast(node.args[0], constant(LEAST_LOGGED))])
      : node;
  });
  return { ...table, reduce: 'max', term };
}
