// Turns a program into the few operations that the float32 back ends have, and tells what it costs.
import { type Expr, isLeaf, postorder } from './graph.js';
import { hoistData } from './hoist.js';
import { memo } from './memo.js';
import { toPrimitives } from './primitives.js';
import { regroupProducts } from './products.js';
import type { Program } from './program.js';
import { simplify } from './simplify.js';

function hoisted(program: Program, term: Expr): Program {
  const { roots, columns } = hoistData({ ...program, roots: [term] });
  return { ...program, results: roots, columns };
}

/** The same loss, ready for a float32 back end: primitives only, and nothing left that the data alone decide. */
export const lower = memo((program: Program): Program => {
  const plain = hoisted(program, program.results[0]);
  const primitives = simplify(toPrimitives(plain.results[0], plain, plain.box));
  return hoisted(plain, regroupProducts(primitives));
});

/** Roughly how many vector instructions an operation takes, where that is not one. */
const COSTS: Partial<Record<Expr['op'], number>> = { exp2: 15, log2: 20, div: 4, sqrt: 6, round: 2, ifLess: 2 };

export function costOf(nodes: readonly Expr[]): number {
  return nodes.reduce((sum, node) => sum + (isLeaf(node) ? 0 : (COSTS[node.op] ?? 1)), 0);
}

/** Vector instructions to score one particle with a lowered program. It sizes tasks, and decides what is worth starting. */
export function costPerParticle({ results, rows }: Program): number {
  const nodes = postorder(results);
  return costOf(nodes) + rows * (1 + costOf(nodes.filter((node) => node.usesData)));
}
