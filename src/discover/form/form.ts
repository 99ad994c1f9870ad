// A form is the shape in which formulas are searched: a product of a number, powers of the inputs, and powers of sums
// or of functions of sums. Each term of a sum is such a product again. Exponents are numbers that least squares can
// fit, so one form stands for many formulas.

import type { FORM_FUNCTIONS } from '../../options/choices.js';

export type FormFunction = (typeof FORM_FUNCTIONS)[number];
/** What a factor does with the sum of its terms. `sum` leaves it as it is. */
export type FormOp = FormFunction | 'sum';

/** How a constant such as 1/(4π) is written: its factors above the line, and those below. */
export interface Spelling {
  readonly numerator: readonly string[];
  readonly denominator: readonly string[];
}

/** A number in a form. A free one is fitted, and a fixed one is part of the form's shape. */
export interface Scalar {
  value: number;
  isFree: boolean;
  spelling?: Spelling;
}

export interface Product {
  scale: Scalar;
  /** One for each input. */
  powers: Scalar[];
  factors: Factor[];
}

export interface Factor {
  op: FormOp;
  terms: Product[];
  power: Scalar;
}

export interface Form {
  root: Product;
  /** The parameters of the formula around the hole, which are fitted along with the form's own numbers. */
  outer: Scalar[];
}

export const fixed = (value: number): Scalar => ({ value, isFree: false });
export const free = (value: number): Scalar => ({ value, isFree: true });

export const isFixedAt = ({ value, isFree }: Scalar, wanted: number): boolean => !isFree && value === wanted;
export const isFixedWhole = ({ value, isFree }: Scalar): boolean => !isFree && Number.isInteger(value);
/** Fixed at 1 or −1. */
export const isUnit = ({ value, isFree }: Scalar): boolean => !isFree && Math.abs(value) === 1;

export function times(a: Scalar, b: Scalar): Scalar {
  if (isFixedAt(a, 0) || isFixedAt(b, 0)) return fixed(0);
  return { value: a.value * b.value, isFree: a.isFree || b.isFree };
}

export const plus = (a: Scalar, b: Scalar): Scalar => ({ value: a.value + b.value, isFree: a.isFree || b.isFree });
export const negated = (scalar: Scalar): Scalar => times(scalar, fixed(-1));

export const factorOf = (op: FormOp, terms: Product[], power = fixed(1)): Factor => ({ op, terms, power });

/** A number times fixed powers of the inputs. */
export const monomial = (scale: Scalar, powers: readonly number[]): Product => ({
  scale,
  powers: powers.map(fixed),
  factors: [],
});

export const numberProduct = (scale: Scalar, inputCount: number): Product =>
  monomial(scale, new Array<number>(inputCount).fill(0));

/** A number times factors, for as many inputs as `like` has. */
export const productLike = (like: Product, scale: Scalar, ...factors: Factor[]): Product => ({
  ...numberProduct(scale, like.powers.length),
  factors,
});

/** op(the sum of the terms) to a fixed power, as a product by itself. */
export const applied = (op: FormOp, terms: Product[], power = 1): Product =>
  productLike(terms[0], fixed(1), factorOf(op, terms, fixed(power)));

export const hasNoInputPowers = ({ powers }: Product): boolean => powers.every((power) => isFixedAt(power, 0));

export const isNumber = (product: Product): boolean => product.factors.length === 0 && hasNoInputPowers(product);

/** A number times one sum, which may as well be written as several terms. */
export function isScaledSum(product: Product): boolean {
  const { factors } = product;
  return factors.length === 1 && factors[0].op === 'sum' && isFixedAt(factors[0].power, 1) && hasNoInputPowers(product);
}

/** Whether a free number can be multiplied into these terms without making more free numbers than there were. */
export const canAbsorbScale = (terms: readonly Product[]): boolean =>
  terms.filter(({ scale }) => !scale.isFree).length <= 1;

/** The terms of a scaled sum, each times the number in front of it. */
export const distributedTerms = ({ scale, factors }: Product): Product[] =>
  factors[0].terms.map((term) => ({ ...term, scale: times(term.scale, scale) }));

const copyScalar = ({ value, isFree, spelling }: Scalar): Scalar =>
  spelling ? { value, isFree, spelling } : { value, isFree };

const copyFactor = ({ op, terms, power }: Factor): Factor => ({
  op,
  terms: terms.map(copyProduct),
  power: copyScalar(power),
});

export const copyProduct = ({ scale, powers, factors }: Product): Product => ({
  scale: copyScalar(scale),
  powers: powers.map(copyScalar),
  factors: factors.map(copyFactor),
});

export const copyForm = ({ root, outer }: Form): Form => ({ root: copyProduct(root), outer: outer.map(copyScalar) });

/** A copy with another number in front. */
export const withScale = (product: Product, scale: Scalar): Product => ({ ...copyProduct(product), scale });

/** Every product, the root first. A place in this list names the same product in any copy of the form. */
export function productsOf(root: Product, products: Product[] = []): Product[] {
  products.push(root);
  for (const { terms } of root.factors) {
    for (const term of terms) productsOf(term, products);
  }
  return products;
}

export const exponentsOf = (root: Product): Scalar[] =>
  productsOf(root).flatMap(({ powers, factors }) => [...powers, ...factors.map(({ power }) => power)]);

/** In place. The power must be whole, unless the product is positive. */
export function raise(product: Product, power: Scalar): Product {
  const { scale } = product;
  if (!isFixedAt(scale, 1)) {
    product.scale = { value: scale.value ** power.value, isFree: scale.isFree || !isFixedWhole(power) };
  }
  product.powers = product.powers.map((exponent) => times(exponent, power));
  for (const factor of product.factors) factor.power = times(factor.power, power);
  return product;
}

/** In place. */
export function multiply(product: Product, other: Product): Product {
  product.scale = times(product.scale, other.scale);
  product.powers = product.powers.map((power, input) => plus(power, other.powers[input]));
  product.factors.push(...other.factors);
  return product;
}
