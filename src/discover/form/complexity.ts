// How much a form says: the search trades this against its loss.

import { type Factor, isFixedAt, isUnit, type Product, type Scalar } from './form.js';

/** What a fitted number costs beyond its symbol. More favours forms with few constants over short ones. */
export const FREE_NUMBER_COST = 2;

/** The symbols that an exponent adds: none for ±1, `sqrt` for a half, and otherwise `^` and a number. */
export function powerSize(power: Scalar): number {
  if (isUnit(power)) return 0;
  return !power.isFree && Math.abs(power.value) === 0.5 ? 1 : 2;
}

function factorSize({ op, terms, power }: Factor): number {
  let size = powerSize(power) + (op === 'sum' ? 0 : 1);
  for (const term of terms) size += sizeOf(term);
  const additions = terms.length - 1;
  return size + additions;
}

/** About how many numbers, names and operations it takes to write. */
export function sizeOf({ scale, powers, factors }: Product): number {
  let size = 0;
  let parts = 0;
  let hasNumerator = false;
  for (const power of powers) {
    if (isFixedAt(power, 0)) continue;
    size += 1 + powerSize(power);
    parts++;
    hasNumerator ||= power.value > 0;
  }
  for (const factor of factors) {
    size += factorSize(factor);
    parts++;
    hasNumerator ||= factor.power.value > 0;
  }
  const isScaleWritten = !isUnit(scale) || !hasNumerator;
  if (isScaleWritten) {
    size++;
    parts++;
  }
  const multiplications = parts - 1;
  return size + multiplications;
}

export function freeCount({ scale, powers, factors }: Product): number {
  let count = Number(scale.isFree);
  for (const power of powers) count += Number(power.isFree);
  for (const { terms, power } of factors) {
    count += Number(power.isFree);
    for (const term of terms) count += freeCount(term);
  }
  return count;
}

export const costOf = (root: Product): number => sizeOf(root) + FREE_NUMBER_COST * freeCount(root);
