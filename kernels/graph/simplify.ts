import { constant, type Expr, isConstant, isLeaf, type Op, rewriteAll } from './graph.js';
import { compute } from './operations.js';

/** Only identities that hold for NaN and ∞ too: `0 * x` stays. */
function fold(node: Expr): Expr {
  if (isLeaf(node)) return node;
  if (node.args.every((arg) => arg.op === 'constant')) {
    const values = node.args.map((arg) => arg.value);
    return constant(compute(node.op as Op, values));
  }
  const [a, b] = node.args;
  if ((node.op === 'add' || node.op === 'sub') && isConstant(b, 0)) return a;
  if ((node.op === 'mul' || node.op === 'div' || node.op === 'pow') && isConstant(b, 1)) return a;
  if ((node.op === 'add' && isConstant(a, 0)) || (node.op === 'mul' && isConstant(a, 1))) return b;
  if (node.op === 'neg' && a.op === 'neg') return a.args[0];
  return node;
}

/** Folds constants, and makes equal terms one node. */
export function simplifyAll(roots: readonly Expr[]): Expr[] {
  const ids = new Map<Expr, number>();
  const known = new Map<string, Expr>();
  return rewriteAll(roots, (unfolded) => {
    const node = fold(unfolded);
    const argIds = node.args.map((arg) => ids.get(arg) as number);
    if (node.op === 'add' || node.op === 'mul') argIds.sort((a, b) => a - b);
    const key = `${node.op} ${Object.is(node.value, -0) ? '-0' : node.value} ${argIds}`;
    const twin = known.get(key);
    if (twin) return twin;
    known.set(key, node);
    ids.set(node, ids.size);
    return node;
  });
}

export const simplify = (root: Expr): Expr => simplifyAll([root])[0];
