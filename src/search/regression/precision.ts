import { type LossFunction, reduceTape } from '../../../kernels/graph/interpret.js';
import { lower } from '../../../kernels/graph/lower.js';
import type { Program } from '../../../kernels/graph/program.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { type Regression, sampleOf, scaledLoss } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { spreadRows } from '../../numerics/statistics.js';
import { decodePoint } from '../axes.js';
import { plainSpace } from './space.js';

/** A range that holds fewer float32 values than this is too coarse to search. */
const MIN_STEPS = 4096;
const PROBE_POINTS = 64;
const PROBE_ROWS = 256;

export function isCoarse(low: number, high: number): boolean {
  const width = (high - low) / Math.max(-low, high);
  // Narrower still is one value with rounding noise on it, and no range at all.
  return width < MIN_STEPS * 2 ** -24 && width > 2 ** -48;
}

/** What the float32 kernels make of a lowered program, near enough. */
export function emulate(lowered: Program): LossFunction {
  return reduceTape(new Tape([lowered.results[0]], lowered, true), lowered.reduce);
}

/** Why float32 cannot resolve a problem, if that shows before any search. No seed or back end has a say. */
export function float32Trouble(whole: Regression): string | undefined {
  const narrow = whole.free.find(({ lower, upper }) => isCoarse(lower, upper));
  if (narrow) return `the range of ${narrow.name} is very narrow for its size`;
  const problem = whole.rows > PROBE_ROWS ? sampleOf(whole, spreadRows(whole.rows, PROBE_ROWS)) : whole;
  const { axes, program } = plainSpace(problem, 'float32');
  const lowered = lower(program);
  const columns = [whole.measuredValues, ...lowered.columns];
  if (columns.some((values) => isCoarse(...rangeOf(values)))) return 'the data differ only in their last digits';

  const [exact, rounded] = [scaledLoss(problem), emulate(lowered)];
  const random = Random.fromSeed(0);
  let [defined, agreeing] = [0, 0];
  for (let tries = 0; tries < PROBE_POINTS && agreeing === 0; tries++) {
    const point = axes.map(({ lower, upper }) => Math.fround(lower + random.uniform() * (upper - lower)));
    const loss = exact(decodePoint(axes, point));
    if (loss < Infinity) defined++;
    if (Math.abs(rounded(point) - loss) <= 1e-3 * loss + 1e-6) agreeing += Number(loss < Infinity);
  }
  return defined >= PROBE_POINTS / 4 && agreeing === 0
    ? 'its values overflow float32 or drown in its rounding'
    : undefined;
}

/** Whether float32's rounding near a point is large beside both the loss there and the data's own variation. */
export function float32BlursAt(whole: Regression, values: readonly number[]): boolean {
  const problem = whole.rows > 16 * PROBE_ROWS ? sampleOf(whole, spreadRows(whole.rows, 16 * PROBE_ROWS)) : whole;
  const { axes, program } = plainSpace(problem, 'float32');
  const exact = scaledLoss(problem)(values);
  const rounded = emulate(lower(program))(axes.map((axis, d) => axis.encode(values[d])));
  const [low, high] = rangeOf(problem.measuredValues);
  const visibleError = 1e-3 * (high - low) * (problem.loss === 'relative' ? 1 / Math.max(-low, high) : problem.scale);
  const visible = { squared: problem.rows * visibleError ** 2, max: visibleError };
  const floor = visible[problem.loss as keyof typeof visible] ?? problem.rows * visibleError;
  return exact < Infinity && high > low && !(Math.abs(rounded - exact) <= Math.max(0.1 * exact, floor));
}
