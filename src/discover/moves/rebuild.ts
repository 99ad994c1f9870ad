// Many approximations hold the right argument in the wrong function. This move takes a product from within a form, and
// makes the form, or the term that holds it, anew from one function of it.

import type { Random } from '../../numerics/sampling/random.js';
import { quantile, sorted } from '../../numerics/statistics.js';
import type { FormFitter } from '../fitting/fitter.js';
import {
  applied,
  copyForm,
  copyProduct,
  type Form,
  type FormFunction,
  fixed,
  free,
  isNumber,
  type Product,
  productLike,
  productsOf,
  raise,
  withScale,
} from '../form/form.js';

/** Each costs a long fit. */
const SHAPES_TRIED = 4;
/** An exponent below this share of the largest is taken for noise, and cannot be the unit of the others. */
const LEAST_EXPONENT_SHARE = 0.3;
/** The argument's median starts between these powers of ten, where most functions bend. */
const ARGUMENT_DECADES = { from: -0.7, to: 0.2 };
/** Where the argument must stay below 1, its largest value starts here. */
const SAFE_ARGUMENT = 0.9;
/** One shape in so many divides. */
const SHAPES_PER_DIVISION = 3;

function sortedSizes({ evaluator, quickRows }: FormFitter, product: Product): Float64Array {
  return sorted(evaluator.evaluate(product, quickRows).value.subarray(0, quickRows).map(Math.abs));
}

const medianSize = (fitter: FormFitter, product: Product): number => quantile(sortedSizes(fitter, product), 0.5);

/** A copy with a scale of 1, and with whole exponents in about the same proportion. A monomial may be turned over. */
function asArgument(product: Product, random: Random): Product {
  const sizes = product.powers.map(({ value }) => Math.abs(value));
  const smallest = Math.min(...sizes.filter((size) => size > LEAST_EXPONENT_SHARE * Math.max(...sizes)));
  const isTurnedOver = random.below(2) === 0 && product.factors.length === 0;
  const unit = smallest === Infinity ? 1 : smallest * (isTurnedOver ? -1 : 1);
  // Adding 0 turns −0 into 0.
  const powers = product.powers.map(({ value }) => fixed(Math.round(value / unit) + 0));
  return { ...copyProduct(product), scale: fixed(1), powers };
}

function shapesOf(fitter: FormFitter, argument: Product, random: Random): Product[] {
  const sizes = sortedSizes(fitter, argument);
  const bending = random.decades(ARGUMENT_DECADES.from, ARGUMENT_DECADES.to) / quantile(sizes, 0.5);
  const safe = SAFE_ARGUMENT / sizes[sizes.length - 1];
  const scales: Partial<Record<FormFunction, number>> = { asin: safe, log: 1 };
  const of = (op: FormFunction, scale: number): Product => applied(op, [withScale(argument, free(scale))]);
  const number = (value: number): Product => productLike(argument, fixed(value));
  return [
    ...fitter.task.functions.map((op) => of(op, scales[op] ?? bending)),
    ...[-1, 1].flatMap((sign) => [
      applied('sum', [number(sign), of('exp', bending)]),
      applied('sum', [number(1), withScale(argument, free(sign * safe))]),
      applied('sum', [number(1), of('exp', sign * 2 * bending)]),
    ]),
    applied('sum', [of('exp', bending), of('exp', -bending)]),
  ];
}

/** Gives `shape` free powers of the inputs, and the size and the usual sign of the product that it replaces. */
function matchTo(fitter: FormFitter, shape: Product, old: Product): Product {
  const { evaluator, quickRows } = fitter;
  shape.powers = old.powers.map(({ value }, input) => (evaluator.positive[input] ? free(0) : fixed(value)));
  const oldValues = evaluator.evaluate(old, quickRows).value.slice(0, quickRows);
  const newValues = evaluator.evaluate(shape, quickRows).value;
  const agreement = oldValues.reduce((sum, value, row) => sum + Math.sign(value * newValues[row]), 0);
  shape.scale = free(((Math.sign(agreement) || 1) * medianSize(fitter, old)) / medianSize(fitter, shape));
  return shape;
}

export function rebuilt(fitter: FormFitter, form: Form, random: Random): Form[] {
  const products = productsOf(form.root);
  const withFactors = [...products.keys()].filter((at) => products[at].factors.length > 0);
  const place = random.below(2) === 0 ? 0 : (random.pick(withFactors) ?? 0);
  const inner = productsOf(products[place])
    .slice(1)
    .filter((product) => !isNumber(product));
  if (inner.length === 0) return [];
  const shapes = shapesOf(fitter, asArgument(random.pick(inner), random), random);
  return random
    .shuffled(shapes)
    .slice(0, SHAPES_TRIED)
    .map((shape) => {
      const power = random.below(SHAPES_PER_DIVISION) === 0 ? -1 : 1;
      const child = copyForm(form);
      Object.assign(productsOf(child.root)[place], matchTo(fitter, raise(shape, fixed(power)), products[place]));
      return child;
    });
}
