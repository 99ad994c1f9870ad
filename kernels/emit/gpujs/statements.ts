// Turns the nodes of a lowered program into statements of a gpu.js kernel.

import { type Expr, postorder } from '../../graph/graph.js';
import { rollLoops } from '../../graph/loops.js';
import type { Primitive } from '../../graph/primitives.js';

/** How the kernel reads its inputs. An index is gpu.js text: a number, or an expression for a whole number. */
export interface Inputs {
  parameter(index: string): string;
  column(index: string): string;
}

/** They may use the kernel's variables `nan`, `infinity`, `one` (1) and `large` (2^40). */
export interface Statements {
  /** These come before the loop over rows. */
  readonly perParticle: readonly string[];
  readonly perRow: readonly string[];
  /** The variable that holds a row's term. */
  readonly term: string;
}

/** Shading languages have no literal for NaN or ∞, so both come in as arguments. */
function literal(value: number): string {
  const single = Math.fround(value);
  if (Number.isNaN(single)) return 'nan';
  // A driver takes 0 times anything, even ∞, for 0, unless it cannot see the 0.
  if (single === 0) return 'one - 1';
  if (!Number.isFinite(single)) return single > 0 ? 'infinity' : '-infinity';
  // gpu.js writes a whole number out as it prints, and one that prints with an exponent does not compile.
  // A product of two such literals would be taken in integers, so the factor is a variable.
  if (Math.abs(single) >= 1e15) return `${literal(single / 2 ** 40)} * large`;
  return String(single);
}

function operation(op: Primitive, [a, b, yes, no]: readonly string[]): string {
  const forms: Record<Primitive, string> = {
    neg: `-${a}`,
    abs: `Math.abs(${a})`,
    // The guards spell out what shading languages leave undefined.
    sqrt: `${a} >= 0 ? Math.sqrt(${a}) : nan`,
    exp2: `${a} < 128 ? (${a} < -125.5 ? 0 : Math.exp(${a} * ${Math.LN2})) : ${a} * infinity`,
    log2: `Math.log2(${a})`,
    round: `Math.floor(${a} + 0.5)`,
    add: `${a} + ${b}`,
    sub: `${a} - ${b}`,
    mul: `${a} * ${b}`,
    div: `${a} / ${b}`,
    // A driver turns a choice between the values compared into min or max, which drop a NaN. `one` hides that from it.
    ifLess: `${a} < ${[yes, no].includes(b) ? `${b} * one` : b} ? ${yes} : ${no}`,
  };
  return forms[op];
}

export function statementsOf(whole: Expr, inputs: Inputs): Statements {
  const { term, loops } = rollLoops(whole, false);
  const names = new Map<Expr, string>();
  const nameOf = (node: Expr): string => names.get(node) as string;
  let count = 0;
  const define = (node: Expr, indexOf = (index: number): string => String(index)): string[] => {
    const name = `t${count++}`;
    const loop = loops.get(node);
    const start = node.args.map(nameOf);
    names.set(node, name);
    if (node.op === 'constant') return [`const ${name} = ${literal(node.value)};`];
    if (node.op === 'parameter' || node.op === 'column')
      return [`const ${name} = ${inputs[node.op](indexOf(node.value))};`];
    if (!loop) return [`const ${name} = ${operation(node.op as Primitive, start)};`];
    const outside = new Map(postorder([loop.body]).map((own) => [own, names.get(own)]));
    const turn = `${name}turn`;
    const body = [...outside.keys()].flatMap((own) =>
      define(own, (slot) => `${loop.strides[slot].first} + ${turn} * ${loop.strides[slot].step}`),
    );
    const next = operation(loop.op as Primitive, [name, nameOf(loop.body)]);
    // A constant of the body may be used after the loop too, under its own name.
    for (const [own, before] of outside) if (before) names.set(own, before);
    return [
      `let ${name} = ${start[0]};`,
      `for (let ${turn} = 0; ${turn} < ${loop.turns}; ${turn}++) {`,
      ...body,
      `${name} = ${next};`,
      '}',
    ];
  };
  const nodes = postorder([term]);
  const definitions = (perRow: boolean): string[] =>
    nodes.filter((node) => node.usesData === perRow).flatMap((node) => define(node));
  return { perParticle: definitions(false), perRow: definitions(true), term: nameOf(term) };
}
