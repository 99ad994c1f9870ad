// The short expressions that a form can gain, from the shortest up. Any product of powers that goes with one is left to the fit.

import { quantile, sorted } from '../numerics/statistics.js';
import type { FormOp, Product } from './form.js';
import { bare, copyProduct, factorOf, fixed, free, multiply, product, productsOf, raise } from './form.js';
import type { Task } from './task.js';
import type { Evaluator } from './values.js';
import { keepsSign } from './values.js';

const MONOMIALS = 500;
/** How many of the shortest monomials serve in a sum with 1, in a function, and in a function at several scales. */
const [IN_SUMS, IN_FUNCTIONS, AT_SCALES] = [350, 130, 45];
const MOST_PAIRS = 45;

/** Exponents of ±1 and ±2. A second power counts for a little less than a second input. */
function monomials(evaluator: Evaluator): number[][] {
  const { inputs, rows } = evaluator;
  const length = (powers: readonly number[]): number =>
    powers.reduce((sum, power) => sum + [0, 1, 1.7][Math.abs(power)] + (power < 0 ? 0.02 : 0), 0);
  const exponents = inputs.map((values) => (keepsSign(values, rows) ? [1, -1, 2, -2] : [1, 2]));
  let found = [inputs.map(() => 0)];
  for (const j of inputs.keys()) {
    found = [...found, ...found.flatMap((powers) => exponents[j].map((power) => powers.with(j, power)))]
      .sort((a, b) => length(a) - length(b))
      .slice(0, MONOMIALS);
  }
  return found;
}

/** Waves, peaks and steps along one input, at scales and places taken from its values. */
function alongInput(one: Product, values: Float64Array, detail: number): Product[] {
  const ascending = sorted(values);
  const span = ascending[values.length - 1] - ascending[0];
  const scaled = (scale: number): Product => ({ ...copyProduct(one), scale: free(scale) });
  const wrapped = (op: FormOp, terms: Product[], power = 1): Product =>
    bare(one, fixed(1), factorOf(op, terms, fixed(power)));
  const pieces: Product[] = [];
  for (let turns = 0.5; turns < Math.min(values.length / 3, 6 * detail); turns += 0.25) {
    for (const op of ['sin', 'cos'] as const) pieces.push(wrapped(op, [scaled((2 * Math.PI * turns) / span)]));
  }
  for (let place = 0.5; place < 3 * detail; place++) {
    const offset = (): Product[] => [
      copyProduct(one),
      bare(one, free(-quantile(ascending, place / (3 * detail)) || 1e-3 * span)),
    ];
    for (const width of [0.03, 0.1, 0.3].map((share) => share * span)) {
      const square = (sign: number): Product => ({ ...wrapped('sum', offset(), 2), scale: free(sign / width ** 2) });
      pieces.push(wrapped('exp', [square(-1)]), wrapped('sum', [bare(one, fixed(1)), square(1)], -1));
      pieces.push(
        wrapped(
          'tanh',
          offset().map((term) => ({ ...term, scale: free(term.scale.value / width) })),
        ),
      );
    }
  }
  return pieces;
}

