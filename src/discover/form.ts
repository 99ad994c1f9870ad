// The shape in which formulas are searched: a product of a number, powers of the inputs, and powers of sums or of
// functions of sums. Exponents are numbers that least squares can fit, so one form stands for many formulas.
import type { FORM_FUNCTIONS } from '../options/choices.js';

export type FormOp = (typeof FORM_FUNCTIONS)[number] | 'sum';

export interface Num {
  value: number;
  isFree: boolean;
  /** How a constant such as 1/(4π) is written: the factors above the line, and those below. */
  spelling?: readonly [top: readonly string[], bottom: readonly string[]];
}

export interface Product {
  scale: Num;
  /** One for each input. */
  powers: Num[];
  factors: Factor[];
}

export interface Factor {
  op: FormOp;
  terms: Product[];
  power: Num;
}

/** A form, and the values of the parameters of the formula around its hole. */
export interface Model {
  root: Product;
  outer: Num[];
}

export const fixed = (value: number): Num => ({ value, isFree: false });
export const free = (value: number): Num => ({ value, isFree: true });
export const is = ({ value, isFree }: Num, wanted: number): boolean => !isFree && value === wanted;
export const times = (a: Num, b: Num): Num =>
  is(a, 0) || is(b, 0) ? fixed(0) : { value: a.value * b.value, isFree: a.isFree || b.isFree };
export const plus = (a: Num, b: Num): Num => ({ value: a.value + b.value, isFree: a.isFree || b.isFree });

export const product = (scale: Num, powers: readonly number[], ...factors: Factor[]): Product => ({
  scale,
  powers: powers.map(fixed),
  factors,
});
export const factorOf = (op: FormOp, terms: Product[], power = fixed(1)): Factor => ({ op, terms, power });

/** A product with no inputs of its own, for as many inputs as `like` has. */
export const bare = (like: Product, scale: Num, ...factors: Factor[]): Product => ({
  scale,
  powers: like.powers.map(() => fixed(0)),
  factors,
});

export const isNumber = ({ powers, factors }: Product): boolean =>
  factors.length === 0 && powers.every((power) => is(power, 0));

const copyNum = ({ value, isFree, spelling }: Num): Num => (spelling ? { value, isFree, spelling } : { value, isFree });
export const copyFactor = ({ op, terms, power }: Factor): Factor => ({
  op,
  terms: terms.map(copyProduct),
  power: copyNum(power),
});
export const copyProduct = ({ scale, powers, factors }: Product): Product => ({
  scale: copyNum(scale),
  powers: powers.map(copyNum),
  factors: factors.map(copyFactor),
});
export const copyModel = ({ root, outer }: Model): Model => ({ root: copyProduct(root), outer: outer.map(copyNum) });

/** Every product, the root first. */
export function productsOf(root: Product, all: Product[] = []): Product[] {
  all.push(root);
  for (const { terms } of root.factors) for (const term of terms) productsOf(term, all);
  return all;
}

export const numsOf = (root: Product): Num[] =>
  productsOf(root).flatMap(({ scale, powers, factors }) => [scale, ...powers, ...factors.map(({ power }) => power)]);

/** In place. The power must be whole, unless the product is positive. */
export function raise(own: Product, power: Num): Product {
  own.scale = is(own.scale, 1)
    ? own.scale
    : {
        value: own.scale.value ** power.value,
        isFree: own.scale.isFree || power.isFree || !Number.isInteger(power.value),
      };
  own.powers = own.powers.map((exponent) => times(exponent, power));
  for (const factor of own.factors) factor.power = times(factor.power, power);
  return own;
}

/** In place. */
export function multiply(own: Product, other: Product): Product {
  own.scale = times(own.scale, other.scale);
  own.powers = own.powers.map((power, j) => plus(power, other.powers[j]));
  own.factors.push(...other.factors);
  return own;
}

type Show = (num: Num) => string;
const asShape: Show = ({ value, isFree }) => (isFree ? '?' : String(value));
/** Two free numbers are never alike. */
export const asValue: Show = ({ value }) => String(value);

export const baseKey = ({ op, terms }: Factor, show = asShape): string =>
  `${op}(${terms.map((term) => keyOf(term, show))})`;
export const termKey = ({ powers, factors }: Product, show = asShape): string =>
  `${powers.map(show).join(' ')}${factors.map((factor) => `${baseKey(factor, show)}${show(factor.power)}`)}`;

/** The same for forms that differ only in their free numbers. */
export const keyOf = (own: Product, show = asShape): string => `${show(own.scale)}*${termKey(own, show)}`;

export function powerSize({ value, isFree }: Num): number {
  const size = Math.abs(value);
  return isFree ? 2 : size === 1 ? 0 : size === 0.5 ? 1 : 2;
}

/** About how many numbers, names and operations it takes to write. */
export function sizeOf({ scale, powers, factors }: Product): number {
  const parts = [
    ...powers.flatMap((power) => (is(power, 0) ? [] : [1 + powerSize(power)])),
    ...factors.map(
      ({ op, terms, power }) =>
        terms.reduce((sum, term) => sum + sizeOf(term) + 1, op === 'sum' ? -1 : 0) + powerSize(power),
    ),
  ];
  const hasTop = [...powers, ...factors.map(({ power }) => power)].some(({ value }) => value > 0);
  if (scale.isFree || Math.abs(scale.value) !== 1 || !hasTop) parts.push(1);
  return parts.reduce((sum, part) => sum + part + 1, -1);
}

export const freeCount = (root: Product): number => numsOf(root).filter(({ isFree }) => isFree).length;

/** A fitted number says more than a symbol does. */
export const costOf = (root: Product): number => sizeOf(root) + 2 * freeCount(root);
