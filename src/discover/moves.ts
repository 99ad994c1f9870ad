// Ways to change a form. Most add the piece that best explains the residuals at one place in it.

import type { Random } from '../numerics/sampling/random.js';
import { median, quantile, sorted } from '../numerics/statistics.js';
import type { FormFitter } from './fitter.js';
import type { FormOp, Model, Product } from './form.js';
import {
  bare,
  copyModel,
  copyProduct,
  factorOf,
  fixed,
  free,
  is,
  isNumber,
  multiply,
  productsOf,
  raise,
} from './form.js';
import { asFactor } from './seeds.js';
import type { Choice, Shelf, Use } from './shelf.js';
import { Projector } from './shelf.js';
import type { ProductValues } from './values.js';
import { keepsSign, sitesOf } from './values.js';

const CHOICES = 3;
/** A new term starts at this share of its coefficient, and the fit's first step moves everything together. */
const TIMID = 0.02;

/** Frees the numbers of some products, but for those that would only trade places with their parent's. */
export function relax(
  { evaluator, task, allRows }: FormFitter,
  { root }: Model,
  chooses: (own: Product) => boolean,
): void {
  evaluator.reset(allRows);
  const visit = ({ product: own, factors }: ProductValues, isPivot: boolean): void => {
    const isChosen = chooses(own);
    if (isChosen && !isPivot) {
      own.scale = free(own.scale.value);
      own.powers = own.powers.map((power, j) => (evaluator.positive[j] ? free(power.value) : power));
    }
    for (const { factor, base, terms } of factors) {
      const isPositive = base[0] > 0 && keepsSign(base, allRows);
      if (isChosen && isPositive && task.hasPowers && factor.op !== 'exp' && !is(factor.power, 1))
        factor.power = free(factor.power.value);
      const pivot = factor.op === 'sum' && isChosen ? terms.find(({ product: term }) => !term.scale.isFree) : undefined;
      for (const term of terms) visit(term, term === pivot);
    }
  };
  visit(evaluator.forward(root), false);
}

/** A place in a form, how the loss feels a piece there, and how to put one in. */
interface Opening {
  readonly use: Use;
  readonly weights: Float64Array;
  insert(place: Product, choice: Choice): void;
}

const termOf = ({ piece, amount }: Choice, factor = 1): Product => ({ ...piece, scale: free(TIMID * amount * factor) });

/** Puts a sum around a product, in place. */
function enclose(place: Product, power: number, added: Product, sign = 1): void {
  const old = raise({ ...place, scale: { ...place.scale, value: sign * place.scale.value } }, fixed(1 / power));
  Object.assign(place, bare(place, fixed(sign), factorOf('sum', [old, added], fixed(power))));
}

function openingAt(
  fitter: FormFitter,
  { slope, value, factors, product: own }: ProductValues,
  random: Random,
): Opening {
  const { rows } = fitter;
  const weighted = (by: (i: number) => number): Float64Array => slope.slice(0, rows).map((entry, i) => entry * by(i));
  const kind = random.below(factors.length > 0 ? 12 : 10);
  if (kind < 3)
    return {
      use: 'factor',
      weights: weighted((i) => value[i]),
      insert: (place, { piece, amount }) => void multiply(place, asFactor(fitter, piece, amount)),
    };
  if (kind < 6) {
    const power = [1, 1, -1, -0.5][random.below(fitter.task.hasRoots ? 4 : 3)];
    const insert: Opening['insert'] = (place, choice) =>
      place.factors.push(factorOf('sum', [bare(place, fixed(1)), termOf(choice, 1 / power)], fixed(power)));
    return { use: 'term', weights: weighted((i) => value[i]), insert };
  }
  if (kind < 10) {
    const canRise =
      keepsSign(value, rows) &&
      value[0] * own.scale.value > 0 &&
      factors.every(({ base }) => base[0] > 0 && keepsSign(base, rows));
    const power = kind < 9 || !canRise ? 1 : [-1, 0.5, 2, -0.5][random.below(fitter.task.hasRoots ? 4 : 1)];
    const sign = power === 1 ? 1 : Math.sign(value[0]);
    const weights = weighted((i) => sign * power * Math.abs(value[i]) ** (1 - 1 / power));
    return { use: 'term', weights, insert: (place, choice) => enclose(place, power, termOf(choice), sign) };
  }
  const at = random.below(factors.length);
  const insert: Opening['insert'] = (place, choice) => {
    const old = place.factors[at];
    place.factors[at] = factorOf(
      'sum',
      [bare(place, fixed(1), { ...old, power: fixed(1) }), termOf(choice)],
      old.power,
    );
  };
  return { use: 'term', weights: factors[at].slope.slice(0, rows), insert };
}

/** Copies of a model, each with one more piece at the same place. */
export function grown(fitter: FormFitter, shelf: Shelf, model: Model, random: Random): Model[] {
  const loose = copyModel(model);
  const place = random.below(productsOf(loose.root).length + 1) % productsOf(loose.root).length;
  const [site, reach] = [productsOf(loose.root)[place], random.below(3)];
  relax(fitter, loose, (own) => reach === 2 || (reach === 1 && (own === site || own === loose.root)));
  const { root, residuals, slopes, loss } = fitter.linearise(loose);
  if (loss === Infinity) return [];
  const projector = new Projector(
    residuals,
    slopes.map(({ column }) => column),
    fitter.rows,
  );
  const { use, weights, insert } = openingAt(fitter, sitesOf(root)[place], random);
  return shelf.pick(use, weights, projector, CHOICES).map((choice) => {
    const child = copyModel(loose);
    insert(productsOf(child.root)[place], choice);
    return child;
  });
}

