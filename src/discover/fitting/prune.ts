// Fixes free numbers at plain values where that costs little: an exponent at a whole number or a half, a scale at 0 or
// ±1. The cost of each, with the others fitted again, comes from the covariance, as in Hassibi and Stork's optimal
// brain surgeon (NIPS 1992).

import type { NormalEquations } from '../../numerics/least-squares/normal-equations.js';
import { cholesky, inverseColumn, triangle } from '../../numerics/linear/cholesky.js';
import { canonicalise } from '../form/canonical.js';
import { copyForm, type Form, fixed, free, type Scalar } from '../form/form.js';
import type { Slope } from '../form/values.js';
import { type Fitted, type FormFitter, type Linearised, valuesOf } from './fitter.js';

/** One free number, fixed at a plain value. */
interface Snap {
  /** Its place among the slopes. */
  readonly at: number;
  readonly value: number;
  /** The move of all free numbers, and the expected loss, after this snap and those before it. */
  readonly step: Float64Array;
  readonly loss: number;
}

interface PlainValue {
  readonly value: number;
  readonly worth: number;
}

/** A snap may cost so many times the tolerance. The more it shortens the form, the more it is worth. */
const WORTH = { dropsTerm: 2, dropsPower: 1.5, wholePower: 1, unitScale: 0.7, halfPower: 0.5 };
/** Few laws have a larger power that is a half. */
const LARGEST_HALF_POWER = 4;
/** Each round takes a Jacobian, and few forms need more than two. */
const MOST_ROUNDS = 8;
const REFIT_STEPS = 8;
/** Added to the scaled diagonal, so that numbers which are tied still have a covariance. */
const RIDGE = 1e-11;
/** Of a number that has no effect, so that any snap of it is free. */
const UNLIMITED_VARIANCE = 1e30;
const LEAST_VARIANCE = 1e-300;
/** Where several snaps cost nothing, this lets the nearest go first, since the linear model holds best there. */
const DISTANCE_PRICE = 1e-3;
/** Where a whole plan fails, its first half is tried. From this length down, only its first snap is. */
const SHORT_PLAN = 3;
/** An exponent this near to a half is rounded to it, and any other to a whole number. */
const HALF_REACH = 0.12;

function plainExponents(exponent: number, hasRoots: boolean): PlainValue[] {
  const values = [
    { value: 0, worth: WORTH.dropsPower },
    { value: Math.round(exponent) || Math.sign(exponent), worth: WORTH.wholePower },
  ];
  if (hasRoots && Math.abs(exponent) < LARGEST_HALF_POWER)
    values.push({ value: Math.floor(exponent) + 0.5, worth: WORTH.halfPower });
  return values;
}

/** Where a number that now has `value` could be fixed. */
function plainValues({ scalar, product }: Slope, value: number, form: Form, hasRoots: boolean): PlainValue[] {
  if (form.outer.includes(scalar)) return [];
  if (scalar !== product?.scale) return plainExponents(value, hasRoots);
  const values = product === form.root ? [] : [{ value: 0, worth: WORTH.dropsTerm }];
  // Beside a free exponent, a scale of 1 would depend on the inputs' units.
  const isNearUnit = Math.abs(Math.log(Math.abs(value))) < 1 && !product.powers.some(({ isFree }) => isFree);
  if (isNearUnit) values.push({ value: Math.sign(value), worth: WORTH.unitScale });
  return values;
}

/** The columns of (JᵀJ)⁻¹, or none where it cannot be had. */
function covarianceOf({ n, hessian, curvatures }: NormalEquations): Float64Array[] {
  const scales = curvatures
    .slice(0, n)
    .map((curvature) => (curvature > 0 && curvature < Infinity ? curvature ** -0.5 : 0));
  const factors = new Float64Array(triangle(n));
  for (let j = 0; j < n; j++) {
    for (let k = 0; k < j; k++) factors[triangle(j) + k] = hessian[triangle(j) + k] * scales[j] * scales[k] || 0;
    factors[triangle(j) + j] = 1 + RIDGE;
  }
  if (!(cholesky(factors, n) > 0)) return [];
  return Array.from(scales, (scale, j) => {
    const column = new Float64Array(n);
    if (scale === 0) return column.fill(UNLIMITED_VARIANCE, j, j + 1);
    inverseColumn(factors, j, column);
    return column.map((entry, k) => entry * scale * scales[k]);
  });
}

