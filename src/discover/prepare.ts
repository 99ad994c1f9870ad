// From a target to the task that the threads search.

import type { Expr } from '../../kernels/graph/graph.js';
import { parameter, rewrite } from '../../kernels/graph/graph.js';
import { rangeOf } from '../../kernels/graph/ranges.js';
import { Tape } from '../../kernels/graph/tape.js';
import { checkChoice } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { listOf } from '../base/lists.js';
import { option } from '../base/mentions.js';
import { functionNamed } from '../model/formula/spellings.js';
import { lossOf } from '../model/losses.js';
import type { Regression } from '../model/regression.js';
import { sampleOf } from '../model/regression.js';
import { Random } from '../numerics/sampling/random.js';
import { largestRows, mean, median } from '../numerics/statistics.js';
import { DISCOVERY_FUNCTIONS, FORM_FUNCTIONS } from '../options/choices.js';
import { FORM_OPTIONS } from '../options/table/studies.js';
import { pilotFit } from '../search/scout/pilot.js';
import type { Target } from './target.js';
import type { Task } from './task.js';
import { QUICK_ROWS } from './task.js';

/** A longer table is searched on this many rows. The final constants are fitted to all. */
const SEARCH_ROWS = 800;
/** With fewer rows, none can be spared to choose on. */
const FEWEST_TO_SPLIT = 60;
const HELD_OUT_SHARE = 0.2;

const ARITHMETIC = ['+', '-', '*', '/', '^', 'add', 'sub', 'mul', 'div', 'none', ''];

export interface Prepared {
  readonly task: Task;
  /** Rows of the problem. None is held out of a short table. */
  readonly training: readonly number[];
  readonly heldOut: readonly number[];
}

/** The mean square error of rounding, for each value, where they all stop at the same decimal or significant digit. */
function roundingOf(values: Float64Array): Float64Array {
  const parts = Array.from(values, (value) =>
    value
      .toExponential()
      .replace('-', value < 0 ? '' : '-')
      .split('e'),
  );
  const digits = parts.map(([mantissa]) => mantissa.replace('.', '').length);
  const longest = Math.max(...digits);
  const finest = Math.min(...parts.map(([, exponent], row) => Number(exponent) - digits[row] + 1));
  // Short numbers are as likely to be exact as to be rounded.
  const step = (row: number): number => (longest < 5 ? 0 : 10 ** Math.max(finest, Number(parts[row][1]) - longest + 1));
  return values.map((_, row) => step(row) ** 2 / 12);
}

/** Newton's method on every row, from the best constant. */
function wantedValues(
  graph: Expr,
  columns: readonly Float64Array[],
  measured: Float64Array,
  point: readonly number[],
): Float64Array {
  const wanted = measured.map(() => point[point.length - 1]);
  const at = (hole: Float64Array): Float64Array =>
    new Tape([graph], { columns: [...columns, hole], rows: measured.length }).values(point)[0];
  for (let step = 0; step < 20; step++) {
    const nudges = wanted.map((value) => 1e-6 * (Math.abs(value) || 1));
    const [here, near] = [at(wanted), at(wanted.map((value, row) => value + nudges[row]))];
    const moves = wanted.map((_, row) => ((measured[row] - here[row]) * nudges[row]) / (near[row] - here[row]));
    for (const share of [1, 0.3, 0.05]) {
      const there = at(wanted.map((value, row) => value + share * moves[row]));
      for (const row of wanted.keys()) {
        if (!(Math.abs(there[row] - measured[row]) < Math.abs(here[row] - measured[row]))) continue;
        [wanted[row], moves[row], here[row]] = [wanted[row] + share * moves[row], 0, there[row]];
      }
    }
  }
  return wanted;
}

function aroundHole({ graph }: Target, sample: Regression): Pick<Task, 'outer' | 'wanted'> {
  const { columns, free: own, measuredValues } = sample;
  if (graph.op === 'column') return { outer: null, wanted: measuredValues };
  const model = rewrite(graph, (node) =>
    node.op === 'column' && node.value === columns.length ? parameter(own.length) : node,
  );
  const { point } = pilotFit({
    ...sample,
    model,
    free: [...own, { name: '?', lower: -Infinity, upper: Infinity, scale: 'linear' }],
  });
  return {
    outer: { graph, columns, start: point.slice(0, -1), free: own },
    wanted: wantedValues(graph, columns, measuredValues, point),
  };
}

