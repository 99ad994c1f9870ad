// A function of parameters alone, from `--function` or `--problem`, as something to search.

import { platform } from '#platform';
import type { Precision } from '../../kernels/graph/arrays.js';
import type { Expr } from '../../kernels/graph/graph.js';
import { add, apply, graphKey } from '../../kernels/graph/graph.js';
import { type LossFunction, referenceLoss } from '../../kernels/graph/interpret.js';
import type { Program } from '../../kernels/graph/program.js';
import { simplify } from '../../kernels/graph/simplify.js';
import { checkWhole } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { listOf } from '../base/lists.js';
import { option } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import type { ProblemSpec } from '../fit/problem.js';
import { constrainedNames, parseConstraints } from '../model/constraints.js';
import { namesIn, parseFormula } from '../model/formula/formula.js';
import { knownTo, type Meanings, type Resolve, realGraph } from '../model/formula/parse.js';
import { expressionTree } from '../model/formula/syntax.js';
import type { Parameter } from '../model/parameters.js';
import { isFree, isOpen, parameterExprs, stemOf, toParameters, withStarts } from '../model/parameters.js';
import { Random } from '../numerics/sampling/random.js';
import type { ProblemName } from '../options/choices.js';
import type { ProblemOptions, Range } from '../options/table/problem.js';
import { FUNCTION_OPTIONS, type FunctionOptions } from '../options/table/problem.js';
import { axisFor, boxOf, decodePoint, onAxes } from '../search/axes.js';
import { allowsFloat64, isOpenChoice, open, precisionOf } from '../search/machine.js';
import { uniformPoints } from '../search/methods/proposal.js';
import type { Objective } from '../search/objective.js';
import { isCoarse } from '../search/regression/precision.js';
import type { Space } from '../search/regression/space.js';
import { builtIn, instanceOf } from './problems.js';
import { asRows, type LongSeries } from './rows.js';

/** Plain data, with the keys of a fitting problem, so that a sweep can hold either. */
export interface FunctionSpec extends Omit<ProblemSpec, 'loss'> {
  readonly loss: 'value';
  readonly instance?: { readonly problem: ProblemName; readonly number: number; readonly rotates: boolean };
}

export interface FunctionProblem extends FunctionSpec {
  readonly free: readonly Parameter[];
  readonly objective: Objective;
  program(precision: Precision): Program;
}

export const isFunction = (options: FunctionOptions): boolean => (options.function ?? options.problem) !== undefined;

export function checkBounded(parameters: readonly Parameter[]): void {
  const open = parameters.find(isOpen);
  if (open)
    throw new InputError(
      `${open.name} needs both its bounds, since a function has no data to take a scale from. Add ${option('parameters', { [stemOf(open.name)]: 'LOW..HIGH' })}.`,
    );
}

function builtInSpec({
  problem,
  dimensions,
  instance,
  shiftOnly,
  parameters,
}: FunctionOptions): Pick<FunctionSpec, 'formula' | 'source' | 'instance'> & { ranges: Record<string, Range> } {
  const name = problem as ProblemName;
  const {
    formula,
    range,
    optimum,
    dimensions: [usual, most] = [FUNCTION_OPTIONS.dimensions.default, LIMITS.parameters],
  } = builtIn(name);
  const n = checkWhole(
    dimensions ?? usual,
    `${option('dimensions')} of ${name}`,
    ['rosenbrock', 'ellipsoid', 'side-lobes'].includes(name) ? 2 : 1,
    most,
  );
  if (instance !== undefined && optimum === undefined)
    throw new InputError(`${name} is a real problem, and has no instances. Drop ${option('instance')}.`);
  const { x = range, ...others } = parameters ?? {};
  const ranges = { [`x[${n}]`]: x, ...others };
  const source = `${name} in ${n} dimensions${instance === undefined ? '' : `, instance ${instance}${shiftOnly ? ' (not rotated)' : ''}`}`;
  return {
    formula: formula(n),
    ranges,
    source,
    instance: instance === undefined ? undefined : { problem: name, number: instance, rotates: !shiftOnly },
  };
}

export function functionSpec(options: FunctionOptions & Partial<Record<keyof ProblemOptions, unknown>>): FunctionSpec {
  if (options.function !== undefined && options.problem !== undefined)
    throw new InputError(`${option('function')} and ${option('problem')} each give the function. Keep one.`);
  const forTables = (
    [
      'table',
      'data',
      'setup',
      'model',
      'formula',
      'formulaFile',
      'radiusFormula',
      'loss',
      'sigma',
      'sigmaX',
      'trials',
      'implicit',
      'x',
      'y',
    ] as const
  ).some((name) => options[name] !== undefined);
  if (forTables)
    throw new InputError(
      `${option(options.problem ? 'problem' : 'function')} stands alone with its ${option('parameters')} ranges. Drop the table, the model and the loss.`,
    );
  if (options.problem === undefined && (options.dimensions ?? options.instance) !== undefined) {
    throw new InputError(
      `${option('dimensions')} and ${option('instance')} are for a ${option('problem')}. Give a ${option('function')} its size with ${option('parameters', { 'x[30]': '-5..5' })}.`,
    );
  }
  const { ranges, ...own } =
    options.problem === undefined
      ? { formula: String(options.function), ranges: options.parameters ?? {}, source: 'the function' }
      : builtInSpec(options);
  const parameters = withStarts(toParameters(ranges), options.start);
  checkBounded(parameters);
  const subjectTo = options.subjectTo === undefined ? undefined : listOf(options.subjectTo);
  const constraints = { subjectTo, constraintTolerance: options.constraintTolerance };
  return { ...own, parameters, ...constraints, loss: 'value', radiusFormula: null, units: {}, data: {}, lines: [] };
}

