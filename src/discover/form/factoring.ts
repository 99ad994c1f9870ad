// Moves what all terms of a sum share into the product around it: powers of inputs, whole factors, and a number.

import { FREE_NUMBER_COST, powerSize } from './complexity.js';
import {
  type Factor,
  fixed,
  isFixedAt,
  isFixedWhole,
  isNumber,
  isUnit,
  negated,
  type Product,
  plus,
  type Scalar,
  times,
} from './form.js';
import { baseKey, byValue } from './keys.js';

/** An input's name, and the sign that joins it to the rest. */
const INPUT_COST = 2;
/** Too little to outweigh a symbol. It only prefers x·(1 + y) to shapes that divide. */
const DIVISION_COST = 0.1;
/** Costs that differ by less are equal but for rounding, and the first of them is kept. */
const COST_ROUNDING = 0.01;

function exponentCost(exponent: Scalar): number {
  if (isFixedAt(exponent, 0)) return 0;
  const division = exponent.value < 0 ? DIVISION_COST : 0;
  return INPUT_COST + powerSize(exponent) + division + (exponent.isFree ? FREE_NUMBER_COST : 0);
}

/** Takes out of the sum whichever power of one input leaves the shortest form. */
function factorOutInput(parent: Product, { terms, power }: Factor, input: number, isPositive: boolean): void {
  const outside = parent.powers[input];
  const inside = terms.map(({ powers }) => powers[input]);
  /** The exponent outside, then each term's, once x^shift has been taken out. */
  const exponentsAfter = (shift: Scalar): Scalar[] => [
    plus(outside, times(shift, power)),
    ...inside.map((exponent) => (exponent === shift ? fixed(0) : plus(exponent, negated(shift)))),
  ];
  const totalCost = (exponents: Scalar[]): number =>
    exponents.reduce((sum, exponent) => sum + exponentCost(exponent), 0);
  const movingAllIn = times(outside, { ...power, value: -1 / power.value });

  let best = exponentsAfter(fixed(0));
  for (const shift of [...inside, movingAllIn]) {
    if (isFixedAt(shift, 0)) continue;
    const exponents = exponentsAfter(shift);
    // An input that may be 0 or negative must get no root and no pole.
    const isSafe =
      isPositive || (isFixedWhole(power) && isFixedWhole(shift) && exponents.every(({ value }) => value >= 0));
    if (isSafe && totalCost(exponents) < totalCost(best) - COST_ROUNDING) best = exponents;
  }
  parent.powers[input] = best[0];
  for (const [index, term] of terms.entries()) term.powers[input] = best[index + 1];
}

function factorOutSharedFactors(parent: Product, { terms, power }: Factor): void {
  for (const shared of [...terms[0].factors]) {
    const isSame = (factor: Factor): boolean =>
      factor.power.value === shared.power.value && baseKey(factor, byValue) === baseKey(shared, byValue);
    const places = terms.map(({ factors }) => factors.findIndex(isSame));
    if (places.includes(-1)) continue;
    for (const [index, term] of terms.entries()) term.factors.splice(places[index], 1);
    parent.factors.push({ ...shared, power: times(shared.power, power) });
  }
}

/** Leaves one term with a scale of ±1, since the data could not tell its scale from the parent's. */
function factorOutScale(parent: Product, { terms, power }: Factor): void {
  if (terms.some(({ scale }) => isUnit(scale))) return;
  const pivot = terms.find(isNumber) ?? terms[0];
  const inverse = { value: 1 / Math.abs(pivot.scale.value), isFree: pivot.scale.isFree };
  for (const term of terms) {
    term.scale = term === pivot ? fixed(Math.sign(term.scale.value)) : times(term.scale, inverse);
  }
  const takenOut = { value: inverse.value ** -power.value, isFree: inverse.isFree || !isFixedWhole(power) };
  parent.scale = times(parent.scale, takenOut);
}

/** In place. `sum` is a factor of `parent`, and `positive` tells which inputs are above 0 on every row. */
export function factorOut(parent: Product, sum: Factor, positive: readonly boolean[]): void {
  for (const input of parent.powers.keys()) factorOutInput(parent, sum, input, positive[input]);
  if (isFixedWhole(sum.power)) factorOutSharedFactors(parent, sum);
  factorOutScale(parent, sum);
}
