// A guess at a parameter from its range alone, without a look at the formula or the rows.
import type { Scale } from '../../model/parameters.js';
import type { Random } from '../../numerics/sampling/random.js';

/** Most parameters of most models are positive. */
const POSITIVE_CHANCE = 0.75;
/** In a finite range, a guess is uniform with this chance, and otherwise falls in one of so many decades below its end. */
const UNIFORM_CHANCE = 0.6;
const DECADES_BELOW_END = 6;

function inFiniteRange(lower: number, upper: number, sign: number, random: Random): number {
  const small = sign * Math.max(-lower, upper) * random.decades(-DECADES_BELOW_END, 0);
  const isUniform = small < lower || small > upper || random.chance(UNIFORM_CHANCE);
  return isUniform ? lower + (upper - lower) * random.uniform() : small;
}

/** A value on the wrong side of the one bound becomes a distance from it. */
function inOpenRange(lower: number, upper: number, value: number): number {
  if (value < lower) return lower + Math.abs(value);
  return value > upper ? upper - Math.abs(value) : value;
}

/** Where the range is open, the guess is within `reach` decades of 1. */
export function blindGuess(lower: number, upper: number, scale: Scale, reach: number, random: Random): number {
  const size = random.decades(-reach, reach);
  const sign = random.sign(POSITIVE_CHANCE);
  const isBounded = upper - lower < Infinity;
  if (isBounded && scale === 'log') return lower * (upper / lower) ** random.uniform();
  const value = isBounded ? inFiniteRange(lower, upper, sign, random) : inOpenRange(lower, upper, sign * size);
  // Adding 0 turns −0 into 0.
  return scale === 'int' ? Math.round(value) + 0 : value;
}
