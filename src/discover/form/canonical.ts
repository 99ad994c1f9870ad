// Brings a form into its canonical shape without changing its value: like terms and like factors are merged, constants
// are folded, what the terms of a sum share is taken out, and the parts are sorted. Equal forms then have equal keys.

import { factorOut } from './factoring.js';
import {
  canAbsorbScale,
  distributedTerms,
  type Factor,
  fixed,
  free,
  isFixedAt,
  isFixedWhole,
  isNumber,
  isScaledSum,
  isUnit,
  multiply,
  negated,
  type Product,
  plus,
  raise,
  type Scalar,
  times,
} from './form.js';
import { baseKey, byValue, termKey } from './keys.js';
import { opValue } from './values.js';

function sortedByKey<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  if (items.length < 2) return items;
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ item }) => item);
}

/** A sum within a sum is opened, unless that would make more free numbers. */
function flattened(term: Product): Product[] {
  const opens = isScaledSum(term) && (isUnit(term.scale) || canAbsorbScale(term.factors[0].terms));
  return opens ? distributedTerms(term) : [term];
}

/** Like terms are added up, and a number comes first. */
function canonicalTerms(terms: Product[], positive: readonly boolean[]): Product[] {
  const merged = new Map<string, Product>();
  for (const term of terms.flatMap((given) => flattened(canonicalise(given, positive)))) {
    const key = termKey(term, byValue);
    const like = merged.get(key);
    merged.set(key, like ? { ...like, scale: plus(like.scale, term.scale) } : term);
  }
  const nonZero = [...merged.values()].filter(({ scale }) => scale.value !== 0);
  return sortedByKey(nonZero, (term) => `${isNumber(term) ? 0 : 1}${termKey(term)}`);
}

/** A function of a number, and the number in exp(number + …), go into the parent's scale. */
function foldConstant(parent: Product, factor: Factor): void {
  const constant = factor.terms.find(isNumber);
  const folds = factor.terms.every(isNumber) || (factor.op === 'exp' && constant !== undefined);
  if (!folds) return;
  const value = opValue(factor.op, constant?.scale.value ?? 0) ** factor.power.value;
  parent.scale = times(parent.scale, free(value));
  factor.terms = factor.terms.filter((term) => term !== constant);
}

/** Whether (a·b)^p is a^p·b^p, which needs a whole power or positive parts. */
function powerDistributes({ scale, powers, factors }: Product, power: Scalar, positive: readonly boolean[]): boolean {
  if (isFixedWhole(power)) return true;
  return (
    scale.value > 0 &&
    powers.every((exponent, input) => positive[input] || isFixedAt(exponent, 0)) &&
    factors.every((factor) => factor.op === 'exp' || !isFixedWhole(factor.power))
  );
}

/** Uses the parity of a function or of a whole power to be rid of minus signs. */
function normaliseSign(parent: Product, { op, terms, power }: Factor): void {
  const isOdd = op !== 'exp' && op !== 'log' && op !== 'cos' && isFixedWhole(power);
  if (!isOdd && op !== 'cos') return;
  const isNegative = ({ scale }: Product): boolean => scale.value < 0;
  const passesSignOn = isOdd && power.value % 2 !== 0;
  const gains =
    op === 'sum'
      ? terms.every(isNegative) || (isNegative(parent) && passesSignOn && terms.some(isNegative))
      : isNegative(terms[terms.length - 1]);
  if (!gains) return;
  for (const term of terms) term.scale = negated(term.scale);
  if (passesSignOn) parent.scale = negated(parent.scale);
}

/** Returns whether the factor is still needed. Otherwise the parent has taken it in. */
function canonicaliseFactor(parent: Product, factor: Factor, positive: readonly boolean[]): boolean {
  const { op, power } = factor;
  if (power.value === 0) return false;
  factor.terms = canonicalTerms(factor.terms, positive);
  foldConstant(parent, factor);
  const { terms } = factor;
  if (terms.length === 0) return false;
  if (op === 'exp') {
    for (const term of terms) term.scale = times(term.scale, power);
    factor.power = fixed(1);
  }
  if (op === 'sum' && terms.length === 1 && powerDistributes(terms[0], power, positive)) {
    multiply(parent, raise(terms[0], power));
    return false;
  }
  if (op === 'sum' && terms.length > 1) factorOut(parent, factor, positive);
  normaliseSign(parent, factor);
  return true;
}

/** Two exponentials, or two powers of the same base. */
function mergedFactor(a: Factor, b: Factor): Factor {
  return a.op === 'exp' ? { ...a, terms: [...a.terms, ...b.terms] } : { ...a, power: plus(a.power, b.power) };
}

/** In place. `positive` tells which inputs are above 0 on every row. */
export function canonicalise(product: Product, positive: readonly boolean[]): Product {
  if (product.factors.length === 0) return product;
  const done = new Map<string, Factor>();
  // The product's own list is the queue, since work on one factor can add others to it.
  for (let factor = product.factors.shift(); factor; factor = product.factors.shift()) {
    if (!canonicaliseFactor(product, factor, positive)) continue;
    const key = factor.op === 'exp' ? 'exp' : baseKey(factor, byValue);
    const like = done.get(key);
    if (like) {
      done.delete(key);
      product.factors.push(mergedFactor(like, factor));
    } else {
      done.set(key, factor);
    }
  }
  product.factors = sortedByKey([...done.values()], (factor) => baseKey(factor));
  return product;
}
