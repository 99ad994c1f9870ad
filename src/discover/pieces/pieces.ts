// The short expressions that a form can gain, from the shortest up. Any product of powers that goes with one is left to
// the fit. Every list here trades the shapes that one step can find against the time that each screening takes.

import { quantile, sorted } from '../../numerics/statistics.js';
import {
  applied,
  copyProduct,
  type FormOp,
  fixed,
  free,
  monomial,
  multiply,
  numberProduct,
  type Product,
  productsOf,
  raise,
  withScale,
} from '../form/form.js';
import { type Evaluator, keepsSign } from '../form/values.js';
import type { Task } from '../task.js';

/** How many of the shortest monomials serve alone, in a sum with 1, in a function, and in a function at several scales. */
const MONOMIALS = { alone: 500, inSums: 350, inFunctions: 130, atScales: 45 };
/** By the size of an exponent. A square counts for a little less than a second input. */
const EXPONENT_LENGTHS = [0, 1, 1.7];
/** It only breaks ties. */
const DIVISION_LENGTH = 0.02;
/** A monomial whose median is within this factor of 1 may be in natural units, and is tried with no scale. */
const NATURAL_RANGE = 40;
/** In 1 − c·x, c·x reaches this at most, so that the sum keeps its sign. */
const SAFE_SHARE = 0.7;
const NATURAL_FREQUENCIES = [0.5, 2, 3, Math.PI, 2 * Math.PI];
/** In units of the monomial's median. */
const DECAY_RATES = [0.3, 3];
const MOST_PAIRS = 45;
/** With more inputs than these, there would be too many pieces of the kind. */
const MOST_INPUTS = { forTriples: 6, forSignedFactors: 10, forWaveProducts: 5 };
/** The inputs share this much detail. Each unit buys so many turns of a wave, and so many places for a peak or a step. */
const DETAIL = { total: 8, turns: 6, places: 3 };
/** A fit converges from a frequency that is off by half of this over the input's range. */
const TURN_SPACING = 0.25;
const LEAST_ROWS_PER_TURN = 3;
/** As shares of the input's range. */
const PEAK_WIDTHS = [0.03, 0.1, 0.3];
/** A free number cannot start at 0, so an offset starts at this share of the range. */
const LEAST_OFFSET = 1e-3;

const WAVES = ['sin', 'cos'] as const;
const SIGNS = [-1, 1];

const scaled = (product: Product, scale: number): Product =>
  withScale(product, Math.abs(scale) === 1 ? fixed(scale) : free(scale));
const powerOf = (product: Product, power: number): Product => raise(copyProduct(product), fixed(power));
const unitLike = ({ powers }: Product, sign = 1): Product => numberProduct(fixed(sign), powers.length);

/** (1 + scale·x)^power. */
const onePlus = (x: Product, scale: number, power = 1): Product =>
  applied('sum', [unitLike(x), scaled(x, scale)], power);

/** The common functions of a sum, with Bose's and Fermi's 1/(exp ∓ 1). */
function functionsOf(terms: readonly Product[], scale = 1): Product[] {
  const argument = (factor: number): Product[] => terms.map((term) => scaled(term, factor * term.scale.value));
  return [
    ...(['sin', 'cos', 'exp', 'tanh'] as const).map((op) => applied(op, argument(scale))),
    applied('exp', argument(-scale)),
    ...SIGNS.map((sign) => applied('sum', [unitLike(terms[0], sign), applied('exp', argument(scale))], -1)),
  ];
}

/** Products of the inputs with exponents of ±1 and ±2, the shortest first. The first is 1. */
function shortMonomials(inputs: readonly Float64Array[], rows: number): Product[] {
  const lengthOf = (powers: readonly number[]): number =>
    powers.reduce((sum, power) => sum + EXPONENT_LENGTHS[Math.abs(power)] + (power < 0 ? DIVISION_LENGTH : 0), 0);
  let found = [inputs.map(() => 0)];
  for (const [input, values] of inputs.entries()) {
    const exponents = keepsSign(values, rows) ? [1, -1, 2, -2] : [1, 2];
    const longer = found.flatMap((powers) => exponents.map((exponent) => powers.with(input, exponent)));
    found = [...found, ...longer].sort((a, b) => lengthOf(a) - lengthOf(b)).slice(0, MONOMIALS.alone);
  }
  return found.map((powers) => monomial(fixed(1), powers));
}

/** Sums and functions of the monomial x. The shorter it is, the lower its `rank` and the more of them it gets. */
function* piecesOfMonomial(x: Product, rank: number, values: Float64Array, hasRoots: boolean): Generator<Product> {
  const sizes = sorted(values.map(Math.abs));
  const inverseMedian = 1 / quantile(sizes, 0.5);
  const inverseLargest = 1 / sizes[sizes.length - 1];
  const isNatural = inverseMedian > 1 / NATURAL_RANGE && inverseMedian < NATURAL_RANGE;
  const scales: number[] = [];
  if (isNatural) scales.push(1);
  if (Math.abs(Math.log(inverseMedian)) > 1) scales.push(inverseMedian);

  for (const scale of scales) yield onePlus(x, scale);
  if (isNatural) yield onePlus(x, -1);
  if (rank >= MONOMIALS.inFunctions) return;

  yield onePlus(x, -SAFE_SHARE * inverseLargest);
  for (const scale of scales) yield* functionsOf([x], scale);
  if (isNatural) yield applied('asin', [x]);
  if (rank >= MONOMIALS.atScales) return;

  for (const frequency of isNatural ? NATURAL_FREQUENCIES : []) {
    for (const wave of WAVES) yield applied(wave, [scaled(x, frequency)]);
  }
  for (const rate of DECAY_RATES) {
    yield applied('exp', [scaled(x, -rate * inverseMedian)]);
    yield onePlus(x, rate * inverseMedian, -1);
  }
  const argument = scaled(x, scales[0]);
  yield applied('log', [x]);
  yield applied('log', [unitLike(x), argument]);
  yield applied('atan', [argument]);
  yield applied('sin', [argument], 2);
  if (hasRoots) yield powerOf(x, 0.5);
}

