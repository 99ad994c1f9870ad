import { column, type Expr, postorder, rewriteAll } from './graph.js';
import type { Data } from './program.js';
import { simplifyAll } from './simplify.js';
import { Tape } from './tape.js';

export interface Graph extends Data {
  readonly roots: readonly Expr[];
}

/** Computes, once and in float64, every term that depends only on the data, and makes each a column. */
export function hoistData(graph: Graph): Graph {
  const roots = simplifyAll(graph.roots);
  const needed = [...roots, ...postorder(roots).flatMap((node) => (node.usesParameters ? node.args : []))];
  const hoisted = [...new Set(needed)].filter((node) => node.usesData && !node.usesParameters);
  const derived = hoisted.filter((node) => node.op !== 'column');
  const computed = derived.length > 0 ? new Tape(derived, graph).values([]) : [];
  const indices = new Map(hoisted.map((node, index) => [node, index]));
  return {
    rows: graph.rows,
    columns: hoisted.map((node) =>
      node.op === 'column' ? graph.columns[node.value] : computed[derived.indexOf(node)],
    ),
    roots: rewriteAll(roots, (node, original) => {
      const index = indices.get(original);
      return index === undefined ? node : column(index);
    }),
  };
}
