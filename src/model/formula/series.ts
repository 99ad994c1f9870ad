// Writes out `sum`, `prod` and the elements of vectors, so that only plain names and calls remain.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { formulaError } from './tokens.js';
import type { Tree } from './tree.js';

type Indices = ReadonlyMap<string, number>;

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  neg: (a) => -a,
};

function numberIn(tree: Tree): number {
  if (tree.kind === 'number' && !tree.imaginary) return tree.value;
  if (tree.kind !== 'call' || !Object.hasOwn(ARITHMETIC, tree.name)) return NaN;
  const [a, b] = tree.args.map(numberIn);
  return tree.args.length > 2 ? NaN : ARITHMETIC[tree.name](a, b);
}

export function writtenOut(root: Tree, text: string): Tree {
  let size = 0;
  const wholeNumber = (tree: Tree, indices: Indices): number => {
    const value = numberIn(expand(tree, indices));
    if (Number.isInteger(value)) return value;
    const advice = 'Put a column name that has brackets in `backticks`.';
    throw formulaError(
      text,
      tree,
      `An index must be a whole number, made of numbers and the indices of sums. ${advice}`,
    );
  };
  const expand = (tree: Tree, indices: Indices): Tree => {
    const { start, end } = tree;
    if (++size > LIMITS.formulaNodes) {
      throw new InputError(
        `With its sums written out, the formula passes the limit of ${LIMITS.formulaNodes} operations.`,
      );
    }
    switch (tree.kind) {
      case 'number':
        return tree;
      case 'name':
        return indices.has(tree.name) ? { kind: 'number', value: indices.get(tree.name) as number, start, end } : tree;
      case 'call':
        return { ...tree, args: tree.args.map((arg) => expand(arg, indices)) };
      case 'element': {
        const index = wholeNumber(tree.args[0], indices);
        if (index < 1) throw formulaError(text, tree, `There is no ${tree.name}[${index}]: a vector starts at 1.`);
        return { kind: 'name', name: `${tree.name}[${index}]`, start, end };
      }
      default: {
        const from = wholeNumber(tree.args[0], indices);
        const to = wholeNumber(tree.args[1], indices);
        if (to - from >= LIMITS.seriesTerms) {
          throw formulaError(text, tree, `This has ${to - from + 1} terms, and the limit is ${LIMITS.seriesTerms}.`);
        }
        if (to < from)
          return { kind: 'number', value: { sum: 0, prod: 1, min: Infinity, max: -Infinity }[tree.kind], start, end };
        const args = Array.from({ length: to - from + 1 }, (_, k) =>
          expand(tree.args[2], new Map(indices).set(tree.name, from + k)),
        );
        return args.length === 1
          ? args[0]
          : { kind: 'call', name: { sum: '+', prod: '*', min: 'min', max: 'max' }[tree.kind], args, start, end };
      }
    }
  };
  return expand(root, new Map());
}