function termOf({ formula, parameters, instance }: FunctionSpec): { term: Expr; series?: LongSeries } {
  const exprs = parameterExprs(parameters);
  const names = [...exprs.keys()];
  const moved = instance && instanceOf(instance.problem, [...exprs.values()], instance.number, instance.rotates);
  for (const [at, input] of moved?.inputs.entries() ?? []) exprs.set(names[at], input);
  const unknown = (name: string): string => {
    const last = names.findLast((other) => other !== stemOf(other) && stemOf(other) === stemOf(name));
    if (last)
      return name === stemOf(name)
        ? `${name} is a vector. Give it an index, as in ${name}[1].`
        : `There is no ${name}: ${option('parameters')} declares the elements up to ${last}.`;
    const example = name === stemOf(name) ? name : `${stemOf(name)}[LENGTH]`;
    return `"${name}" is not declared as a parameter.${didYouMean(name, names) || ` Add ${option('parameters', { [example]: 'LOW..HIGH' })}.`}`;
  };
  const resolve: Resolve = (name) => exprs.get(name) ?? unknown(name);
  let series: LongSeries | undefined;
  const rows: Meanings['rows'] = (tree, own) => {
    series = { ...tree, node: apply('hold', own) };
    return series.node;
  };
  const term = realGraph(expressionTree(formula, knownTo(resolve)), formula, { resolve, rows });
  return { term: moved ? add(term, moved.penalty) : term, series };
}

const ONE_ROW = { reduce: 'sum', columns: [], rows: 1 } as const;

/** Losses outside these sizes overflow float32, or lose their digits in it. */
const FLOAT32_SIZES = { least: 1e-30, most: 3e38 } as const;
const PROBED_POINTS = 8;

/** Whether the function is too large or too small for float32 at each of a few points across its box. */
function leavesFloat32(exact: LossFunction, free: readonly Parameter[]): boolean {
  const axes = free.map((bounds) => axisFor(bounds, 'float64'));
  const points = uniformPoints(boxOf(axes), PROBED_POINTS, Random.fromSeed(0));
  const sizes = Array.from({ length: PROBED_POINTS }, (_, at) =>
    Math.abs(exact(decodePoint(axes, points.subarray(at * axes.length)))),
  );
  const telling = sizes.filter((size) => size > 0 && size < Infinity);
  const areAll = (isOutside: (size: number) => boolean): boolean =>
    telling.length === PROBED_POINTS && telling.every(isOutside);
  return areAll((size) => size < FLOAT32_SIZES.least) || areAll((size) => size > FLOAT32_SIZES.most);
}

/** With `maximize`, its objective is the function's negative. */
export function createFunctionProblem(spec: FunctionSpec, maximize = false): FunctionProblem {
  const { term: written, series } = termOf(spec);
  const free = spec.parameters.filter(isFree);
  const signed = maximize ? apply('neg', written) : written;
  const { term: ofRow, ...table } = series ? asRows(signed, series, free) : { term: signed, ...ONE_ROW };
  const term = simplify(ofRow);
  const spaces = new Map<Precision, Space>();
  const spaceIn = (precision: Precision): Space => {
    const axes = free.map((bounds) => axisFor(bounds, precision));
    spaces.set(
      precision,
      spaces.get(precision) ?? {
        axes,
        program: { results: [onAxes(term, axes)], ...table, box: boxOf(axes) },
      },
    );
    return spaces.get(precision) as Space;
  };
  const isNarrow = free.some(({ lower, upper }) => isCoarse(lower, upper));
  const exact = referenceLoss({ results: [term], ...table });
  const objective: Objective = {
    free,
    constraints: parseConstraints(spec, spec.parameters, spec.subjectTo && parseFormula(spec.formula).preamble),
    async open(machine, job, warn) {
      const wantsFloat64 = job.prefersFloat64 || ((isNarrow || leavesFloat32(exact, free)) && isOpenChoice(machine));
      const precision = wantsFloat64 && allowsFloat64(machine) ? 'float64' : precisionOf(machine);
      const { axes, program } = spaceIn(precision);
      return { axes, backend: await open(program, machine, { ...job, precision }, warn) };
    },
    reported: (loss) => loss,
    exact,
    identity: () => platform.sha256([graphKey([term]), ...table.columns]),
  };
  return { ...spec, free, objective, program: (precision) => spaceIn(precision).program };
}

export function unusedParameters(spec: FunctionSpec): string[] {
  const { formula, parameters } = spec;
  const names = parameters.map(({ name }) => name);
  const inFunction = namesIn(formula, (name) => names.includes(name));
  const used = new Set([...inFunction, ...constrainedNames(spec, parameters)].map(stemOf));
  return [...new Set(names.map(stemOf))]
    .filter((stem) => !used.has(stem))
    .map((stem) => `${option('parameters')} ${stem} is not in the function.`);
}
