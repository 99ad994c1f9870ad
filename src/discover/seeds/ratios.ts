// First forms that are polynomials or ratios of them. Their terms are too alike to be picked one by one, so this fits
// all terms up to a degree, and then drops the least needed in turn.

import { LeastSquares } from '../../numerics/linear/qr.js';
import { addScaled, dot } from '../../numerics/linear/vectors.js';
import { applied, factorOf, fixed, free, monomial, numberProduct, type Product } from '../form/form.js';

/** Of the numerator and the denominator together, and of the denominator alone. */
const HIGHEST_DEGREE = 7;
const HIGHEST_DENOMINATOR_DEGREE = 2;
/** Each elimination takes a QR, whose cost grows with the square of this. */
const MOST_COLUMNS = 56;
const LEAST_ROWS_PER_COLUMN = 2;
/** A longer sum is of no use as a formula. */
const MOST_TERMS = 10;
/** What a term costs in the information criterion. Akaike's 2 would keep terms that only bend to the noise. */
const TERM_PENALTY = 12;
/** A sum of squares below this share of the whole is rounding. */
const EXACT_SHARE = 1e-22;
/** One term in so many is dropped at a time. Fewer is safer, and takes more fits. */
const TERMS_PER_DROP = 12;

interface Term {
  readonly powers: readonly number[];
  /** y = P/(1 + Q) is linear as y = P − y·Q. */
  readonly isInDenominator: boolean;
  readonly column: Float64Array;
}

interface FittedTerm extends Term {
  readonly coefficient: number;
}

/** Each list of `count` exponents that add up to `degree` or less. */
function* exponentsUpTo(degree: number, count: number): Generator<number[]> {
  if (count === 0) {
    yield [];
    return;
  }
  for (let first = 0; first <= degree; first++) {
    for (const rest of exponentsUpTo(degree - first, count - 1)) yield [first, ...rest];
  }
}

/** How many lists that is: a binomial coefficient. */
const termCount = (degree: number, inputs: number): number =>
  degree === 0 ? 1 : Math.round((termCount(degree - 1, inputs) * (inputs + degree)) / degree);

/** Backward elimination. Of the short sums on the way, it gives the one with the lowest information criterion. */
function sparseFit(all: readonly Term[], response: Float64Array): FittedTerm[] {
  let best: FittedTerm[] = [];
  let lowest = Infinity;
  for (let terms = all; terms.length > 0; ) {
    const squares = new LeastSquares([...terms.map(({ column }) => column), response], [...terms.keys()]);
    const coefficients = squares.solution();
    const residuals = response.slice();
    for (const [k, { column }] of terms.entries()) addScaled(residuals, -coefficients[k], column);
    const left = dot(residuals, residuals) + EXACT_SHARE * dot(response, response);
    const criterion = response.length * Math.log(left) + TERM_PENALTY * terms.length;
    if (terms.length <= MOST_TERMS && criterion < lowest) {
      best = terms.map((term, k) => ({ ...term, coefficient: coefficients[k] }));
      lowest = criterion;
    }
    const covarianceRoot = squares.inverseRoot();
    const varianceOf = (k: number): number => covarianceRoot.reduce((sum, vector) => sum + vector[k] ** 2, 0);
    const risesIfDropped = coefficients.map((coefficient, k) => coefficient ** 2 / varianceOf(k) || 0);
    const leastNeededFirst = [...terms.keys()].sort((a, b) => risesIfDropped[a] - risesIfDropped[b]);
    const dropped = leastNeededFirst.slice(0, Math.ceil(terms.length / TERMS_PER_DROP));
    terms = terms.filter((_, k) => !dropped.includes(k));
  }
  return best;
}

function ratioOf(terms: readonly FittedTerm[]): Product | undefined {
  const asProduct = ({ coefficient, powers }: FittedTerm): Product => monomial(free(coefficient), powers);
  const numerator = terms.filter(({ isInDenominator }) => !isInDenominator).map(asProduct);
  const denominator = terms.filter(({ isInDenominator }) => isInDenominator).map(asProduct);
  if (numerator.length === 0) return undefined;
  const ratio = applied('sum', numerator);
  const one = numberProduct(fixed(1), ratio.powers.length);
  if (denominator.length > 0) ratio.factors.push(factorOf('sum', [one, ...denominator], fixed(-1)));
  return ratio;
}

export function ratioSeeds(inputs: readonly Float64Array[], wanted: Float64Array, weights: Float64Array): Product[] {
  const response = wanted.map((value, row) => value * weights[row]);
  const negatedResponse = response.map((value) => -value);
  const termsUpTo = (degree: number, isInDenominator: boolean): Term[] =>
    Array.from(exponentsUpTo(degree, inputs.length), (powers) => {
      const valueAt = (factor: number, row: number): number =>
        powers.reduce((value, power, input) => value * inputs[input][row] ** power, factor);
      return { powers, isInDenominator, column: (isInDenominator ? negatedResponse : weights).map(valueAt) };
    });
  const mostColumns = Math.min(MOST_COLUMNS, wanted.length / LEAST_ROWS_PER_COLUMN);
  const seeds = new Map<string, Product>();
  for (let below = 0; below <= HIGHEST_DENOMINATOR_DEGREE; below++) {
    for (let above = 1; above <= HIGHEST_DEGREE - below; above++) {
      // The denominator's constant is 1.
      if (termCount(above, inputs.length) + termCount(below, inputs.length) - 1 > mostColumns) break;
      const terms = sparseFit([...termsUpTo(above, false), ...termsUpTo(below, true).slice(1)], response);
      const ratio = ratioOf(terms);
      if (ratio) seeds.set(terms.map(({ powers, isInDenominator }) => `${powers}${isInDenominator}`).join(), ratio);
    }
  }
  return [...seeds.values()];
}
