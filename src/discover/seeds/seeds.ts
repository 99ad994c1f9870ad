// First forms, by sparse least squares on the wanted values, on their powers and functions, and on their logarithm.

import { LeastSquares } from '../../numerics/linear/qr.js';
import { dot } from '../../numerics/linear/vectors.js';
import { median } from '../../numerics/statistics.js';
import type { FormFitter } from '../fitting/fitter.js';
import {
  copyProduct,
  type FormOp,
  factorOf,
  fixed,
  free,
  multiply,
  numberProduct,
  type Product,
  productLike,
  withScale,
} from '../form/form.js';
import { type Evaluator, opValue } from '../form/values.js';
import { asFactor, type Dictionary, type Use } from '../pieces/dictionary.js';
import { Projector } from '../pieces/projector.js';
import { ratioSeeds } from './ratios.js';

/** What is done to the response before a sum is fitted to it. */
interface Transform {
  apply(y: number): number;
  /** The factor that undoes it. */
  readonly op: FormOp;
  readonly power: number;
}

const undoingPower = (power: number): Transform => ({ apply: (y) => y ** (1 / power), op: 'sum', power });

const IDENTITY = undoingPower(1);
const TRANSFORMS: readonly Transform[] = [
  IDENTITY,
  ...[-1, 0.5, -0.5, 2].map(undoingPower),
  { apply: Math.log, op: 'exp', power: 1 },
  { apply: Math.sin, op: 'asin', power: 1 },
  { apply: Math.exp, op: 'log', power: 1 },
  { apply: Math.tan, op: 'atan', power: 1 },
];

/** Longer seeds are left to the search, which fits all numbers together. */
const MOST_TERMS = 5;
const MOST_FACTORS = 3;
/** The best first factor is often a stand-in for two true ones, so a product is also begun with the next best. */
const FIRST_FACTOR_RANKS = [0, 1, 2];
/** A sum of squares below this share of the whole is rounding. */
const EXACT_SHARE = 1e-24;
/** The relative step of a transform's numerical slope, and how well its inverse must give the response back. */
const RELATIVE_STEP = 1e-6;

/** What the seeds are made from, on the quick rows. */
interface Wanted {
  readonly evaluator: Evaluator;
  readonly dictionary: Dictionary;
  readonly values: Float64Array;
  /** How much each row's residual changes with the hole. */
  readonly weights: Float64Array;
}

interface Pursuit {
  readonly use: Use;
  readonly values: Float64Array;
  readonly weights: Float64Array;
  /** Columns that are fitted from the start. */
  readonly given: readonly Float64Array[];
  readonly steps: number;
  /** The first piece is the best but for so many. */
  readonly firstRank?: number;
}

interface SparseFit {
  readonly pieces: Product[];
  /** Of the given columns, and then of the pieces. */
  readonly coefficients: number[];
}

/** Orthogonal matching pursuit (Pati, Rezaiifar and Krishnaprasad, 1993). It gives the fit after each step. */
function* pursue(
  dictionary: Dictionary,
  { use, values, weights, given, steps, firstRank = 0 }: Pursuit,
): Generator<SparseFit> {
  const weighted = (column: Float64Array): Float64Array =>
    weights.map((weight, row) => (weight === 0 ? 0 : weight * column[row]));
  const response = weighted(values);
  const columns = given.map(weighted);
  const pieces: Product[] = [];
  const projector = new Projector(response, columns, weights.length);
  for (let step = 0; ; step++) {
    if (columns.length > 0) {
      const coefficients = new LeastSquares([...columns, response], [...columns.keys()]).solution();
      yield { pieces: pieces.map(copyProduct), coefficients };
    }
    const isExact = dot(projector.residuals, projector.residuals) < EXACT_SHARE * dot(response, response);
    if (step === steps || isExact) return;
    const choice = dictionary.pick(use, weights, projector, step === 0 ? firstRank + 1 : 1).at(-1);
    if (!choice) return;
    const column = weighted(choice.values);
    pieces.push(choice.piece);
    columns.push(column);
    projector.add(column);
  }
}

