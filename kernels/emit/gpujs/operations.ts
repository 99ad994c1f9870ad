// Numbers and primitive operations as gpu.js text.
//
// The text may use the kernel's variables `one`, `zero`, `large`, `nan` and `infinity`. Their values come in as
// arguments, where a driver's compiler cannot see them.

import type { Expr } from '../../graph/graph.js';
import type { Primitive } from '../../graph/primitives.js';

/** The value of `large`. */
export const LARGE = 2 ** 40;

/** gpu.js writes a whole number out as it prints, and one that prints with an exponent does not compile. */
const LARGEST_LITERAL = 1e15;

export function literal(value: number): string {
  const single = Math.fround(value);
  // Shading languages have no literal for NaN or ∞.
  if (Number.isNaN(single)) return 'nan';
  if (!Number.isFinite(single)) return single > 0 ? 'infinity' : '(-infinity)';
  // A driver takes 0 times anything, even ∞, for 0, unless it cannot see the 0.
  if (single === 0) return 'zero';
  // A product of two literals would be taken in integers, so the factor is a variable.
  if (Math.abs(single) >= LARGEST_LITERAL) return `(${literal(single / LARGE)} * large)`;
  return single < 0 ? `(${single})` : String(single);
}

function choice(node: Expr, [left, right, whenLess, otherwise]: readonly string[]): string {
  // A driver turns a choice between the values compared into min or max, which drop a NaN. `one` hides that from it.
  const isChosenToo = node.args.slice(2).includes(node.args[1]);
  return `${left} < ${isChosenToo ? `${right} * one` : right} ? ${whenLess} : ${otherwise}`;
}

const FORMS: Record<Primitive, (args: readonly string[], node: Expr) => string> = {
  neg: ([a]) => `-${a}`,
  abs: ([a]) => `Math.abs(${a})`,
  // Shading languages leave the root of a negative number undefined.
  sqrt: ([a]) => `${a} >= 0 ? Math.sqrt(${a}) : nan`,
  exp2: ([a]) => `Math.exp(${a} * ${Math.LN2})`,
  log2: ([a]) => `Math.log2(${a})`,
  round: ([a]) => `Math.floor(${a} + 0.5)`,
  add: ([a, b]) => `${a} + ${b}`,
  sub: ([a, b]) => `${a} - ${b}`,
  mul: ([a, b]) => `${a} * ${b}`,
  div: ([a, b]) => `${a} / ${b}`,
  ifLess: (args, node) => choice(node, args),
};

/** `args` are safe to use as operands: names, calls, or text in brackets. */
export const operation = (node: Expr, args: readonly string[]): string => FORMS[node.op as Primitive](args, node);

/** Whether the operation's text needs no brackets as an operand. */
export const isCall = (node: Expr): boolean => ['abs', 'exp2', 'log2', 'round'].includes(node.op);

/** gpu.js takes the type of a choice from its first branch, which may be a whole number. So a choice stands alone. */
export const isChoice = (node: Expr): boolean => node.op === 'ifLess' || node.op === 'sqrt';

/** Whether the operation's text has its argument twice. */
export const repeatsArgument = (node: Expr): boolean => node.op === 'sqrt';