export function piecesFor(evaluator: Evaluator, task: Task): Product[] {
  const { inputs } = evaluator;
  const all = monomials(evaluator).map((powers) => product(fixed(1), powers));
  const [one, ...rest] = all;
  const scaled = (own: Product, scale: number): Product => ({
    ...own,
    scale: Math.abs(scale) === 1 ? fixed(scale) : free(scale),
  });
  const wrapped = (op: FormOp, terms: Product[], power = 1): Product =>
    bare(one, fixed(1), factorOf(op, terms, fixed(power)));
  const functionsOf = (terms: (scale: number) => Product[], scale: number): Product[] => [
    ...(['sin', 'cos', 'exp', 'tanh'] as const).map((op) => wrapped(op, terms(scale))),
    wrapped('exp', terms(-scale)),
    ...[-1, 1].map((offset) => wrapped('sum', [scaled(one, offset), wrapped('exp', terms(scale))], -1)),
  ];
  const pieces = [...all];
  for (const [rank, own] of rest.slice(0, IN_SUMS).entries()) {
    evaluator.reset(evaluator.rows);
    const sizes = sorted(evaluator.forward(own).value.subarray(0, evaluator.rows).map(Math.abs));
    const [typical, largest] = [1 / quantile(sizes, 0.5), 1 / sizes[sizes.length - 1]];
    const isNatural = typical > 1 / 40 && typical < 40;
    const units = [...(isNatural ? [1] : []), ...(Math.abs(Math.log(typical)) > 1 ? [typical] : [])];
    for (const scale of [...units, ...(isNatural ? [-1] : []), ...(rank < IN_FUNCTIONS ? [-0.7 * largest] : [])])
      pieces.push(wrapped('sum', [one, scaled(own, scale)]));
    if (rank >= IN_FUNCTIONS) continue;
    for (const scale of units) pieces.push(...functionsOf((k) => [scaled(own, k)], scale));
    if (isNatural) pieces.push(wrapped('asin', [own]));
    if (rank >= AT_SCALES) continue;
    for (const scale of isNatural ? [0.5, 2, 3, Math.PI, 2 * Math.PI] : [])
      pieces.push(wrapped('sin', [scaled(own, scale)]), wrapped('cos', [scaled(own, scale)]));
    for (const scale of [0.3 * typical, 3 * typical])
      pieces.push(wrapped('exp', [scaled(own, -scale)]), wrapped('sum', [one, scaled(own, scale)], -1));
    pieces.push(
      wrapped('log', [own]),
      wrapped('log', [one, scaled(own, units[0])]),
      wrapped('atan', [scaled(own, units[0])]),
      wrapped('sin', [scaled(own, units[0])], 2),
    );
    if (task.hasRoots) pieces.push(raise(copyProduct(own), fixed(0.5)));
  }
  const single = inputs.map((_, j) =>
    product(
      fixed(1),
      inputs.map((__, k) => Number(j === k)),
    ),
  );
  const pairs = single.flatMap((a, j) => single.slice(j + 1).map((b) => [a, b])).slice(0, MOST_PAIRS);
  for (const [a, b] of pairs) {
    for (const sign of [-1, 1]) {
      const pair = (scale = 1): Product[] => [scaled(a, scale), scaled(b, sign * scale)];
      const square = wrapped('sum', pair(), 2);
      pieces.push(wrapped('sum', pair()), square, wrapped('exp', [scaled(square, -1)]), ...functionsOf(pair, 1));
      for (const third of inputs.length <= 6 ? single.filter((own) => own !== a && own !== b) : []) {
        const by = (power: number, own: Product, scale = 1): Product =>
          scaled(multiply(raise(copyProduct(third), fixed(power)), own), scale);
        pieces.push(
          by(-2, square),
          by(1, square),
          wrapped('exp', [by(-2, square, -1)]),
          wrapped('sum', [third, ...pair()]),
        );
        for (const op of ['sin', 'cos'] as const) pieces.push(wrapped(op, [by(1, wrapped('sum', pair()))]));
      }
    }
  }
  for (const [j, own] of single.entries()) {
    const shapes = [
      ...functionsOf((k) => [scaled(own, k)], 1),
      wrapped('exp', [scaled(raise(copyProduct(own), fixed(2)), -1)]),
    ];
    // A factor that changes its sign hides the other one: neither says anything about the response alone.
    for (const [k, other] of inputs.length <= 10 ? single.entries() : []) {
      const waves = k < j && inputs.length <= 5 ? [wrapped('sin', [other]), wrapped('cos', [other])] : [];
      for (const by of [...(keepsSign(inputs[k], evaluator.rows) ? [] : [other]), ...waves]) {
        for (const shape of by === other ? shapes : shapes.slice(0, 2))
          pieces.push(multiply(copyProduct(by), copyProduct(shape)));
      }
    }
    pieces.push(
      ...alongInput(own, inputs[j].subarray(0, evaluator.rows), Math.ceil(8 / inputs.length)),
      raise(copyProduct(own), fixed(3)),
    );
  }
  return pieces.filter((piece) => usesOnly(piece, task.functions));
}

export const usesOnly = (root: Product, functions: readonly FormOp[]): boolean =>
  productsOf(root).every(({ factors }) => factors.every(({ op }) => op === 'sum' || functions.includes(op)));
