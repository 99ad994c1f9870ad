// First forms, by sparse least squares on the wanted values, on their powers and functions, and on their logarithm.

import { LeastSquares } from '../numerics/linear/qr.js';
import { dot } from '../numerics/linear/vectors.js';
import { median } from '../numerics/statistics.js';
import type { FormFitter } from './fitter.js';
import type { FormOp, Product } from './form.js';
import { bare, copyProduct, factorOf, fixed, free, is, multiply, product, raise } from './form.js';
import { ratioSeeds } from './ratios.js';
import type { Shelf, Use } from './shelf.js';
import { Projector } from './shelf.js';
import { FUNCTIONS, keepsSign } from './values.js';

interface Transform {
  apply(y: number): number;
  /** The factor that undoes it. */
  readonly op: FormOp;
  readonly power: number;
}

const powerOf = (power: number): Transform => ({ apply: (y) => y ** (1 / power), op: 'sum', power });

const TRANSFORMS: readonly Transform[] = [
  ...[1, -1, 0.5, -0.5, 2].map(powerOf),
  { apply: Math.log, op: 'exp', power: 1 },
  { apply: Math.sin, op: 'asin', power: 1 },
  { apply: Math.exp, op: 'log', power: 1 },
  { apply: Math.tan, op: 'atan', power: 1 },
];

/** Each transform, then the product of factors three times, from its best first factors in turn, and last the ratios. */
export const SEED_KINDS = TRANSFORMS.length + 4;
const [MOST_TERMS, MOST_FACTORS] = [5, 3];

function coefficients(columns: readonly Float64Array[], side: Float64Array): number[] {
  return new LeastSquares([...columns, side], [...columns.keys()]).solution();
}

/** Orthogonal matching pursuit. After each step it gives the pieces so far, and the coefficients of `given` and of those. */
function* pursue(
  shelf: Shelf,
  use: Use,
  values: Float64Array,
  weights: Float64Array,
  given: Float64Array[],
  steps: number,
  firstRank: number,
): Generator<[Product[], number[]]> {
  const weighted = (column: Float64Array): Float64Array =>
    weights.map((weight, i) => (weight === 0 ? 0 : weight * column[i]));
  const [side, columns, pieces] = [weighted(values), given.map(weighted), [] as Product[]];
  const projector = new Projector(side, columns, weights.length);
  for (let step = 0; ; step++) {
    if (columns.length > 0) yield [pieces.map(copyProduct), coefficients(columns, side)];
    const isExact =
      dot(projector.residuals, projector.residuals, weights.length) < 1e-24 * dot(side, side, weights.length);
    const choice =
      step < steps && !isExact && shelf.pick(use, weights, projector, step === 0 ? firstRank + 1 : 1).at(-1);
    if (!choice) return;
    pieces.push(choice.piece);
    columns.push(weighted(choice.values));
    projector.add(columns[columns.length - 1]);
  }
}

export function seedsOf(fitter: FormFitter, shelf: Shelf, kind: number): Product[] {
  const { task, quickRows, evaluator } = fitter;
  const wanted = task.wanted.slice(0, quickRows);
  const one = product(
    free(1),
    task.inputs.map(() => 0),
  );
  const outer = task.outer?.start.map(free) ?? [];
  const sign = Math.sign(median(wanted)) || 1;
  fitter.rows = quickRows;
  const level = { ...one, scale: free(median(wanted) || 1) };
  // How much each row's loss changes with the hole.
  const slopes = fitter.linearise({ root: level, outer }).root.slope.slice(0, quickRows).map(Math.abs);
  if (kind === SEED_KINDS - 1) return ratioSeeds(task.inputs, wanted, slopes);
  const ones = wanted.map(() => 1);
  const transform = TRANSFORMS[kind];
  if (transform) {
    const { apply, op, power } = transform;
    const own = op === 'sum' || op === 'exp' ? sign : 1;
    const values = wanted.map((y) => apply(own * y));
    const weights = wanted.map(
      (y, i) =>
        Math.abs((slopes[i] * 1e-6 * y) / (apply(own * y * (1 + 1e-6)) - values[i])) ||
        (power === 1 && op === 'sum' ? slopes[i] : 0),
    );
    const fits =
      (op === 'sum' && power === 1) ||
      wanted.every((y, i) => Math.abs(FUNCTIONS[op](values[i]) ** power - own * y) <= 1e-6 * Math.abs(y));
    if (!fits || !weights.every(Number.isFinite)) return [];
    const sums = [[], [ones]].flatMap((given) => [...pursue(shelf, 'term', values, weights, given, MOST_TERMS, 0)]);
    return sums.map(([pieces, amounts]) => {
      const terms = [...(amounts.length > pieces.length ? [one] : []), ...pieces].map((piece, k) => ({
        ...copyProduct(piece),
        scale: free(amounts[k]),
      }));
      return bare(one, fixed(own), factorOf(op, terms, fixed(power)));
    });
  }
  const logarithms = wanted.map((y) => Math.log(Math.abs(y)));
  const weights = wanted.map((y, i) => slopes[i] * Math.abs(y));
  const usable = [...task.inputs.keys()].filter((j) => !task.inputs[j].includes(0));
  const given = [ones, ...usable.map((j) => task.inputs[j].slice(0, quickRows).map((x) => Math.log(Math.abs(x))))];
  return [...pursue(shelf, 'factor', logarithms, weights, given, MOST_FACTORS, kind - TRANSFORMS.length)].map(
    ([pieces, [scale, ...powers]]) => {
      const root = { ...copyProduct(one), scale: free(Math.exp(scale)) };
      for (const [k, j] of usable.entries())
        root.powers[j] = evaluator.positive[j] ? free(powers[k]) : fixed(Math.round(powers[k]));
      for (const [k, piece] of pieces.entries()) multiply(root, asFactor(fitter, piece, powers[usable.length + k]));
      evaluator.reset(quickRows);
      if (
        dot(
          evaluator.forward(root).value,
          wanted.map((y, i) => y * slopes[i] ** 2),
          quickRows,
        ) < 0
      )
        root.scale.value *= -1;
      return root;
    },
  );
}

/** A piece with a power: any power if it keeps its sign, and otherwise the nearest whole one. */
export function asFactor({ evaluator, allRows }: FormFitter, piece: Product, power: number): Product {
  evaluator.reset(allRows);
  const { value } = evaluator.forward(piece);
  const [{ op, terms, power: own } = factorOf('sum', [])] = piece.factors;
  const isPlain =
    piece.factors.length === 1 && piece.powers.every((exponent) => is(exponent, 0)) && Math.abs(own.value) === 1;
  if (!keepsSign(value, allRows) || (value[0] < 0 && !(isPlain && op === 'sum')))
    return raise(piece, fixed(Math.max(1, Math.round(power))));
  if (!isPlain) return bare(piece, fixed(1), factorOf('sum', [piece], free(power)));
  for (const term of value[0] < 0 ? terms : []) term.scale = { ...term.scale, value: -term.scale.value };
  return raise(piece, free(power));
}