/** A copy with one blind change: a part less, another function, another power, or a function around a part. */
export function mutated(
  { evaluator, task, quickRows }: FormFitter,
  model: Model,
  random: Random,
  onlyShrinks = false,
): Model {
  const child = copyModel(model);
  const any = <Item>(items: readonly Item[]): Item => items[random.below(items.length)];
  evaluator.reset(quickRows);
  const sites = sitesOf(evaluator.forward(child.root));
  const site = any(sites);
  const own = site.product;
  const typical = (values: Float64Array): number => median(values.subarray(0, quickRows));
  const at = random.below(own.factors.length);
  const factor = own.factors[at];
  const kind = random.below(onlyShrinks ? 3 : 8);
  if (factor && kind === 0) {
    own.scale = free(own.scale.value * typical(site.factors[at].base) ** factor.power.value || own.scale.value);
    own.factors.splice(at, 1);
  } else if (factor && kind === 1 && factor.terms.length > 1) factor.terms.splice(random.below(factor.terms.length), 1);
  else if (factor && kind === 2) own.factors[at] = { ...factor, op: 'sum' };
  else if (factor && kind === 3) own.factors[at] = { ...factor, op: any([...task.functions, 'sum']) };
  else if (factor && kind === 4) factor.power = fixed(any([-2, -1, 1, 2, ...(task.hasRoots ? [0.5, -0.5] : [])]));
  else if (kind === 5 && task.functions.length > 0) {
    const size = any([1, typical(site.value.map(Math.abs)) * any([1, 3])]);
    const inner = { ...own, scale: free(own.scale.value / size) };
    Object.assign(own, bare(own, free(size), factorOf(any(task.functions), [inner])));
  } else {
    const used = [...own.powers.keys()].filter((j) => own.powers[j].value !== 0);
    const j = kind < 3 && used.length > 0 ? any(used) : random.below(own.powers.length);
    const power = kind < 3 ? 0 : Math.round(own.powers[j].value) + any([-1, 1]);
    own.scale = free(own.scale.value * (Math.abs(typical(evaluator.inputs[j])) || 1) ** (own.powers[j].value - power));
    own.powers[j] = fixed(power);
  }
  return child;
}

/**
 * Many approximations hold the right argument in the wrong function. This takes a product from within a form, and
 * makes the form, or the term that holds it, anew from one function of it.
 */
export function rebuilt(fitter: FormFitter, model: Model, random: Random): Model[] {
  const { evaluator, quickRows, task } = fitter;
  const places = productsOf(model.root).flatMap((own, at) => (own.factors.length > 0 ? [at] : []));
  const place = random.below(2) === 0 ? 0 : (places[random.below(places.length)] ?? 0);
  const site = productsOf(model.root)[place];
  const inner = productsOf(site)
    .slice(1)
    .filter((own) => !isNumber(own));
  if (inner.length === 0) return [];
  const part = copyProduct(inner[random.below(inner.length)]);
  const sizes = part.powers.map(({ value }) => Math.abs(value));
  const unit =
    Math.min(...sizes.filter((size) => size > 0.3 * Math.max(...sizes))) *
    (random.below(2) || part.factors.length > 0 ? 1 : -1);
  part.powers = part.powers.map(({ value }) => fixed(Math.round(value / (Number.isFinite(unit) ? unit : 1)) + 0));
  part.scale = fixed(1);
  const sizeAt = (own: Product): Float64Array => {
    evaluator.reset(quickRows);
    return sorted(evaluator.forward(own).value.subarray(0, quickRows).map(Math.abs));
  };
  const [spread, level] = [sizeAt(part), quantile(sizeAt(site), 0.5)];
  const at = (scale: number): Product => ({ ...copyProduct(part), scale: free(scale) });
  const of = (op: FormOp, scale: number): Product => bare(part, fixed(1), factorOf(op, [at(scale)]));
  const sum = (...terms: Product[]): Product => bare(part, fixed(1), factorOf('sum', terms));
  const [typical, small] = [random.decades(-0.7, 0.2) / quantile(spread, 0.5), 0.9 / spread[quickRows - 1]];
  const shapes = [
    ...task.functions.map((op) => of(op, op === 'asin' ? small : op === 'log' ? 1 : typical)),
    ...[-1, 1].flatMap((sign) => [
      sum(bare(part, fixed(sign)), of('exp', typical)),
      sum(bare(part, fixed(1)), at(sign * small)),
      sum(bare(part, fixed(1)), of('exp', sign * 2 * typical)),
    ]),
    sum(of('exp', typical), of('exp', -typical)),
  ];
  evaluator.reset(quickRows);
  const old = evaluator.forward(site).value.slice(0, quickRows);
  return random
    .shuffled(shapes)
    .slice(0, 4)
    .map((shape) => {
      const root = multiply(bare(part, fixed(1)), raise(shape, fixed(random.below(3) === 0 ? -1 : 1)));
      root.powers = site.powers.map(({ value }, j) => (evaluator.positive[j] ? free(0) : fixed(value)));
      evaluator.reset(quickRows);
      const sign =
        Math.sign(
          evaluator
            .forward(root)
            .value.subarray(0, quickRows)
            .reduce((sum, value, i) => sum + Math.sign(value * old[i]), 0),
        ) || 1;
      root.scale = free((sign * level) / quantile(sizeAt(root), 0.5));
      const child = copyModel(model);
      Object.assign(productsOf(child.root)[place], root);
      return child;
    });
}