/** Sums, with and without a constant, inside the factor that undoes the transform. */
function sumSeeds(wanted: Wanted, transform: Transform): Product[] {
  const { apply, op, power } = transform;
  const sign = op === 'sum' || op === 'exp' ? Math.sign(median(wanted.values)) || 1 : 1;
  const values = wanted.values.map((y) => apply(sign * y));
  const undoes = (y: number, row: number): boolean =>
    Math.abs(opValue(op, values[row]) ** power - sign * y) <= RELATIVE_STEP * Math.abs(y);
  if (transform !== IDENTITY && !wanted.values.every(undoes)) return [];
  // Dividing by the transform's slope keeps each row's weight in the loss.
  const weights = wanted.values.map((y, row) => {
    const change = apply(sign * y * (1 + RELATIVE_STEP)) - values[row];
    const atZero = transform === IDENTITY ? wanted.weights[row] : 0;
    return Math.abs((wanted.weights[row] * RELATIVE_STEP * y) / change) || atZero;
  });
  if (!weights.every(Number.isFinite)) return [];

  const one = numberProduct(fixed(1), wanted.evaluator.inputs.length);
  const seedsWith = (constants: Product[]): Product[] => {
    const given = constants.map(() => values.map(() => 1));
    const fits = pursue(wanted.dictionary, { use: 'term', values, weights, given, steps: MOST_TERMS });
    return Array.from(fits, ({ pieces, coefficients }) => {
      const terms = [...constants, ...pieces].map((piece, k) => withScale(piece, free(coefficients[k])));
      return productLike(one, fixed(sign), factorOf(op, terms, fixed(power)));
    });
  };
  return [...seedsWith([]), ...seedsWith([one])];
}

/** Powers of the inputs and of a few pieces, which are a sum in the logarithm. */
function productSeeds({ evaluator, dictionary, values, weights }: Wanted, firstRank: number): Product[] {
  const { inputs, positive } = evaluator;
  const rows = values.length;
  const logarithmsOf = (column: Float64Array): Float64Array => column.slice(0, rows).map((x) => Math.log(Math.abs(x)));
  const nonZero = [...inputs.keys()].filter((input) => !inputs[input].includes(0));
  const fits = pursue(dictionary, {
    use: 'factor',
    values: logarithmsOf(values),
    weights: values.map((y, row) => weights[row] * Math.abs(y)),
    given: [values.map(() => 1), ...nonZero.map((input) => logarithmsOf(inputs[input]))],
    steps: MOST_FACTORS,
    firstRank,
  });
  const weightedValues = values.map((y, row) => y * weights[row] ** 2);
  return Array.from(fits, ({ pieces, coefficients: [logScale, ...powers] }) => {
    const root = numberProduct(free(Math.exp(logScale)), inputs.length);
    for (const [k, input] of nonZero.entries()) {
      root.powers[input] = positive[input] ? free(powers[k]) : fixed(Math.round(powers[k]));
    }
    for (const [k, piece] of pieces.entries()) multiply(root, asFactor(evaluator, piece, powers[nonZero.length + k]));
    if (dot(weightedValues, evaluator.evaluate(root, rows).value) < 0) root.scale.value *= -1;
    return root;
  });
}

const SEEDINGS: readonly ((wanted: Wanted) => Product[])[] = [
  ...TRANSFORMS.map((transform) => (wanted: Wanted) => sumSeeds(wanted, transform)),
  ...FIRST_FACTOR_RANKS.map((rank) => (wanted: Wanted) => productSeeds(wanted, rank)),
  ({ evaluator, values, weights }) => ratioSeeds(evaluator.inputs, values, weights),
];

/** Each kind is a piece of work for one thread. */
export const SEED_KINDS = SEEDINGS.length;

/** The fitter must be on its quick rows. */
export function seedsOf(fitter: FormFitter, dictionary: Dictionary, kind: number): Product[] {
  const { task, quickRows, evaluator } = fitter;
  const values = task.wanted.slice(0, quickRows);
  const level = numberProduct(free(median(values) || 1), task.inputs.length);
  const weights = fitter.linearise(fitter.formOf(level)).root.slope.slice(0, quickRows).map(Math.abs);
  return SEEDINGS[kind]({ evaluator, dictionary, values, weights });
}
