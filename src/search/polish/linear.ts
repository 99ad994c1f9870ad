// Which parameters enter a model linearly, so that least squares can solve for them at any value of the others.

import { type Expr, postorder } from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';
import { isFree, isWhole } from '../../model/parameters.js';
import type { Regression } from '../../model/regression.js';

const NONLINEAR = 2;
const listsOf = memo((_model: Expr) => new Map<string, number[]>());

/** The degree of a graph in some parameters together: 0, 1, or anything higher or not a polynomial. */
function degreeIn(nodes: readonly Expr[], chosen: readonly number[]): number {
  const degrees = new Map<Expr, number>();
  let degree = 0;
  for (const node of nodes) {
    const [a = 0, b = 0, yes = 0, no = 0] = node.args.map((arg) => degrees.get(arg));
    if (node.op === 'parameter') degree = Number(chosen.includes(node.value));
    else if (node.op === 'add' || node.op === 'sub' || node.op === 'neg') degree = Math.max(a, b);
    else if (node.op === 'mul') degree = a + b;
    else if (node.op === 'div' && b === 0) degree = a;
    else if (node.op === 'ifLess' && a + b === 0) degree = Math.max(yes, no);
    else degree = a + b + yes + no > 0 ? NONLINEAR : 0;
    degrees.set(node, degree);
  }
  return degree;
}

/** The indices of a large set of parameters in which the model is linear, all at once. Of `a*b*x` it takes one. */
export const linearParameters = memo(({ model, free }: Regression): readonly number[] => {
  const nodes = postorder([model]);
  const singly = [...free.keys()].filter((d) => isFree(free[d]) && !isWhole(free[d]) && degreeIn(nodes, [d]) === 1);
  const grownFrom = (order: readonly number[]): number[] => {
    const chosen: number[] = [];
    for (const d of order) if (degreeIn(nodes, [...chosen, d]) === 1) chosen.push(d);
    return chosen;
  };
  const forwards = grownFrom(singly);
  // In a*(b + c*x), taking a first shuts out two others.
  const others = grownFrom([...singly.filter((d) => !forwards.includes(d)), ...forwards]);
  const chosen = (others.length > forwards.length ? others : forwards).sort((a, b) => a - b);
  // Compiled code is kept by the list, so an equal list must be the same one.
  const known = listsOf(model);
  known.set(String(chosen), known.get(String(chosen)) ?? chosen);
  return known.get(String(chosen)) as number[];
});
