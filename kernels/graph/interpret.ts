import { apply, type Expr, mul, rewriteAll } from './graph.js';
import { type Graph, hoistData } from './hoist.js';
import type { Program } from './program.js';
import { Tape } from './tape.js';

/** A float64 interpreter for a graph that will be evaluated at many points. */
export function interpret(graph: Graph): Tape {
  const plain = hoistData(graph);
  // Math.pow is several times slower than Math.exp, and the logarithm of a column is taken only once.
  const cheaperPower = (node: Expr): Expr => {
    const [base, exponent] = node.args;
    const onPositiveData = node.op === 'pow' && base.op === 'column' && plain.columns[base.value].every((x) => x > 0);
    return onPositiveData ? apply('exp', mul(exponent, apply('log', base))) : node;
  };
  const prepared = hoistData({ ...plain, roots: rewriteAll(plain.roots, cheaperPower) });
  return new Tape(prepared.roots, prepared);
}

export type LossFunction = (point: ArrayLike<number>) => number;

/** Reduces a tape's first output over the rows. */
export function reduceTape(tape: Tape, reduce: Program['reduce']): LossFunction {
  const [terms] = tape.outputs;
  let sum = 0;
  let largest = 0;
  const visit = (_firstRow: number, count: number): void => {
    let blockSum = 0;
    for (let i = 0; i < count; i++) blockSum += terms[i];
    sum += blockSum;
    if (reduce === 'max') for (let i = 0; i < count; i++) largest = Math.max(largest, terms[i]);
  };
  return (point) => {
    sum = 0;
    largest = -Infinity;
    tape.run(point, visit);
    if (!Number.isFinite(sum)) return Infinity;
    return reduce === 'max' ? largest : sum;
  };
}

/** What a program means. */
export function referenceLoss(program: Omit<Program, 'box'>): LossFunction {
  return reduceTape(interpret({ ...program, roots: [program.results[0]] }), program.reduce);
}
