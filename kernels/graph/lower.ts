// Turns a program into what a back end of one precision computes, and tells what that costs.
import { type Expr, isLeaf, postorder } from './graph.js';
import { hoistData } from './hoist.js';
import { memo } from './memo.js';
import { prepare, preparedData, regrouped } from './prepare.js';
import { toPrimitives } from './primitives.js';
import { regroupProducts } from './products.js';
import { type Program, rowsPerPoint } from './program.js';
import { simplify } from './simplify.js';

function hoisted(program: Program, results: readonly Expr[]): Program {
  const { roots, columns } = hoistData({ ...program, roots: results });
  return { ...program, results: roots, columns };
}

/** One range is the whole table, which can be scored in faster ways. */
const withoutSingleRange = (program: Program): Program =>
  program.ranges?.length === 2 ? { ...program, ranges: undefined } : program;

/** The same results, ready for a float32 back end: primitives only, and nothing left that the data alone decide. */
export const lower = memo((program: Program): Program => {
  const plain = hoisted(withoutSingleRange(program), program.results);
  const primitives = plain.results.map((result) => simplify(toPrimitives(result, plain, plain.box)));
  return hoisted(plain, primitives.map(regroupProducts));
});

/** The same for float64, whose vector code has every operation of a graph. */
export const lowerToFloat64 = memo((program: Program): Program => {
  const prepared = prepare(program.results.map(regrouped));
  return { ...withoutSingleRange(program), ...preparedData(prepared, program), results: prepared.roots };
});

/** Roughly how many vector instructions an operation takes, where that is not one. Float32 has only the first line. */
// biome-ignore format: a table
const COSTS: Partial<Record<Expr['op'], number>> = {
  exp2: 15, log2: 20, div: 4, sqrt: 6, round: 2, ifLess: 2,
  exp: 35, log: 40, log10: 40, sin: 35, cos: 35, tan: 75, atan: 60, tanh: 70, pow: 100,
};

export function costOf(nodes: readonly Expr[]): number {
  return nodes.reduce((sum, node) => sum + (isLeaf(node) ? 0 : (COSTS[node.op] ?? 1)), 0);
}

/** Vector instructions to score one point with a lowered program. It sizes tasks, and decides what is worth starting. */
export function costPerParticle(program: Program): number {
  const nodes = postorder(program.results);
  const perRow = program.results.length + costOf(nodes.filter((node) => node.usesData));
  return costOf(nodes) + rowsPerPoint(program) * perRow;
}
