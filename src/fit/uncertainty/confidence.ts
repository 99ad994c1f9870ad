// The confidence interval of each parameter and derived quantity.
import { heeding } from '../../../kernels/graph/heed.js';
import { type Interrupted, yieldNow } from '../../../kernels/graph/yield.js';
import { option } from '../../base/mentions.js';
import { listSome } from '../../base/wording.js';
import { lossOf } from '../../model/losses.js';
import { orNull } from '../../model/parameters.js';
import { coverageFactor } from '../../numerics/distributions.js';
import type { IntervalMethod } from '../../options/choices.js';
import type { IntervalOptions } from '../../options/table/problem.js';
import { linearParameters } from '../../search/polish/linear.js';
import { operationsPerPass } from '../../search/polish/polisher.js';
import type { Problem } from '../problem.js';
import { derivedValues } from './derived.js';
import type { Inference } from './inference.js';
import { DEFAULT_LEVEL } from './intervals.js';
import { Profiler } from './profile.js';

/** An end is null where it is open, or not known. */
export type Interval = readonly [low: number | null, high: number | null];

export interface Confidence {
  readonly level: number;
  readonly intervalMethod: IntervalMethod;
  /** By free parameter and derived quantity. */
  readonly confidenceIntervals: Record<string, Interval>;
}

type Errors = Pick<Inference, 'standardErrors' | 'spread'>;
type Noted = Confidence & { readonly notes: readonly string[] };

/** A profile is suggested where τ at a linear interval's end is this many times what it should be, or as much less. */
const MUCH_BENT = 1.7;
/** That check gives each end so many passes over the rows, and is left out where all would take more operations than this. */
const CHECK_PASSES = 30;
const CHEAP_CHECK = 3e7;
/** An error that is a smaller share of its value shows an exact fit, whose χ² is rounding. */
const ROUNDING = 1e-7;

/** NaN where there are no rows to spare. */
export const quantileFor = (level: number, freedom: number | null): number =>
  freedom === null || freedom > 0 ? coverageFactor(level, freedom) : NaN;

export const linearInterval = (value: number, error: number | null, quantile: number): Interval =>
  error === null ? [null, null] : [orNull(value - quantile * error), orNull(value + quantile * error)];

const namesOf = ({ free, derived }: Problem): string[] => [...free, ...derived].map(({ name }) => name);

function bentNotes(
  problem: Problem,
  point: readonly number[],
  { standardErrors, spread }: Errors,
  quantile: number,
): string[] {
  const linear = linearParameters(problem);
  const nonlinear = [...problem.free.keys()].filter((d) => !linear.includes(d));
  const isCheap = 2 * nonlinear.length * CHECK_PASSES * operationsPerPass(problem) < CHEAP_CHECK;
  const isSmooth = !lossOf(problem.loss).resistsOutliers && !lossOf(problem.loss).hasCorners;
  if (
    !spread ||
    !isCheap ||
    !isSmooth ||
    problem.constraints.length > 0 ||
    nonlinear.length === 0 ||
    Number.isNaN(quantile)
  )
    return [];
  const profiler = new Profiler(problem, point, spread);
  const isBent = (d: number): boolean => {
    const { name, lower, upper } = problem.free[d];
    const error = standardErrors[name] ?? 0;
    const ends = [-1, 1].map((side) => point[d] + side * quantile * error).filter((end) => end > lower && end < upper);
    const ratios =
      error > ROUNDING * Math.abs(point[d])
        ? ends.map((end) => profiler.probe(d, end, point, 'quick', CHECK_PASSES).tau / quantile)
        : [];
    return (
      ratios.some((ratio) => ratio < 1 / MUCH_BENT) ||
      (ratios.length === 2 && Math.max(...ratios) > MUCH_BENT * Math.min(...ratios))
    );
  };
  const bent = nonlinear.filter(isBent).map((d) => problem.free[d].name);
  if (bent.length === 0) return [];
  return [
    `The loss is far from a parabola in ${listSome(bent)}, so an interval from the standard error misleads. ${option('intervals', 'profile')} gives the true one.`,
  ];
}

async function profiled(
  problem: Problem,
  point: readonly number[],
  errors: Errors,
  quantile: number,
  interrupted: Interrupted,
): Promise<Pick<Noted, 'confidenceIntervals' | 'notes'>> {
  const profiler = new Profiler(problem, point, errors.spread ?? { freedom: null });
  const confidenceIntervals: Record<string, Interval> = {};
  const notes: string[] = [];
  for (const [index, name] of namesOf(problem).entries()) {
    const value = profiler.values[index];
    const error = errors.standardErrors[name];
    if (Number.isNaN(quantile) || interrupted() || (error !== null && error <= ROUNDING * ROUNDING * Math.abs(value))) {
      confidenceIntervals[name] = linearInterval(value, interrupted() ? null : error, quantile);
      continue;
    }
    const reach = error === null ? Math.abs(value) || 1 : quantile * error;
    const [low, high] = [-1, 1].map((side) => heeding(interrupted, () => profiler.end(index, side * reach, quantile)));
    confidenceIntervals[name] = [orNull(low.value), orNull(high.value)];
    for (const [side, end] of [
      ['lower', low],
      ['upper', high],
    ] as const) {
      if (Math.abs(end.value) === Infinity)
        notes.push(`The interval of ${name} is open: the data set it no ${side} limit.`);
      if (end.isBound)
        notes.push(
          `The interval of ${name} is open as far as its ${side} bound, ${end.value}, which stands for that end.`,
        );
    }
    await yieldNow();
  }
  if (profiler.hasFoundBetter)
    notes.push(
      `A profile found a lower loss than the fit has, so the intervals are too wide. Fit again with more ${option('effort')}.`,
    );
  if (interrupted()) notes.push('The run was stopped before it had all the intervals.');
  return { confidenceIntervals, notes };
}

/** With `looksForBends`, a linear interval that is far from the profile's draws a note. */
export async function confidenceOf(
  problem: Problem,
  point: readonly number[],
  errors: Errors,
  { level = DEFAULT_LEVEL, intervals = 'linear', looksForBends }: IntervalOptions & { looksForBends?: boolean },
  interrupted: Interrupted,
): Promise<Noted> {
  const quantile = errors.spread ? quantileFor(level, errors.spread.freedom) : NaN;
  const how = { level, intervalMethod: intervals };
  if (intervals === 'profile') return { ...how, ...(await profiled(problem, point, errors, quantile, interrupted)) };
  const values = [...point, ...derivedValues(problem, point)];
  const entries = namesOf(problem).map((name, at) => [
    name,
    linearInterval(values[at], errors.standardErrors[name], quantile),
  ]);
  const notes = looksForBends && !interrupted() ? bentNotes(problem, point, errors, quantile) : [];
  return { ...how, confidenceIntervals: Object.fromEntries(entries), notes };
}
