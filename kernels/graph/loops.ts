// Finds the long sums and products over a vector's elements in a graph, so that generated code can loop over them.
// A loop does the same operations in the same order, so it changes no bit of a result.
//
// A long sum is a chain of additions, each of which takes the sum so far and one more term. Neighbouring terms make a
// loop where they have the same shape, and the indices of their parameters rise in even steps.
import { apply, column, type Expr, isLeaf, type Op, parameter, postorder, withArgs } from './graph.js';

/** The index of a parameter on turn t is `first + t * step`. */
interface Stride {
  readonly first: number;
  readonly step: number;
}

/** `start`, combined with `body` on each turn. In the body, parameter i is `strides[i]`, and column i is `tables[i]`. */
export interface Loop {
  readonly op: Op;
  readonly turns: number;
  readonly body: Expr;
  readonly strides: readonly Stride[];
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
/** A shorter loop saves too little code to repay its counting. */
const FEWEST_TURNS = 6;
/** A larger term is likely to share its nodes with others, which a loop would compute again on every turn. */
const LARGEST_BODY = 600;
/** In the key of a shape that is too large. */
const TOO_LARGE = '!';

/** A term with its leaves taken out, in order. */
interface Shape {
  readonly term: Expr;
  readonly key: string;
  readonly leaves: readonly Expr[];
}

function shapeOf(term: Expr): Shape {
  const leaves: Expr[] = [];
  const places = new Map<Expr, number>();
  const keyOf = (node: Expr): string => {
    if (isLeaf(node)) return leaves.push(node) > LARGEST_BODY ? TOO_LARGE : node.op;
    if (places.has(node)) return String(places.get(node));
    places.set(node, places.size);
    return places.size > LARGEST_BODY ? TOO_LARGE : `${node.op}(${node.args.map(keyOf)})`;
  };
  return { term, key: keyOf(term), leaves };
}

function continuesRun(run: readonly Shape[], { key, leaves }: Shape): boolean {
  if (key !== run[0].key || key.includes(TOO_LARGE)) return false;
  return leaves.every(({ op, value }, at) => {
    const first = run[0].leaves[at].value;
    const second = run[1]?.leaves[at].value ?? value;
    return op !== 'parameter' || value === first + run.length * (second - first);
  });
}

function runsOf(terms: readonly Expr[]): Shape[][] {
  if (terms.length < FEWEST_TURNS) return terms.map((term) => [{ term, key: TOO_LARGE, leaves: [] }]);
  const runs: Shape[][] = [];
  for (const shape of terms.map(shapeOf)) {
    const run = runs.at(-1);
    if (run && continuesRun(run, shape)) run.push(shape);
    else runs.push([shape]);
  }
  return runs;
}

function loopOver(op: Op, run: readonly Shape[]): Loop {
  const strides: Stride[] = [];
  const tables: number[][] = [];
  const newSlot = (leaf: Expr, values: number[]): Expr => {
    if (leaf.op === 'parameter') return parameter(strides.push({ first: values[0], step: values[1] - values[0] }) - 1);
    return values.every((value) => Object.is(value, values[0])) ? leaf : column(tables.push(values) - 1);
  };

  // Leaves that agree on every turn share a slot.
  const slots = new Map<string, Expr>();
  let nextLeaf = 0;
  const slotFor = (leaf: Expr): Expr => {
    const at = nextLeaf++;
    const values = run.map(({ leaves }) => leaves[at].value);
    const key = `${leaf.op} ${values}`;
    const slot = slots.get(key) ?? newSlot(leaf, values);
    slots.set(key, slot);
    return slot;
  };

  const built = new Map<Expr, Expr>();
  const build = (node: Expr): Expr => {
    if (isLeaf(node)) return slotFor(node);
    const inBody = built.get(node) ?? apply(node.op as Op, ...node.args.map(build));
    built.set(node, inBody);
    return inBody;
  };
  return { op, turns: run.length, body: build(run[0].term), strides, tables };
}

export function rollLoops(root: Expr): Rolled {
  const nodes = postorder([root]);
  const loops = new Map<Expr, Loop>();
  if (nodes.length < LONG_GRAPH) return { term: root, loops };

  const uses = new Map<Expr, number>();
  for (const arg of nodes.flatMap((node) => node.args)) uses.set(arg, (uses.get(arg) ?? 0) + 1);
  const extendsChain = ({ op, args, usesData }: Expr): boolean =>
    (op === 'add' || op === 'mul') && !usesData && args[0].op === op && uses.get(args[0]) === 1;
  const innerLinks = new Set(nodes.filter(extendsChain).map((node) => node.args[0]));

  const rebuilt = new Map<Expr, Expr>();
  const lookUp = (node: Expr): Expr => rebuilt.get(node) as Expr;
  const rollChain = (last: Expr): Expr => {
    const op = last.op as Op;
    let link = last;
    const terms = [link.args[1]];
    while (extendsChain(link)) {
      link = link.args[0];
      terms.push(link.args[1]);
    }
    let total = lookUp(link.args[0]);
    for (const run of runsOf(terms.reverse())) {
      if (run.length < FEWEST_TURNS) {
        for (const { term } of run) total = apply(op, total, lookUp(term));
      } else {
        total = { ...apply(op, total), usesParameters: true };
        loops.set(total, loopOver(op, run));
      }
    }
    return total;
  };
  for (const node of nodes) {
    if (innerLinks.has(node)) continue;
    rebuilt.set(node, extendsChain(node) ? rollChain(node) : withArgs(node, node.args.map(lookUp)));
  }
  return { term: lookUp(root), loops };
}
