import {
  add,
  apply,
  constant,
  div,
  type Expr,
  ifLess,
  mul,
  type Op,
  parameter,
  postorder,
  rewrite,
  sub,
} from './graph.js';

/** The partial derivative of an operation with respect to each argument; `undefined` where it is zero. */
function partials(node: Expr): (Expr | number | undefined)[] {
  const [a, b] = node.args;
  switch (node.op as Op) {
    case 'neg':
      return [-1];
    case 'abs':
      return [ifLess(a, 0, -1, 1)];
    case 'sqrt':
      return [div(0.5, node)];
    case 'hold':
    case 'round':
      return [];
    case 'exp':
      return [node];
    case 'exp2':
      return [mul(node, Math.LN2)];
    case 'log':
      return [div(1, a)];
    case 'log2':
      return [div(Math.LOG2E, a)];
    case 'log10':
      return [div(Math.LOG10E, a)];
    case 'sin':
      return [apply('cos', a)];
    case 'cos':
      return [apply('neg', apply('sin', a))];
    case 'tan':
      return [add(1, mul(node, node))];
    case 'atan':
      return [div(1, add(1, mul(a, a)))];
    case 'tanh':
      return [sub(1, mul(node, node))];
    case 'add':
      return [1, 1];
    case 'sub':
      return [1, -1];
    case 'mul':
      return [b, a];
    case 'div':
      return [div(1, b), apply('neg', div(node, b))];
    case 'pow':
      return [mul(b, apply('pow', a, sub(b, 1))), mul(node, ifLess(0, a, apply('log', a), 0))];
    case 'min':
      return [ifLess(a, b, 1, 0), ifLess(a, b, 0, 1)];
    case 'max':
      return [ifLess(a, b, 0, 1), ifLess(a, b, 1, 0)];
    case 'ifLess':
      return [undefined, undefined, ifLess(a, b, 1, 0), ifLess(a, b, 0, 1)];
  }
}

/** The derivatives of `root` with respect to the parameters that it has, by reverse accumulation. */
export function sparseGradient(root: Expr): Map<number, Expr> {
  const result = new Map<number, Expr>();
  const adjoints = new Map<Expr, Expr>([[root, constant(1)]]);
  const inBranch = new Set<Expr>();
  for (const node of postorder([root]).reverse()) {
    const adjoint = adjoints.get(node);
    if (!adjoint || !node.usesParameters) continue;
    if (node.op === 'parameter') {
      result.set(node.value, add(result.get(node.value) ?? 0, adjoint));
      continue;
    }
    for (const [i, partial] of partials(node).entries()) {
      if (partial === undefined) continue;
      const arg = node.args[i];
      if (node.op === 'ifLess' || inBranch.has(node)) inBranch.add(arg);
      const product = mul(adjoint, partial);
      // A branch that is not taken may be undefined, and 0 times that must stay 0.
      const isGuarded =
        inBranch.has(node) && typeof partial !== 'number' && partial.op !== 'constant' && node.op !== 'ifLess';
      adjoints.set(
        arg,
        add(adjoints.get(arg) ?? 0, isGuarded ? ifLess(0, apply('abs', adjoint), product, 0) : product),
      );
    }
  }
  return result;
}

/** The derivatives of `root` with respect to parameters 0 to count − 1. */
export function gradient(root: Expr, count: number): Expr[] {
  const derivatives = sparseGradient(root);
  return Array.from({ length: count }, (_, j) => derivatives.get(j) ?? constant(0));
}

/** The derivative of `root` with respect to a column. */
export function slopeAlong(root: Expr, index: number): Expr {
  const standIn = -1;
  const along = postorder([root]).find(({ op, value }) => op === 'column' && value === index);
  if (!along) return constant(0);
  const asParameter = rewrite(root, (node) =>
    node.op === 'column' && node.value === index ? parameter(standIn) : node,
  );
  const slope = sparseGradient(asParameter).get(standIn) ?? constant(0);
  return rewrite(slope, (node) => (node.op === 'parameter' && node.value === standIn ? along : node));
}
