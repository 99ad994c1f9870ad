// A column such as Unix time varies only in its last digits. Its powers are then alike to within rounding, and an
// exponential of it overflows, so a fit can fail through no fault of the data. The cure is to subtract an offset.
import { rangeOf } from '../../kernels/graph/ranges.js';
import { spreadRows } from '../numerics/statistics.js';
import { Polisher } from '../search/polish/polisher.js';
import { noiseFloor } from '../search/scout/agreement.js';
import { pilotFit } from '../search/scout/pilot.js';
import { inputsOf, onRows, type Problem, withRows } from './problem.js';
import { uncertaintyAt } from './uncertainty/spread.js';

/** A column that lies this many of its spans from 0 has an offset. */
const FAR_SPANS = 20;
/** The two fits are compared on so many rows. */
const COMPARED_ROWS = 1500;
/** The fit without the offset is better if it lowers the loss by this share, and no worse if it raises it by less. */
const CLEAR_GAIN = 0.01;

/** A round number just below the column's values, if they lie far from 0. */
function offsetOf(values: Float64Array): number | undefined {
  const [low, high] = rangeOf(values);
  const span = high - low;
  if (!(span > 0 && Math.min(Math.abs(low), Math.abs(high)) > FAR_SPANS * span)) return undefined;
  const step = 10 ** Math.floor(Math.log10(span));
  return Number((Math.floor(low / step) * step).toPrecision(15));
}

const written = (name: string, offset: number): string =>
  `(${/^[\p{L}_][\p{L}\d_]*$/u.test(name) ? name : `\`${name}\``} ${offset < 0 ? '+' : '-'} ${Math.abs(offset)})`;

/** A note, if the same formula fits better, or has its parameters fixed, once its inputs are counted from near their start. */
export function offsetNote(whole: Problem, point: readonly number[], hasTies: boolean): string | undefined {
  const offsets = new Map(
    inputsOf(whole, Object.keys(whole.data)).flatMap((name) => {
      const offset = offsetOf(whole.data[name]);
      return offset === undefined ? [] : [[name, offset] as const];
    }),
  );
  if (offsets.size === 0 || whole.radiusFormula !== null) return undefined;

  const problem = onRows(whole, spreadRows(whole.lines.length, COMPARED_ROWS));
  const data = Object.fromEntries(
    Object.entries(problem.data).map(([name, values]) => [
      name,
      values.map((value) => value - (offsets.get(name) ?? 0)),
    ]),
  );
  const shifted = withRows(problem, { data, lines: problem.lines });
  const here = new Polisher(problem).lossAt(point);
  const there = pilotFit(shifted);
  const isBetter = there.loss + noiseFloor(problem) < (1 - CLEAR_GAIN) * here;
  const isNoWorse = there.loss <= (1 + CLEAR_GAIN) * here + noiseFloor(problem);
  const isUntied = hasTies && isNoWorse && uncertaintyAt(new Polisher(shifted), there.point).ties.size === 0;
  if (!isBetter && !isUntied) return undefined;

  const names = [...offsets.keys()].join(', ');
  const forms = [...offsets].map(([name, offset]) => written(name, offset)).join(', ');
  const gain =
    isBetter && here < Infinity
      ? `lowers the loss to ${Number(((100 * there.loss) / here).toPrecision(2))} % of this one`
      : 'lets the data fix every parameter';
  return `The values of ${names} lie far from 0 for how little they vary, which this formula cannot resolve. Subtract the offset: write ${forms} in its place. That ${gain}.`;
}
