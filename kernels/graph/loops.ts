// Finds the long sums and products over a vector's elements in a graph, so that generated code can loop over them.
// A loop does the same operations in the same order, so it changes no bit of a result.
import type { Expr, Op } from './graph.js';
import { apply, column, isLeaf, parameter, postorder, withArgs } from './graph.js';

/** `start`, combined with `body` on each turn. In the body, parameter i is `strides[i]`, and column i is `tables[i]`. */
export interface Loop {
  readonly op: Op;
  readonly turns: number;
  readonly body: Expr;
  readonly strides: readonly { readonly first: number; readonly step: number }[];
  /** The constants that differ from turn to turn. */
  readonly tables: readonly (readonly number[])[];
}

export interface Rolled {
  readonly term: Expr;
  /** Each of these nodes stands for a loop, and its one argument is the loop's start. */
  readonly loops: ReadonlyMap<Expr, Loop>;
}

/** A shorter graph compiles quickly as it is. */
const LONG_GRAPH = 250;
const FEWEST_TURNS = 6;
const LARGEST_BODY = 600;

/** A term with its leaves taken out, in order. */
interface Shape {
  readonly term: Expr;
  readonly key: string;
  readonly leaves: readonly Expr[];
}

function shapeOf(term: Expr): Shape {
  const [leaves, places] = [[] as Expr[], new Map<Expr, number>()];
  const visit = (node: Expr): string => {
    if (isLeaf(node)) return leaves.push(node) > LARGEST_BODY ? '!' : node.op;
    if (places.has(node)) return String(places.get(node));
    places.set(node, places.size);
    return places.size > LARGEST_BODY ? '!' : `${node.op}(${node.args.map(visit)})`;
  };
  return { term, key: visit(term), leaves };
}

function loopOver(op: Op, shapes: readonly Shape[]): Loop {
  const [strides, tables]: [{ first: number; step: number }[], number[][]] = [[], []];
  const [built, slots] = [new Map<Expr, Expr>(), new Map<string, Expr>()];
  let next = 0;
  const slotFor = (leaf: Expr): Expr => {
    const at = next++;
    const values = shapes.map(({ leaves }) => leaves[at].value);
    const key = `${leaf.op} ${values}`;
    const make = (): Expr => {
      if (leaf.op === 'parameter')
        return parameter(strides.push({ first: values[0], step: values[1] - values[0] }) - 1);
      return values.every((value) => Object.is(value, values[0])) ? leaf : column(tables.push(values) - 1);
    };
    slots.set(key, slots.get(key) ?? make());
    return slots.get(key) as Expr;
  };
  const visit = (node: Expr): Expr => {
    if (isLeaf(node)) return slotFor(node);
    built.set(node, built.get(node) ?? apply(node.op as Op, ...node.args.map(visit)));
    return built.get(node) as Expr;
  };
  return { op, turns: shapes.length, body: visit(shapes[0].term), strides, tables };
}

/** Without `hasTables`, only terms with the same constants make a loop. */
export function rollLoops(root: Expr, hasTables: boolean): Rolled {
  const nodes = postorder([root]);
  const loops = new Map<Expr, Loop>();
  if (nodes.length < LONG_GRAPH) return { term: root, loops };
  const uses = new Map<Expr, number>();
  for (const arg of nodes.flatMap((node) => node.args)) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  const isLink = (node: Expr): boolean => (node.op === 'add' || node.op === 'mul') && !node.usesData;
  const continues = (node: Expr): boolean =>
    isLink(node) && node.args[0].op === node.op && uses.get(node.args[0]) === 1;
  const inner = new Set(nodes.filter(continues).map((node) => node.args[0]));
  const follows = (run: readonly Shape[], { key, leaves }: Shape): boolean =>
    key === run[0].key &&
    !key.includes('!') &&
    leaves.every(({ op, value }, at) => {
      const [first, second] = [run[0].leaves[at].value, run[1]?.leaves[at].value ?? value];
      return op === 'parameter'
        ? value === first + run.length * (second - first)
        : hasTables || Object.is(value, first);
    });
  const rebuilt = new Map<Expr, Expr>();
  const lookUp = (node: Expr): Expr => rebuilt.get(node) as Expr;
  for (const node of nodes) {
    if (inner.has(node)) continue;
    if (!continues(node)) {
      rebuilt.set(node, withArgs(node, node.args.map(lookUp)));
      continue;
    }
    let link = node;
    const terms = [link.args[1]];
    for (; continues(link); terms.push(link.args[1])) link = link.args[0];
    const runs: Shape[][] = [];
    for (const shape of terms
      .reverse()
      .map((term): Shape => (terms.length < FEWEST_TURNS ? { term, key: '!', leaves: [] } : shapeOf(term)))) {
      if (runs.length > 0 && follows(runs[runs.length - 1], shape)) runs[runs.length - 1].push(shape);
      else runs.push([shape]);
    }
    let total = lookUp(link.args[0]);
    for (const run of runs) {
      if (run.length < FEWEST_TURNS)
        total = run.reduce((sum, { term }) => apply(node.op as Op, sum, lookUp(term)), total);
      else {
        total = { ...apply(node.op as Op, total), usesParameters: true };
        loops.set(total, loopOver(node.op as Op, run));
      }
    }
    rebuilt.set(node, total);
  }
  return { term: lookUp(root), loops };
}
