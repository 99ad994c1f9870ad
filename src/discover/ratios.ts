// First forms that are polynomials or ratios of them. Their terms are too alike to be picked one by one, so this fits
// all terms up to a degree, and then drops the least needed in turn.

import { LeastSquares } from '../numerics/linear/qr.js';
import { dot } from '../numerics/linear/vectors.js';
import type { Product } from './form.js';
import { bare, factorOf, fixed, free, product } from './form.js';

const [TOP_DEGREE, BOTTOM_DEGREE] = [7, 2];
const MOST_COLUMNS = 56;
const MOST_TERMS = 10;

interface Term {
  readonly powers: readonly number[];
  /** y = P/(1 + Q) is linear as y = P - y Q. */
  readonly isBelow: boolean;
  readonly column: Float64Array;
}

/** Each list of `count` exponents that add up to `degree` or less. */
function* exponentsUpTo(degree: number, count: number): Generator<number[]> {
  if (count === 0) yield [];
  else
    for (let first = 0; first <= degree; first++)
      for (const rest of exponentsUpTo(degree - first, count - 1)) yield [first, ...rest];
}

const termCount = (degree: number, inputs: number): number =>
  degree === 0 ? 1 : Math.round((termCount(degree - 1, inputs) * (inputs + degree)) / degree);

/** Backward elimination. Of the short sums on the way, it gives the one with the lowest information criterion. */
function sparseFit(all: readonly Term[], side: Float64Array): [Term, number][] {
  const rows = side.length;
  let [terms, best, lowest] = [all, [] as [Term, number][], Infinity];
  while (terms.length > 0) {
    const squares = new LeastSquares([...terms.map(({ column }) => column), side], [...terms.keys()]);
    const [amounts, root] = [squares.solution(), squares.inverseRoot()];
    const left = side.map((value, row) =>
      terms.reduce((rest, { column }, k) => rest - amounts[k] * column[row], value),
    );
    const criterion = rows * Math.log(dot(left, left, rows) + 1e-22 * dot(side, side, rows)) + 12 * terms.length;
    if (terms.length <= MOST_TERMS && criterion < lowest)
      [best, lowest] = [terms.map((term, k) => [term, amounts[k]]), criterion];
    const needs = amounts.map((amount, k) => amount ** 2 / root.reduce((sum, vector) => sum + vector[k] ** 2, 0) || 0);
    const dropped = [...terms.keys()].sort((a, b) => needs[a] - needs[b]).slice(0, Math.ceil(terms.length / 12));
    terms = terms.filter((_, k) => !dropped.includes(k));
  }
  return best;
}

export function ratioSeeds(inputs: readonly Float64Array[], wanted: Float64Array, weights: Float64Array): Product[] {
  const termsOf = (degree: number, isBelow: boolean): Term[] =>
    [...exponentsUpTo(degree, inputs.length)].slice(isBelow ? 1 : 0).map((powers) => ({
      powers,
      isBelow,
      column: weights.map((weight, row) =>
        powers.reduce((value, power, j) => value * inputs[j][row] ** power, isBelow ? -weight * wanted[row] : weight),
      ),
    }));
  const one = product(
    fixed(1),
    inputs.map(() => 0),
  );
  const side = wanted.map((value, row) => value * weights[row]);
  const seeds = new Map<string, Product>();
  for (let bottom = 0; bottom <= BOTTOM_DEGREE; bottom++) {
    for (let top = 1; top <= TOP_DEGREE - bottom; top++) {
      if (
        termCount(top, inputs.length) + termCount(bottom, inputs.length) - 1 >
        Math.min(MOST_COLUMNS, wanted.length / 2)
      )
        break;
      const chosen = sparseFit([...termsOf(top, false), ...termsOf(bottom, true)], side);
      const [above, below] = [false, true].map((isBelow) =>
        chosen.flatMap(([term, amount]) => (term.isBelow === isBelow ? [product(free(amount), term.powers)] : [])),
      );
      if (above.length === 0) continue;
      const divisor = below.length > 0 ? [factorOf('sum', [bare(one, fixed(1)), ...below], fixed(-1))] : [];
      seeds.set(
        chosen.map(([{ powers, isBelow }]) => `${powers}${isBelow}`).join(),
        bare(one, fixed(1), factorOf('sum', above), ...divisor),
      );
    }
  }
  return [...seeds.values()];
}