/** Pieces of a + b or a − b, alone and with each of `thirds`. */
function* piecesOfPair(pair: Product[], thirds: readonly Product[]): Generator<Product> {
  const sum = applied('sum', pair);
  const square = applied('sum', pair, 2);
  yield sum;
  yield square;
  yield applied('exp', [scaled(square, -1)]);
  yield* functionsOf(pair);
  for (const third of thirds) {
    const standardised = multiply(powerOf(third, -2), square);
    yield standardised;
    yield multiply(copyProduct(third), square);
    yield applied('exp', [scaled(standardised, -1)]);
    yield applied('sum', [third, ...pair]);
    for (const wave of WAVES) yield applied(wave, [multiply(copyProduct(third), sum)]);
  }
}

/** A factor that changes its sign hides the other one, since neither says anything about the response alone. */
function* productsWithSignedFactors(
  input: number,
  singles: readonly Product[],
  isSigned: readonly boolean[],
): Generator<Product> {
  if (singles.length > MOST_INPUTS.forSignedFactors) return;
  const x = singles[input];
  const shapes = [...functionsOf([x]), applied('exp', [scaled(powerOf(x, 2), -1)])];
  for (const [other, y] of singles.entries()) {
    if (isSigned[other]) for (const shape of shapes) yield multiply(copyProduct(y), copyProduct(shape));
    if (other >= input || singles.length > MOST_INPUTS.forWaveProducts) continue;
    for (const waveOfY of WAVES) {
      for (const waveOfX of WAVES) yield multiply(applied(waveOfY, [y]), applied(waveOfX, [x]));
    }
  }
}

/** Waves, peaks and steps along the input x, at scales and places taken from its values. */
function* piecesAlong(x: Product, values: Float64Array, detail: number): Generator<Product> {
  const ascending = sorted(values);
  const span = ascending[values.length - 1] - ascending[0];
  const mostTurns = Math.min(values.length / LEAST_ROWS_PER_TURN, DETAIL.turns * detail);
  for (let turns = 0.5; turns < mostTurns; turns += TURN_SPACING) {
    for (const wave of WAVES) yield applied(wave, [withScale(x, free((2 * Math.PI * turns) / span))]);
  }
  const places = DETAIL.places * detail;
  for (let place = 0.5; place < places; place++) {
    const offset = -quantile(ascending, place / places) || LEAST_OFFSET * span;
    const shifted = [x, numberProduct(free(offset), x.powers.length)];
    for (const share of PEAK_WIDTHS) {
      const width = share * span;
      const square = (sign: number): Product => withScale(applied('sum', shifted, 2), free(sign / width ** 2));
      yield applied('exp', [square(-1)]);
      yield applied('sum', [unitLike(x), square(1)], -1);
      yield applied(
        'tanh',
        shifted.map((term) => withScale(term, free(term.scale.value / width))),
      );
    }
  }
}

function* allPieces(evaluator: Evaluator, rows: number, hasRoots: boolean): Generator<Product> {
  const { inputs } = evaluator;
  const monomials = shortMonomials(inputs, rows);
  yield* monomials;
  for (const [rank, x] of monomials.slice(1, 1 + MONOMIALS.inSums).entries()) {
    yield* piecesOfMonomial(x, rank, evaluator.evaluate(x, rows).value.subarray(0, rows), hasRoots);
  }

  const singles = inputs.map((_, input) =>
    monomial(
      fixed(1),
      inputs.map((__, j) => Number(j === input)),
    ),
  );
  const pairs = singles.flatMap((a, input) => singles.slice(input + 1).map((b) => ({ a, b })));
  for (const { a, b } of pairs.slice(0, MOST_PAIRS)) {
    const thirds = inputs.length <= MOST_INPUTS.forTriples ? singles.filter((x) => x !== a && x !== b) : [];
    for (const sign of SIGNS) yield* piecesOfPair([a, scaled(b, sign)], thirds);
  }

  const isSigned = inputs.map((values) => !keepsSign(values, rows));
  for (const [input, x] of singles.entries()) {
    yield* productsWithSignedFactors(input, singles, isSigned);
    yield* piecesAlong(x, inputs[input].subarray(0, rows), Math.ceil(DETAIL.total / inputs.length));
    yield powerOf(x, 3);
  }
}

export const usesOnly = (root: Product, functions: readonly FormOp[]): boolean =>
  productsOf(root).every(({ factors }) => factors.every(({ op }) => op === 'sum' || functions.includes(op)));

/** With scales that suit the first `rows` rows. They share parts, so copy one before changing it. */
export function piecesFor(evaluator: Evaluator, rows: number, { functions, hasRoots }: Task): Product[] {
  return [...allPieces(evaluator, rows, hasRoots)].filter((piece) => usesOnly(piece, functions));
}
