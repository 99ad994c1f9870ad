// Moves a point onto constraints by Newton's steps of least length (Chootinan and Chen's gradient-based repair, 2006).

import type { Parameter } from '../../model/parameters.js';
import { clamp } from '../../numerics/clamp.js';
import { cholesky, solveCholesky, triangle } from '../../numerics/linear/cholesky.js';
import { addProducts, addScaled } from '../../numerics/linear/vectors.js';

/** Newton's method needs a handful where it converges. More only helps where walls stop one parameter after another. */
const MAX_STEPS = 40;
/** An inequality is met with this share of its tolerance to spare, so that rounding leaves it true. */
const SPARE = 0.01;
/** It keeps conditions that say the same thing from making the system singular. */
const RIDGE = 1e-13;

interface Conditions {
  readonly free: readonly Parameter[];
  readonly conditions: readonly { readonly relation: string }[];
  excesses(point: ArrayLike<number>): Float64Array;
  slopes(condition: number, point: ArrayLike<number>): Float64Array;
  tolerance(condition: number, point: ArrayLike<number>): number;
}

/** The length against which a parameter's step is measured. Whole numbers stay as they are. */
function reachOf({ lower, upper, scale }: Parameter, value: number): number {
  if (scale === 'int') return 0;
  if (scale === 'log') return Math.abs(value);
  return upper - lower < Infinity ? upper - lower : Math.max(1, Math.abs(value));
}

/** The shortest step whose products with the rows are `wanted`. */
function shortestStep(rows: readonly Float64Array[], wanted: readonly number[]): Float64Array | undefined {
  const m = rows.length;
  const products = new Float64Array(triangle(m));
  for (let j = 0; j < m; j++) {
    const row = triangle(j);
    for (let k = 0; k <= j; k++) products[row + k] = addProducts(0, rows[j], rows[k], rows[j].length);
    products[row + j] = products[row + j] * (1 + RIDGE) || 1;
  }
  if (!cholesky(products, m)) return undefined;
  const multipliers = Float64Array.from(wanted);
  solveCholesky(products, multipliers);
  const step = new Float64Array(rows[0].length);
  for (let j = 0; j < m; j++) addScaled(step, multipliers[j], rows[j]);
  return step.every(Number.isFinite) ? step : undefined;
}

/** With more rows than unknowns, no step may meet them all. This one misses least, with every row scaled to length 1. */
function nearestStep(rows: readonly Float64Array[], wanted: readonly number[]): Float64Array | undefined {
  const n = rows[0].length;
  const products = new Float64Array(triangle(n));
  const step = new Float64Array(n);
  for (const [k, row] of rows.entries()) {
    const weight = 1 / (addProducts(0, row, row, n) || 1);
    for (let j = 0; j < n; j++) {
      if (row[j] === 0) continue;
      const first = triangle(j);
      for (let d = 0; d <= j; d++) products[first + d] += weight * row[j] * row[d];
    }
    addScaled(step, weight * wanted[k], row);
  }
  for (let j = 0; j < n; j++) products[triangle(j) + j] += RIDGE * rows.length;
  if (!cholesky(products, n)) return undefined;
  solveCholesky(products, step);
  return step.every(Number.isFinite) ? step : undefined;
}

const isEquality = ({ conditions }: Conditions, k: number): boolean => conditions[k].relation === '=';

/** An inequality that was once broken is kept on its edge, unless there are more such edges than can meet in a point. */
function updateActive(problem: Conditions, active: Set<number>, isBroken: (k: number) => boolean): void {
  for (const k of problem.conditions.keys()) if (isBroken(k)) active.add(k);
  if (active.size <= problem.free.length) return;
  for (const k of active) if (!isEquality(problem, k) && !isBroken(k)) active.delete(k);
}

/** Newton's step onto the active conditions, in units of each parameter's reach. */
function newtonStep(
  problem: Conditions,
  active: readonly number[],
  point: readonly number[],
  excesses: Float64Array,
  reaches: readonly number[],
): Float64Array | undefined {
  const rows = active.map((k) => problem.slopes(k, point).map((slope, d) => (reaches[d] ? slope * reaches[d] : 0)));
  const spare = (k: number): number => (isEquality(problem, k) ? 0 : SPARE * problem.tolerance(k, point));
  const changes = active.map((k) => -excesses[k] - spare(k));
  return rows.length > point.length ? nearestStep(rows, changes) : shortestStep(rows, changes);
}

/** A nearby point in the box that meets the equalities, and with `inequalities` the rest too, if the steps find one. */
export function project(
  problem: Conditions,
  start: readonly number[],
  inequalities: boolean,
  free = problem.free,
): number[] {
  const { conditions } = problem;
  const point = [...start];
  const active = new Set([...conditions.keys()].filter((k) => isEquality(problem, k)));
  const held = new Uint8Array(point.length);
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const excesses = problem.excesses(point);
    const isBroken = (k: number): boolean =>
      isEquality(problem, k) ? Math.abs(excesses[k]) > problem.tolerance(k, point) : excesses[k] > 0;
    if (inequalities) updateActive(problem, active, isBroken);
    if (![...active].some(isBroken)) break;
    const reaches = free.map((bounds, d) => (held[d] ? 0 : reachOf(bounds, point[d])));
    const step = newtonStep(problem, [...active], point, excesses, reaches);
    if (!step?.some((length) => length !== 0)) break;
    for (const [d, { lower, upper }] of free.entries()) {
      const wanted = point[d] + step[d] * reaches[d];
      point[d] = clamp(wanted, lower, upper);
      if (point[d] !== wanted) held[d] = 1;
    }
  }
  return point;
}
