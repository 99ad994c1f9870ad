// A fitted formula on new rows, with its confidence and prediction intervals, by the delta method.

import { gradient } from '../../../kernels/graph/derivative.js';
import { apply, constant, ifLess } from '../../../kernels/graph/graph.js';
import type { Data } from '../../../kernels/graph/program.js';
import { simplifyAll } from '../../../kernels/graph/simplify.js';
import { Tape } from '../../../kernels/graph/tape.js';
import type { Solving } from '../../model/implicit.js';
import { lossOf } from '../../model/losses.js';
import { coverageFactor } from '../../numerics/distributions.js';
import { addScaled } from '../../numerics/linear/vectors.js';
import { countUpTo } from '../../numerics/statistics.js';
import { inputsOf, type Problem } from '../problem.js';
import type { Spread } from './spread.js';

export const DEFAULT_LEVEL = 0.95;

/** One measured quantity. Whatever is not known is NaN. */
export interface Predicted {
  readonly label: string;
  readonly value: Float64Array;
  readonly standardError: Float64Array;
  /** Where the formula's true value lies. */
  readonly confidenceLow: Float64Array;
  readonly confidenceHigh: Float64Array;
  /** Where a new measurement falls. */
  readonly predictionLow: Float64Array;
  readonly predictionHigh: Float64Array;
}

/** Each takes several of Newton's steps. An exponential, approached from its steep side, needs many. */
const SOLVING_PASSES = 20;
const SETTLED = 1e-10;

/** An implicit equation on new rows. Each starts from the measurement that is nearest in the first input. */
function solvedColumn(
  problem: Problem,
  { column, improved }: Solving,
  point: readonly number[],
  data: Data,
): Float64Array {
  const names = Object.keys(problem.data);
  const input = names.indexOf(inputsOf(problem, names)[0]);
  const [along, measured] = [input, column].map((at) => problem.data[names[at]]);
  const order = [...measured.keys()].sort((a, b) => along[a] - along[b]);
  const ascending = order.map((row) => along[row]);
  let values: Float64Array = data.columns[input].map((x) => measured[order[Math.max(0, countUpTo(ascending, x) - 1)]]);
  for (let pass = 0; pass < SOLVING_PASSES; pass++) {
    const before = values;
    [values] = new Tape([improved], { ...data, columns: data.columns.with(column, before) }).values(point);
    if (values.every((value, row) => !(Math.abs(value - before[row]) > SETTLED * Math.abs(value)))) break;
  }
  return values;
}

/** `given` has the model's inputs, and may have the columns of `sigma`. */
export function predictRows(
  problem: Problem,
  point: readonly number[],
  spread: Spread | null,
  given: Readonly<Record<string, Float64Array>>,
  rows: number,
  level = DEFAULT_LEVEL,
): Predicted[] {
  const unknown = new Float64Array(rows).fill(NaN);
  const data = {
    rows,
    columns: Object.keys(problem.data).map((name) => (Object.hasOwn(given, name) ? given[name] : unknown)),
  };
  const { root = [], scatter = NaN, freedom = null } = spread ?? {};
  const factor = coverageFactor(level, freedom !== null && freedom > 0 ? freedom : null);
  const normalFactor = coverageFactor(level, null);
  const { predictionLimit } = lossOf(problem.loss).errors;
  return problem.parts.map(({ label, model, weight, solving }) => {
    if (solving) data.columns[solving.column] = solvedColumn(problem, solving, point, data);
    const slopes = gradient(model, point.length).map((slope) => ifLess(apply('abs', slope), Infinity, slope, 0));
    const [value, weights, ...columns] = new Tape(simplifyAll([model, weight ?? constant(1), ...slopes]), data).values(
      point,
    );
    const variances = value.map((computed) => (spread && Number.isFinite(computed) ? 0 : NaN));
    const along = new Float64Array(rows);
    for (const vector of root) {
      along.fill(0);
      for (const [d, entry] of vector.entries()) if (entry !== 0) addScaled(along, entry, columns[d]);
      for (let row = 0; row < rows; row++) variances[row] += along[row] * along[row];
    }
    const standardError = variances.map(Math.sqrt);
    const confidence = (side: number): Float64Array =>
      value.map((computed, row) => computed + side * factor * standardError[row]);
    const prediction = (side: number): Float64Array => {
      const end = { probability: (1 + side * level) / 2, normalQuantile: side * normalFactor, quantile: side * factor };
      return value.map((computed, row) =>
        predictionLimit({ value: computed, standardError: standardError[row], weight: weights[row], scatter }, end),
      );
    };
    return {
      label,
      value,
      standardError,
      confidenceLow: confidence(-1),
      confidenceHigh: confidence(1),
      predictionLow: prediction(-1),
      predictionHigh: prediction(1),
    };
  });
}