function weightsOf({ loss, measuredValues, weightValues }: Regression): Float64Array[] {
  const sizes = measuredValues.map(Math.abs);
  const own =
    weightValues ??
    sizes.map((size) => (loss === 'relative' ? 1 / size : loss === 'poisson' ? 1 / Math.sqrt(size + 1) : 1));
  const normalised = (weights: Float64Array): Float64Array => {
    const size = Math.sqrt(mean(weights.map((weight, row) => (weight * sizes[row]) ** 2))) || 1;
    return weights.map((weight) => weight / size);
  };
  const typical = median(sizes);
  const isWide = !weightValues && loss !== 'relative' && typical > 0 && rangeOf(sizes)[1] > 2 * typical;
  return [...(isWide ? [sizes.map((size) => 1 / (size + 0.3 * typical))] : []), own].map(normalised);
}

export function prepare(
  target: Target,
  options: { functions?: string | readonly string[]; maxSize?: number },
  seed: number,
): Prepared {
  const { problem } = target.loaded;
  const asked = listOf(options.functions)
    .flatMap((list) => list.split(','))
    .map((name) => name.trim());
  const named = asked
    .filter((name) => !ARITHMETIC.includes(name))
    .map((name) => checkChoice(functionNamed(name) ?? name, option('functions'), DISCOVERY_FUNCTIONS));
  const allowed =
    options.functions === undefined ? DISCOVERY_FUNCTIONS : [...named, ...(asked.includes('^') ? ['pow'] : [])];
  if (problem.rows < 3)
    throw new InputError(`${problem.source} has ${problem.rows} rows, and a formula needs at least 3.`);
  const shuffled = Random.fromSeed(seed).shuffled([...problem.measuredValues.keys()]);
  const heldOut = shuffled.splice(0, problem.rows < FEWEST_TO_SPLIT ? 0 : Math.round(HELD_OUT_SHARE * problem.rows));
  // The largest values carry most of a sum of squares, so they are among the quick rows.
  const rows = shuffled.slice(0, SEARCH_ROWS);
  const largest = largestRows(rows.length, Math.ceil(Math.min(rows.length, QUICK_ROWS) / 4), (at) =>
    Math.abs(problem.measuredValues[rows[at]]),
  );
  const order = [...new Set([...largest.map((at) => rows[at]), ...rows])];
  const sample = sampleOf(problem, order);
  const inputs = new Tape(target.inputGraphs, sample).values([]);
  for (const [j, values] of inputs.entries()) {
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw new InputError(
        `${problem.source}, line ${problem.lines[order[bad]]}: ${target.inputs[j]} is ${values[bad]}. Leave the row out with ${option('where')}.`,
      );
  }
  const weights = weightsOf(sample);
  const measured = sample.measuredValues;
  const relativeRounding = (values: Float64Array): number =>
    median(roundingOf(values).map((square, row) => square / values[row] ** 2 || 0));
  const fromInputs = sample.columns.reduce((sum, values) => sum + relativeRounding(values), 0);
  const rounding = roundingOf(measured).map(
    (square, row) => 3 * square + (1e-24 + 6 * fromInputs) * measured[row] ** 2,
  );
  const isSquares = ['squared', 'poisson', 'max'].includes(problem.loss);
  const own = weights[weights.length - 1];
  const task: Task = {
    inputs,
    measured,
    weights,
    corner: isSquares
      ? null
      : lossOf(problem.loss).robust
        ? (problem.lossScale * own[0]) / (sample.weightValues?.[0] ?? 1)
        : 1e-3,
    floors: weights.map((each) => mean(rounding.map((square, row) => square * each[row] ** 2)) || 1e-300),
    ...aroundHole(target, sample),
    functions: FORM_FUNCTIONS.filter((op) => allowed.includes(op)),
    hasRoots: allowed.includes('sqrt') || allowed.includes('pow'),
    hasPowers: allowed.includes('pow'),
    maxSize: options.maxSize ?? FORM_OPTIONS.maxSize.default,
  };
  return { task, training: shuffled, heldOut };
}
