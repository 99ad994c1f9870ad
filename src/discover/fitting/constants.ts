// Replaces a fitted number by a plain constant, such as 2, 1/2 or pi, where that fits as well.

import { freeCount } from '../form/complexity.js';
import {
  applied,
  canAbsorbScale,
  copyForm,
  distributedTerms,
  type Form,
  isScaledSum,
  productsOf,
  type Spelling,
} from '../form/form.js';
import type { Fitted, FormFitter } from './fitter.js';

interface Constant {
  readonly value: number;
  readonly spelling: Spelling;
  /** How far a fitted number may lie from it, as a share. A plainer one reaches further: any number is near some fraction. */
  readonly reach: number;
}

/** What a fraction may multiply or divide. `rarity` counts like the product of the fraction's two numbers. */
const SYMBOLS = [
  { text: '', size: 1, rarity: 0 },
  { text: 'pi', size: Math.PI, rarity: 2 },
  { text: 'pi^2', size: Math.PI ** 2, rarity: 12 },
  { text: 'sqrt(2)', size: Math.SQRT2, rarity: 12 },
  { text: 'sqrt(pi)', size: Math.sqrt(Math.PI), rarity: 16 },
  { text: 'sqrt(2*pi)', size: Math.sqrt(2 * Math.PI), rarity: 12 },
  { text: 'sqrt(3)', size: Math.sqrt(3), rarity: 16 },
];
/** Neither number of a fraction is above the first, and one of them is no more than the second. */
const LARGEST_WHOLE = 32;
const LARGEST_PARTNER = 5;
/** More takes constants for numbers that are only near them, and less misses them in noisy data. */
const REACH_SCALE = 0.4;
/** The reach of 4, 1/4, pi and 2*pi. A constant that is rarer must be told apart from the numbers beside it. */
const COMMON_REACH = 0.01;
/** Those numbers lie this share of its reach away. */
const NEIGHBOUR_SHARE = 1 / 4;
/** With more fitted numbers a formula is an approximation, and trying each would take seconds. */
const MOST_FREE = 8;
const MOST_TRIED = 4;
const FIRST_FIT_STEPS = 30;
const REFIT_STEPS = 10;
/** A constant may lie two standard errors off, which raises χ² by this. On few rows, that is capped at a share of the loss. */
const ALLOWED_CHI_SQUARE = 4;
const MOST_ALLOWED_RISE = 0.25;

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));
const asFactors = (whole: number): string[] => (whole > 1 ? [String(whole)] : []);

function* constantsOf(
  top: number,
  bottom: number,
  { text, size, rarity }: (typeof SYMBOLS)[number],
): Generator<Constant> {
  const reach = REACH_SCALE / (top * bottom + rarity + 2) ** 2;
  const symbol = text ? [text] : [];
  const numerator = asFactors(top);
  const denominator = asFactors(bottom);
  yield { value: (top / bottom) * size, spelling: { numerator: [...numerator, ...symbol], denominator }, reach };
  if (text) yield { value: top / bottom / size, spelling: { numerator, denominator: [...denominator, text] }, reach };
}

/** The plainest first. */
function listConstants(): Constant[] {
  const all: Constant[] = [];
  for (const symbol of SYMBOLS) {
    for (let top = 1; top <= LARGEST_WHOLE; top++) {
      for (let bottom = 1; bottom <= LARGEST_WHOLE; bottom++) {
        const isPlain = commonDivisor(top, bottom) === 1 && Math.min(top, bottom) <= LARGEST_PARTNER;
        if (isPlain) all.push(...constantsOf(top, bottom, symbol));
      }
    }
  }
  return all.sort((a, b) => b.reach - a.reach);
}

let constants: Constant[] | undefined;

function constantsNear(size: number): Constant[] {
  constants ??= listConstants();
  return constants.filter(({ value, reach }) => Math.abs(size / value - 1) < reach).slice(0, MOST_TRIED);
}

/** The sum that a number multiplies, written out, so that its terms can take constants of their own. */
function opened({ root, outer }: Form): Form {
  const opens = isScaledSum(root) && root.scale.isFree && canAbsorbScale(root.factors[0].terms);
  return { outer, root: opens ? applied('sum', distributedTerms(root)) : root };
}

/** The form with a constant as the scale of product number `at`, if one keeps the loss within `allowed`. */
function withConstantAt(fitter: FormFitter, form: Form, at: number, allowed: number): Fitted | undefined {
  const { value: fitted, isFree } = productsOf(form.root)[at].scale;
  if (!isFree) return undefined;
  const fixedAt = (size: number, spelling?: Spelling): Fitted => {
    const trial = copyForm(form);
    productsOf(trial.root)[at].scale = { value: Math.sign(fitted) * size, isFree: false, spelling };
    return fitter.fitted(trial, REFIT_STEPS, allowed);
  };
  for (const { value, spelling, reach } of constantsNear(Math.abs(fitted))) {
    const trial = fixedAt(value, spelling);
    if (trial.loss > allowed) continue;
    const neighbourFails = (side: number): boolean =>
      fixedAt(value * (1 + side * reach * NEIGHBOUR_SHARE)).loss > allowed;
    if (reach >= COMMON_REACH || (neighbourFails(-1) && neighbourFails(1))) return trial;
  }
  return undefined;
}

export function withPlainConstants(fitter: FormFitter, start: Form): Fitted {
  let current = fitter.fitted(opened(copyForm(start)), FIRST_FIT_STEPS);
  if (freeCount(current.form.root) > MOST_FREE) return current;
  const allowed = current.loss * (1 + Math.min(MOST_ALLOWED_RISE, ALLOWED_CHI_SQUARE / fitter.rows)) + fitter.floor;
  for (let at = productsOf(current.form.root).length - 1; at >= 0; at--) {
    current = withConstantAt(fitter, current.form, at, allowed) ?? current;
  }
  return current;
}
