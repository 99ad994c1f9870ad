// From a target to the task that the threads search, and to the rows on which their finds are judged.
import { rangeOf } from '../../kernels/graph/ranges.js';
import { Tape } from '../../kernels/graph/tape.js';
import { checkChoice } from '../base/checks.js';
import { InputError, option } from '../base/errors.js';
import { listOf } from '../base/lists.js';
import { onRows, type Problem } from '../fit/problem.js';
import { functionNamed } from '../model/formula/spellings.js';
import { lossOf } from '../model/losses.js';
import { type Regression, sampleOf } from '../model/regression.js';
import { Random } from '../numerics/sampling/random.js';
import { largestRows, mean, median, spreadRows } from '../numerics/statistics.js';
import { DISCOVERY_FUNCTIONS, FORM_FUNCTIONS } from '../options/choices.js';
import type { Values } from '../options/option.js';
import { FORM_OPTIONS } from '../options/table/studies.js';
import { roundingFloors } from './rounding.js';
import { aroundHole } from './surround.js';
import type { Target } from './target.js';
import { QUICK_ROWS, type Task } from './task.js';

/** A longer table is searched on this many rows. More tells close formulas apart, and slows every fit. */
const SEARCH_ROWS = 800;
/** A longer table has its formulas compared on this many rows, so that the time for that does not grow with it. */
const JUDGED_ROWS = 10_000;
const FEWEST_ROWS = 3;
/** With fewer rows, none can be spared to choose on. */
const FEWEST_TO_SPLIT = 60;
const HELD_OUT_SHARE = 0.2;
/** The largest values carry most of a sum of squares, so they get this share of the quick rows. */
const SHARE_OF_LARGEST = 1 / 4;
/** A response whose largest value is so many times its median is also searched by relative error. */
const WIDE_RANGE = 2;
/** In medians. It keeps the values near 0 from ruling that search. */
const RELATIVE_OFFSET = 0.3;
/** A sum of absolute errors is smoothed below this share of the response's size. */
const ABSOLUTE_CORNER = 1e-3;
const LEAST_FLOOR = 1e-300;

/** What people list among the functions, and is always allowed. */
const ARITHMETIC = ['+', '-', '*', '/', 'add', 'sub', 'mul', 'div', 'none', ''];

export interface Prepared {
  readonly task: Task;
  /** The target's problem, on a sample of the rows if it has very many. */
  readonly judged: Problem;
  /** Rows of `judged`. None is held out of a short table. */
  readonly training: readonly number[];
  readonly heldOut: readonly number[];
}

function allowedFunctions(functions: string | readonly string[] | undefined): readonly string[] {
  if (functions === undefined) return DISCOVERY_FUNCTIONS;
  return listOf(functions)
    .flatMap((list) => list.split(',').map((name) => name.trim()))
    .filter((name) => !ARITHMETIC.includes(name))
    .map((name) =>
      name === '^' ? 'pow' : checkChoice(functionNamed(name) ?? name, option('functions'), DISCOVERY_FUNCTIONS),
    );
}

/** One row from each of equal stretches, at random within it, so that a table that repeats a pattern does no harm. */
function judgedPart(problem: Problem, random: Random): Problem {
  if (problem.rows <= JUDGED_ROWS) return problem;
  const stretch = Math.floor(problem.rows / JUDGED_ROWS);
  return onRows(
    problem,
    spreadRows(problem.rows, JUDGED_ROWS).map((first) => first + random.below(stretch)),
  );
}

function searchedRows({ measuredValues }: Problem, training: readonly number[]): number[] {
  const rows = training.slice(0, SEARCH_ROWS);
  const count = Math.ceil(SHARE_OF_LARGEST * Math.min(rows.length, QUICK_ROWS));
  const largest = largestRows(rows.length, count, (at) => Math.abs(measuredValues[rows[at]]));
  return [...new Set([...largest.map((at) => rows[at]), ...rows])];
}

/** Each way gives the weighted response a mean square of 1. */
function weighingsOf({ loss, measuredValues, weightValues }: Regression): Float64Array[] {
  const { errors } = lossOf(loss);
  const sizes = measuredValues.map(Math.abs);
  const typical = median(sizes);
  const weighings = [weightValues ?? sizes.map((size) => errors.impliedWeight(size))];
  const isWide = !weightValues && !errors.isRelative && typical > 0 && rangeOf(sizes)[1] > WIDE_RANGE * typical;
  if (isWide) weighings.unshift(sizes.map((size) => 1 / (size + RELATIVE_OFFSET * typical)));
  return weighings.map((weights) => {
    const size = Math.sqrt(mean(weights.map((weight, row) => (weight * sizes[row]) ** 2))) || 1;
    return weights.map((weight) => weight / size);
  });
}

/** `weights` are the loss's own, as the task has them. */
function cornerOf({ loss, lossScale, weightValues }: Regression, weights: Float64Array): number | null {
  const { resistsOutliers, robust } = lossOf(loss);
  if (!resistsOutliers) return null;
  return robust ? (lossScale * weights[0]) / (weightValues?.[0] ?? 1) : ABSOLUTE_CORNER;
}

function inputValues(target: Target, sample: Regression, lines: readonly number[]): Float64Array[] {
  const inputs = new Tape(target.inputGraphs, sample).values([]);
  for (const [input, values] of inputs.entries()) {
    const row = values.findIndex((value) => !Number.isFinite(value));
    if (row < 0) continue;
    const place = `${target.loaded.problem.source}, line ${lines[row]}`;
    throw new InputError(
      `${place}: ${target.inputs[input]} is ${values[row]}. Leave the row out with ${option('where')}.`,
    );
  }
  return inputs;
}

export function prepare(target: Target, options: Values<typeof FORM_OPTIONS>, seed: number): Prepared {
  const { rows, source } = target.loaded.problem;
  const allowed = allowedFunctions(options.functions);
  if (rows < FEWEST_ROWS)
    throw new InputError(`${source} has ${rows} rows, and a formula needs at least ${FEWEST_ROWS}.`);
  const random = Random.fromSeed(seed);
  const judged = judgedPart(target.loaded.problem, random);
  const training = random.shuffled([...judged.measuredValues.keys()]);
  const heldOut = training.splice(0, rows < FEWEST_TO_SPLIT ? 0 : Math.round(HELD_OUT_SHARE * judged.rows));

  const searched = searchedRows(judged, training);
  const sample = sampleOf(judged, searched);
  const weights = weighingsOf(sample);
  const rounding = roundingFloors(sample.measuredValues, sample.columns);
  const task: Task = {
    inputs: inputValues(
      target,
      sample,
      searched.map((row) => judged.lines[row]),
    ),
    measured: sample.measuredValues,
    weights,
    corner: cornerOf(sample, weights[weights.length - 1]),
    floors: weights.map((weighing) => mean(rounding.map((square, row) => square * weighing[row] ** 2)) || LEAST_FLOOR),
    ...aroundHole(target.graph, sample),
    functions: FORM_FUNCTIONS.filter((op) => allowed.includes(op)),
    hasRoots: allowed.includes('sqrt') || allowed.includes('pow'),
    hasPowers: allowed.includes('pow'),
    maxSize: options.maxSize ?? FORM_OPTIONS.maxSize.default,
  };
  return { task, judged, training, heldOut };
}