/** The cheapest snap, then the cheapest given that one, and so on, all from one linear model. */
function planSnaps(
  fitter: FormFitter,
  form: Form,
  linear: Linearised,
  tolerance: number,
  refused: ReadonlySet<Scalar>,
): Snap[] {
  const { slopes } = linear;
  const covariance = covarianceOf(fitter.normalEquations(linear));
  const stillFree = new Set([...covariance.keys()].filter((j) => !refused.has(slopes[j].scalar)));
  const plan: Snap[] = [];
  let step = new Float64Array(slopes.length);
  let { loss } = linear;
  for (;;) {
    const allowance = tolerance * loss + fitter.floor;
    let cheapest = { at: -1, value: 0, rise: 0, price: allowance };
    for (const at of stillFree) {
      const current = slopes[at].scalar.value + step[at];
      for (const { value, worth } of plainValues(slopes[at], current, form, fitter.task.hasRoots)) {
        const rise = (value - current) ** 2 / Math.max(covariance[at][at], LEAST_VARIANCE) / fitter.rows;
        const price = (rise + DISTANCE_PRICE * allowance * Math.min(1, Math.abs(value - current))) / worth;
        if (price < cheapest.price) cheapest = { at, value, rise, price };
      }
    }
    const { at, value, rise } = cheapest;
    if (at < 0) return plan;

    const { scalar, product } = slopes[at];
    const pivot = covariance[at].slice();
    const distance = value - scalar.value - step[at];
    step = step.map((move, k) => move + (pivot[k] / pivot[at]) * distance);
    for (const k of stillFree) {
      for (let i = 0; i < pivot.length; i++) covariance[k][i] -= (pivot[k] * pivot[i]) / pivot[at];
    }
    stillFree.delete(at);
    loss += rise;
    plan.push({ at, value, step, loss });
    // The other numbers of a dropped term mean nothing any more.
    if (product?.scale === scalar && value === 0) return plan;
  }
}

/** A copy of the form after these snaps. */
function snapped(fitter: FormFitter, form: Form, slopes: readonly Slope[], snaps: readonly Snap[]): Form {
  const before = valuesOf(slopes);
  fitter.move(form, slopes, before, snaps[snaps.length - 1].step);
  for (const { at, value } of snaps) Object.assign(slopes[at].scalar, fixed(value));
  const copy = copyForm(form);
  for (const [j, { scalar }] of slopes.entries()) Object.assign(scalar, free(before[j]));
  canonicalise(copy.root, fitter.evaluator.positive);
  return copy;
}

/** The form after as much of the plan as a real fit bears out. */
function tryPlan(
  fitter: FormFitter,
  { form, loss }: Fitted,
  slopes: readonly Slope[],
  plan: readonly Snap[],
  tolerance: number,
): Fitted | undefined {
  const allowed = Math.max(plan[plan.length - 1].loss, loss * (1 + tolerance)) * (1 + tolerance / 2) + fitter.floor;
  const trial = fitter.fitted(snapped(fitter, form, slopes, plan), REFIT_STEPS, allowed);
  if (trial.loss <= allowed) return trial;
  if (plan.length === 1) return undefined;
  const shorter = plan.length > SHORT_PLAN ? plan.length >> 1 : 1;
  return tryPlan(fitter, { form, loss }, slopes, plan.slice(0, shorter), tolerance);
}

/** Each snap may raise the loss by the share `tolerance`. The form that it is given stays as it is. */
export function pruned(fitter: FormFitter, start: Fitted, tolerance: number): Fitted {
  let current = start;
  const refused = new Set<Scalar>();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const linear = fitter.linearise(current.form);
    const plan = planSnaps(fitter, current.form, linear, tolerance, refused);
    if (plan.length === 0) break;
    const shorter = tryPlan(fitter, current, linear.slopes, plan, tolerance);
    if (shorter) current = shorter;
    else refused.add(linear.slopes[plan[0].at].scalar);
  }
  return current;
}

function nearestPlainExponent(exponent: number, hasRoots: boolean): number {
  const isNearHalf = Math.abs(Math.abs(exponent % 1) - 0.5) < HALF_REACH;
  return hasRoots && isNearHalf ? Math.round(2 * exponent) / 2 : Math.round(exponent);
}

/** Every exponent at its nearest plain value, whatever that costs. Near the true form, it lands on it. */
export function withRoundedExponents(fitter: FormFitter, start: Form): Fitted | undefined {
  const form = copyForm(start);
  const { slopes } = fitter.linearise(form);
  const isExponent = ({ scalar, product }: Slope): boolean => scalar !== product?.scale && !form.outer.includes(scalar);
  if (!slopes.some(isExponent)) return undefined;
  const nearest = ({ scalar }: Slope): number => nearestPlainExponent(scalar.value, fitter.task.hasRoots);
  const step = Float64Array.from(slopes, (slope) => (isExponent(slope) ? nearest(slope) - slope.scalar.value : 0));
  fitter.move(form, slopes, valuesOf(slopes), step);
  for (const slope of slopes.filter(isExponent)) Object.assign(slope.scalar, fixed(nearest(slope)));
  canonicalise(form.root, fitter.evaluator.positive);
  return fitter.fitted(form, REFIT_STEPS);
}
