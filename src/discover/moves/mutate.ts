// Blind changes of a form: a part less, another function, another power, or a function around a part. Each keeps the
// size of the product that it changes, so that the fit starts near the data.

import type { Random } from '../../numerics/sampling/random.js';
import { median } from '../../numerics/statistics.js';
import type { FormFitter } from '../fitting/fitter.js';
import { copyForm, type Form, factorOf, fixed, free, productLike } from '../form/form.js';
import { type FactorValues, type ProductValues, sitesOf } from '../form/values.js';

/** A product of a form, and one of its factors if it has any. */
interface Place {
  readonly fitter: FormFitter;
  readonly random: Random;
  readonly site: ProductValues;
  readonly chosen: FactorValues | undefined;
}

/** In place. False if it does not apply there. */
type Mutation = (place: Place) => boolean;

const typical = (values: Float64Array, { quickRows }: FormFitter): number => median(values.subarray(0, quickRows));

const dropFactor: Mutation = ({ fitter, site: { product }, chosen }) => {
  if (!chosen) return false;
  const { base, factor } = chosen;
  product.scale = free(product.scale.value * typical(base, fitter) ** factor.power.value || product.scale.value);
  product.factors.splice(product.factors.indexOf(factor), 1);
  return true;
};

const dropTerm: Mutation = ({ random, chosen }) => {
  const terms = chosen?.factor.terms ?? [];
  if (terms.length < 2) return false;
  terms.splice(random.below(terms.length), 1);
  return true;
};

const dropFunction: Mutation = ({ chosen }) => {
  if (chosen) chosen.factor.op = 'sum';
  return chosen !== undefined;
};

const changeFunction: Mutation = ({ fitter, random, chosen }) => {
  if (chosen) chosen.factor.op = random.pick([...fitter.task.functions, 'sum']);
  return chosen !== undefined;
};

const changePower: Mutation = ({ fitter, random, chosen }) => {
  const powers = fitter.task.hasRoots ? [-2, -1, 1, 2, 0.5, -0.5] : [-2, -1, 1, 2];
  if (chosen) chosen.factor.power = fixed(random.pick(powers));
  return chosen !== undefined;
};

/** With this times the product's typical size as its unit, a function bends clearly, or only a little. */
const WRAPPING_UNITS = [1, 3];

/** P becomes u·f(P/u). */
const wrapInFunction: Mutation = ({ fitter, random, site: { product, value } }) => {
  const { functions } = fitter.task;
  if (functions.length === 0) return false;
  const unit = random.pick([1, typical(value.map(Math.abs), fitter) * random.pick(WRAPPING_UNITS)]);
  const argument = { ...product, scale: free(product.scale.value / unit) };
  Object.assign(product, productLike(product, free(unit), factorOf(random.pick(functions), [argument])));
  return true;
};

function setExponent({ fitter, site: { product } }: Place, input: number, exponent: number): boolean {
  const size = Math.abs(typical(fitter.evaluator.inputs[input], fitter)) || 1;
  product.scale = free(product.scale.value * size ** (product.powers[input].value - exponent));
  product.powers[input] = fixed(exponent);
  return true;
}

const dropInput: Mutation = (place) => {
  const { powers } = place.site.product;
  const used = [...powers.keys()].filter((input) => powers[input].value !== 0);
  return setExponent(place, place.random.pick(used.length > 0 ? used : [...powers.keys()]), 0);
};

const stepExponent: Mutation = (place) => {
  const { powers } = place.site.product;
  const input = place.random.below(powers.length);
  return setExponent(place, input, Math.round(powers[input].value) + place.random.pick([-1, 1]));
};

const SHRINKING = [dropFactor, dropTerm, dropFunction];
const ALL = [...SHRINKING, changeFunction, changePower, wrapInFunction, stepExponent, stepExponent];

function changed(fitter: FormFitter, form: Form, random: Random, mutations: readonly Mutation[]): Form {
  const child = copyForm(form);
  const site = random.pick(sitesOf(fitter.evaluator.evaluate(child.root, fitter.quickRows)));
  const place = { fitter, random, site, chosen: random.pick(site.factors) };
  const mutation = random.pick(mutations);
  const fallback = SHRINKING.includes(mutation) ? dropInput : stepExponent;
  if (!mutation(place)) fallback(place);
  return child;
}

/** A copy with one blind change. */
export const mutated = (fitter: FormFitter, form: Form, random: Random): Form => changed(fitter, form, random, ALL);

/** A copy with one part less. */
export const shrunk = (fitter: FormFitter, form: Form, random: Random): Form =>
  changed(fitter, form, random, SHRINKING);
