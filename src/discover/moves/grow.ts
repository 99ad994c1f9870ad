// The main move of the search: it adds the piece that best explains the residuals at one place in a form.

import type { Random } from '../../numerics/sampling/random.js';
import type { FormFitter } from '../fitting/fitter.js';
import {
  copyForm,
  type Form,
  factorOf,
  fixed,
  free,
  multiply,
  type Product,
  productLike,
  productsOf,
  raise,
} from '../form/form.js';
import { isPositive, keepsSign, type ProductValues, sitesOf } from '../form/values.js';
import { asFactor, type Choice, type Dictionary, type Use } from '../pieces/dictionary.js';
import { Projector } from '../pieces/projector.js';
import { drawByChances } from './chances.js';
import { relax } from './relax.js';

/** So many of the best pieces are each fitted. The screening is only linear, and often ranks the right one second. */
const CHOICES = 3;
/** A new term starts at this share of its coefficient, and the fit's first step moves everything together. */
const FIRST_SHARE = 0.02;

/** A way to put a piece into a form, and how the residuals feel it there. */
interface Opening {
  readonly use: Use;
  readonly weights: Float64Array;
  /** `place` is the product in a copy of the form. */
  insert(place: Product, choice: Choice): void;
}

type Open = (site: ProductValues, fitter: FormFitter, random: Random) => Opening;

const termOf = ({ piece, amount }: Choice, factor = 1): Product => ({
  ...piece,
  scale: free(FIRST_SHARE * amount * factor),
});

const slopeInLogarithm = ({ slope, value }: ProductValues, rows: number): Float64Array =>
  slope.slice(0, rows).map((entry, row) => entry * value[row]);

/** P becomes P·piece^p. */
const timesPower: Open = (site, { rows, evaluator }) => ({
  use: 'factor',
  weights: slopeInLogarithm(site, rows),
  insert: (place, { piece, amount }) => void multiply(place, asFactor(evaluator, piece, amount)),
});

/** P becomes P·(1 + c·piece)^p. */
const timesCorrection: Open = (site, { rows, task }, random) => {
  const power = random.pick(task.hasRoots ? [1, 1, -1, -0.5] : [1, 1, -1]);
  return {
    use: 'term',
    weights: slopeInLogarithm(site, rows),
    insert(place, choice) {
      place.factors.push(factorOf('sum', [productLike(place, fixed(1)), termOf(choice, 1 / power)], fixed(power)));
    },
  };
};

/** P becomes (P^(1/p) + c·piece)^p. */
function plusUnder(power: number, { slope, value }: ProductValues, rows: number): Opening {
  const sign = power === 1 ? 1 : Math.sign(value[0]);
  return {
    use: 'term',
    weights: slope.slice(0, rows).map((entry, row) => entry * (sign * power * Math.abs(value[row]) ** (1 - 1 / power))),
    insert(place, choice) {
      const old = raise({ ...place, scale: { ...place.scale, value: sign * place.scale.value } }, fixed(1 / power));
      Object.assign(place, productLike(place, fixed(sign), factorOf('sum', [old, termOf(choice)], fixed(power))));
    },
  };
}

const plusTerm: Open = (site, { rows }) => plusUnder(1, site, rows);

const plusUnderPower: Open = (site, { rows, task }, random) => {
  const { value, product, factors } = site;
  const takesAnyPower =
    keepsSign(value, rows) && value[0] * product.scale.value > 0 && factors.every(({ base }) => isPositive(base, rows));
  const power = takesAnyPower ? random.pick(task.hasRoots ? [-1, 0.5, 2, -0.5] : [-1]) : 1;
  return plusUnder(power, site, rows);
};

/** One factor F^p of P becomes (F + c·piece)^p. */
const plusInFactor: Open = ({ factors }, { rows }, random) => {
  const at = random.below(factors.length);
  return {
    use: 'term',
    weights: factors[at].slope.slice(0, rows),
    insert(place, choice) {
      const old = place.factors[at];
      const base = productLike(place, fixed(1), { ...old, power: fixed(1) });
      place.factors[at] = factorOf('sum', [base, termOf(choice)], old.power);
    },
  };
};

const OPENINGS = { timesPower, timesCorrection, plusTerm, plusUnderPower, plusInFactor };
/** Roughly how often the laws of physics have each shape. */
const CHANCES = { timesPower: 3, timesCorrection: 3, plusTerm: 3, plusUnderPower: 1, plusInFactor: 2 };

/** The more numbers are free while a piece is picked, the less it has to repeat what they could do. */
const FREEDOMS = ['none', 'nearby', 'all'] as const;

/** Copies of a form, each with one more piece at the same place. */
export function grown(fitter: FormFitter, dictionary: Dictionary, form: Form, random: Random): Form[] {
  const relaxed = copyForm(form);
  const products = productsOf(relaxed.root);
  // The root has two chances.
  const place = random.below(products.length + 1) % products.length;
  const freedom = random.pick(FREEDOMS);
  const isNearby = (product: Product): boolean => product === products[place] || product === relaxed.root;
  relax(fitter, relaxed, (product) => freedom === 'all' || (freedom === 'nearby' && isNearby(product)));

  const { root, residuals, slopes, loss } = fitter.linearise(relaxed);
  if (loss === Infinity) return [];
  const projector = new Projector(
    residuals,
    slopes.map(({ column }) => column),
    fitter.rows,
  );
  const site = sitesOf(root)[place];
  const name = drawByChances(random, site.factors.length > 0 ? CHANCES : { ...CHANCES, plusInFactor: 0 });
  const { use, weights, insert } = OPENINGS[name](site, fitter, random);
  return dictionary.pick(use, weights, projector, CHOICES).map((choice) => {
    const child = copyForm(relaxed);
    insert(productsOf(child.root)[place], choice);
    return child;
  });
}
