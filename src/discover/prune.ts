// Fixes free numbers at plain values where that costs little: an exponent at a whole number or a half, a scale at 0 or ±1.
// The cost of each, with the others fitted again, comes from the covariance, as in Hassibi and Stork's optimal brain surgeon.

import type { NormalEquations } from '../numerics/least-squares/normal-equations.js';
import { cholesky, inverseColumn, triangle } from '../numerics/linear/cholesky.js';
import type { FormFitter, Linearised } from './fitter.js';
import type { Model, Num } from './form.js';
import { copyModel, fixed, free } from './form.js';
import type { Task } from './task.js';
import { tidy } from './tidy.js';
import type { Slope } from './values.js';

export interface Fitted {
  readonly model: Model;
  readonly loss: number;
}

interface Snap {
  readonly at: number;
  readonly value: number;
  /** The move of all free numbers, and the loss, after this snap and those before it. */
  readonly step: Float64Array;
  readonly loss: number;
}

const MOST_ROUNDS = 8;

/** Each with how much it is worth, beside the others. */
function plainValues(
  { num, product, input }: Slope,
  model: Model,
  { hasRoots }: Task,
): [value: number, worth: number][] {
  const { value } = num;
  if (model.outer.includes(num)) return [];
  if (!product || input !== undefined) {
    const halves: [number, number][] = hasRoots && Math.abs(value) < 4 ? [[Math.floor(value) + 0.5, 0.5]] : [];
    return [[0, 1.5], [Math.round(value) || Math.sign(value), 1], ...halves];
  }
  const one: [number, number][] =
    product.powers.some(({ isFree }) => isFree) || !(Math.abs(Math.log(Math.abs(value))) < 1)
      ? []
      : [[Math.sign(value), 0.7]];
  return product === model.root ? one : [[0, 2], ...one];
}

function inverseOf({ n, hessian, curvatures }: NormalEquations): Float64Array[] {
  const scales = curvatures
    .slice(0, n)
    .map((curvature) => (curvature > 0 && curvature < Infinity ? curvature ** -0.5 : 0));
  const factors = new Float64Array(triangle(n));
  for (let j = 0; j < n; j++) {
    for (let k = 0; k < j; k++) factors[triangle(j) + k] = hessian[triangle(j) + k] * scales[j] * scales[k] || 0;
    factors[triangle(j) + j] = 1 + 1e-11;
  }
  if (!(cholesky(factors, n) > 0)) return [];
  return Array.from(scales, (scale, j) => {
    const column = new Float64Array(n);
    inverseColumn(factors, j, column);
    return column.map((entry, k) => (scale === 0 ? Number(j === k) * 1e30 : entry * scale * scales[k]));
  });
}

function planOf(
  fitter: FormFitter,
  model: Model,
  linear: Linearised,
  tolerance: number,
  refused: ReadonlySet<Num>,
): Snap[] {
  const { slopes } = linear;
  const covariance = inverseOf(fitter.normal(linear));
  const open = new Set([...covariance.keys()].filter((j) => !refused.has(slopes[j].num)));
  const plan: Snap[] = [];
  let [step, { loss }] = [new Float64Array(slopes.length), linear];
  for (;;) {
    let best = { at: -1, value: 0, rise: 0, price: tolerance * loss + fitter.floor };
    for (const at of open) {
      const now = slopes[at].num.value + step[at];
      for (const [value, worth] of plainValues(
        { ...slopes[at], num: model.outer.includes(slopes[at].num) ? slopes[at].num : free(now) },
        model,
        fitter.task,
      )) {
        const rise = (value - now) ** 2 / Math.max(covariance[at][at], 1e-300) / fitter.rows;
        // Where several cost nothing, the nearest goes first, since the linear model holds best there.
        const price = (rise + 1e-3 * (tolerance * loss + fitter.floor) * Math.min(1, Math.abs(value - now))) / worth;
        if (price < best.price) best = { at, value, rise, price };
      }
    }
    const { at, value, rise } = best;
    if (at < 0) return plan;
    const pivot = covariance[at].slice();
    const distance = value - slopes[at].num.value - step[at];
    step = step.map((own, k) => own + (pivot[k] / pivot[at]) * distance);
    for (const k of open) for (let i = 0; i < pivot.length; i++) covariance[k][i] -= (pivot[k] * pivot[i]) / pivot[at];
    open.delete(at);
    loss += rise;
    plan.push({ at, value, step, loss });
    if (slopes[at].product?.scale === slopes[at].num && value === 0) return plan;
  }
}

/** Each snap may raise the loss by the share `tolerance`. The model that it is given stays as it is. */
export function pruned(fitter: FormFitter, start: Fitted, tolerance: number): Fitted {
  let current = start;
  const refused = new Set<Num>();
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { model, loss } = current;
    const linear = fitter.linearise(model);
    const { slopes } = linear;
    const from = slopes.map(({ num }) => num.value);
    const plan = planOf(fitter, model, linear, tolerance, refused);
    if (plan.length === 0) break;
    for (
      let count = plan.length;
      count > 0 && current.model === model;
      count = count > 3 ? count >> 1 : Number(count > 1)
    ) {
      fitter.move(model, slopes, from, plan[count - 1].step);
      for (const { at, value } of plan.slice(0, count)) Object.assign(slopes[at].num, fixed(value));
      const trial = copyModel(model);
      for (const [j, { num }] of slopes.entries()) Object.assign(num, free(from[j]));
      tidy(trial.root, fitter.evaluator.positive);
      const allowed = Math.max(plan[count - 1].loss, loss * (1 + tolerance)) * (1 + tolerance / 2) + fitter.floor;
      const reached = fitter.fit(trial, 8, allowed);
      if (reached <= allowed) current = { model: trial, loss: reached };
    }
    if (current.model === model) refused.add(slopes[plan[0].at].num);
  }
  return current;
}

/** Every exponent at its nearest plain value, whatever that costs. Near the true form, it lands on it. */
export function rounded(fitter: FormFitter, { model }: Fitted): Fitted | undefined {
  const trial = copyModel(model);
  const { slopes } = fitter.linearise(trial);
  const nearest = (value: number): number =>
    fitter.task.hasRoots && Math.abs(Math.abs(value % 1) - 0.5) < 0.12 ? Math.round(2 * value) / 2 : Math.round(value);
  const isExponent = ({ num, product }: Slope): boolean => num !== product?.scale && !trial.outer.includes(num);
  if (!slopes.some(isExponent)) return undefined;
  fitter.move(
    trial,
    slopes,
    slopes.map(({ num }) => num.value),
    Float64Array.from(slopes, (own) => (isExponent(own) ? nearest(own.num.value) - own.num.value : 0)),
  );
  for (const { num } of slopes.filter(isExponent)) Object.assign(num, fixed(nearest(num.value)));
  tidy(trial.root, fitter.evaluator.positive);
  return { model: trial, loss: fitter.fit(trial, 8) };
}
