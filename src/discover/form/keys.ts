// Text by which forms and their parts are told apart and sorted.

import type { Factor, Product, Scalar } from './form.js';

type ScalarKey = (scalar: Scalar) => string;

/** All free numbers are alike. */
const byShape: ScalarKey = ({ value, isFree }) => (isFree ? '?' : String(value));
/** Free numbers are alike only if they are equal. */
export const byValue: ScalarKey = ({ value }) => String(value);

/** A factor without its power. */
export function baseKey({ op, terms }: Factor, scalarKey = byShape): string {
  return `${op}(${terms.map((term) => keyOf(term, scalarKey))})`;
}

/** A product without its scale. */
export function termKey({ powers, factors }: Product, scalarKey = byShape): string {
  const factorKeys = factors.map((factor) => baseKey(factor, scalarKey) + scalarKey(factor.power));
  return `${powers.map(scalarKey).join(' ')}${factorKeys}`;
}

/** By default, the same for forms that differ only in the values of their free numbers. */
export function keyOf(product: Product, scalarKey = byShape): string {
  return `${scalarKey(product.scale)}*${termKey(product, scalarKey)}`;
}
