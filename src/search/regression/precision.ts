// Whether float32 is good enough for a problem. The interpreter stands in for the kernels, and rounds as they do.
import { type LossFunction, reduceTape } from '../../../kernels/graph/interpret.js';
import { lower } from '../../../kernels/graph/lower.js';
import type { Program } from '../../../kernels/graph/program.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { lossOf, termCount } from '../../model/losses.js';
import { type Regression, sampleOf, scaledLoss } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { spreadRows } from '../../numerics/statistics.js';
import { decodePoint } from '../axes.js';
import { plainSpace } from './space.js';

/** A range that holds fewer than 4096 float32 values is too coarse to search. This is its width, as a share of its size. */
const COARSE_WIDTH = 4096 * 2 ** -24;
/** Narrower still is one value with rounding noise on it, and no range at all. */
const NOISE_WIDTH = 2 ** -48;
/** Float32 is tried at up to so many random points, on so many rows. It takes one that agrees to clear it. */
const PROBE_POINTS = 64;
const PROBE_ROWS = 256;
/** With fewer points at which the model is defined, the probe proves nothing. */
const LEAST_DEFINED_POINTS = 16;
const AGREEMENT = { share: 1e-3, absolute: 1e-6 } as const;
/** A result is checked on more rows. It is blurred if the rounding is above both these shares: of its loss, and of the data's range. */
const RESULT_ROWS = 4096;
const BLUR = { ofLoss: 0.1, ofRange: 1e-3 } as const;

export function isCoarse(low: number, high: number): boolean {
  const width = (high - low) / Math.max(-low, high);
  return width < COARSE_WIDTH && width > NOISE_WIDTH;
}

/** What the float32 kernels make of a lowered program, near enough. */
export function emulate(lowered: Program): LossFunction {
  return reduceTape(new Tape([lowered.results[0]], lowered, true), lowered.reduce);
}

const onAtMost = (problem: Regression, rows: number): Regression =>
  problem.rows > rows ? sampleOf(problem, spreadRows(problem.rows, rows)) : problem;

/** Why float32 cannot resolve a problem, if that shows before any search. No seed or back end has a say. */
export function float32Trouble(whole: Regression): string | undefined {
  const narrow = whole.free.find(({ lower, upper }) => isCoarse(lower, upper));
  if (narrow) return `the range of ${narrow.name} is very narrow for its size`;
  const problem = onAtMost(whole, PROBE_ROWS);
  const { axes, program } = plainSpace(problem, 'float32');
  const lowered = lower(program);
  const columns = [whole.measuredValues, ...lowered.columns];
  if (columns.some((values) => isCoarse(...rangeOf(values)))) return 'the data differ only in their last digits';

  const exact = scaledLoss(problem);
  const rounded = emulate(lowered);
  const random = Random.fromSeed(0);
  let defined = 0;
  for (let tries = 0; tries < PROBE_POINTS; tries++) {
    const point = axes.map(({ lower, upper }) => Math.fround(lower + random.uniform() * (upper - lower)));
    const loss = exact(decodePoint(axes, point));
    if (loss === Infinity) continue;
    if (Math.abs(rounded(point) - loss) <= AGREEMENT.share * loss + AGREEMENT.absolute) return undefined;
    defined++;
  }
  return defined >= LEAST_DEFINED_POINTS ? 'its values overflow float32 or drown in its rounding' : undefined;
}

/** Whether float32's rounding near a point is large beside both the loss there and the data's own variation. */
export function float32BlursAt(whole: Regression, values: readonly number[]): boolean {
  const problem = onAtMost(whole, RESULT_ROWS);
  const { axes, program } = plainSpace(problem, 'float32');
  const exact = scaledLoss(problem)(values);
  const rounded = emulate(lower(program))(axes.map((axis, d) => axis.encode(values[d])));

  const { errors, isLeastSquares } = lossOf(problem.loss);
  const [low, high] = rangeOf(problem.measuredValues);
  const visibleError = BLUR.ofRange * (high - low) * (errors.isRelative ? 1 / Math.max(-low, high) : problem.scale);
  const visibleLoss = termCount(problem.loss, problem.rows) * (isLeastSquares ? visibleError ** 2 : visibleError);
  return exact < Infinity && high > low && !(Math.abs(rounded - exact) <= Math.max(BLUR.ofLoss * exact, visibleLoss));
}
