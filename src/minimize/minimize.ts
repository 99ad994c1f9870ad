// The lowest point of a formula, a built-in problem, a JavaScript function or a command.

import { InputError } from '../base/errors.js';
import { listOf } from '../base/lists.js';
import { type Example, option } from '../base/mentions.js';
import { type Constraint, parseConstraints } from '../model/constraints.js';
import type { Parameter } from '../model/parameters.js';
import { namedValues, toParameters, withStarts } from '../model/parameters.js';
import type { Values } from '../options/option.js';
import type { CommandOptions, FunctionOptions, MAXIMIZE_OPTIONS, Range } from '../options/table/problem.js';
import type { CurvePoint } from '../search/curve.js';
import { withDeadline } from '../search/driver/clock.js';
import type { Objective } from '../search/objective.js';
import type { MethodOptions } from '../search/options.js';
import { searchSettings, unusedSettings } from '../search/options.js';
import type { Found } from '../search/search.js';
import { search } from '../search/search.js';
import type { BatchFunction } from './callback.js';
import { callbackObjective } from './callback.js';
import { Solver } from './command.js';
import { checkBounded, createFunctionProblem, functionSpec, isFunction, unusedParameters } from './function.js';

export interface MinimizeOptions<Name extends string = string>
  extends MethodOptions,
    Omit<FunctionOptions, 'parameters'>,
    CommandOptions,
    Values<typeof MAXIMIZE_OPTIONS> {
  parameters?: Record<Name, Range>;
}

export interface MinimizeResult<Name extends string = string> extends Omit<Found, 'point' | 'rival'> {
  readonly parameters: Record<Name, number>;
  readonly loss: number;
  readonly maximize: boolean;
  /** The function in words. */
  readonly source: string;
  readonly seconds: number;
  /** Of a command: how many distinct points failed, and how many times this call ran it. */
  readonly failures?: number;
  readonly commandRuns?: number;
}

export interface Minimized {
  readonly result: MinimizeResult;
  readonly parameters: readonly Parameter[];
  /** What was minimised, from the values of the free parameters, where it is cheap. */
  readonly lossAt?: (point: readonly number[]) => number;
}

interface Subject {
  readonly objective: Objective;
  readonly parameters: readonly Parameter[];
  readonly source: string;
  readonly warnings?: () => string[];
}

async function searched(
  { objective, parameters, source, warnings }: Subject,
  options: MinimizeOptions,
): Promise<Minimized> {
  const started = performance.now();
  const { maximize = false, target, onProgress } = options;
  const signed = (loss: number): number => (maximize ? 0 - loss : loss);
  const {
    point,
    rival: _,
    ...found
  } = await search(objective, {
    ...options,
    target: target === undefined ? undefined : signed(target),
    onProgress: onProgress && ((progress) => onProgress(Object.assign(progress, { loss: signed(progress.loss) }))),
  });
  const result = {
    parameters: namedValues(parameters, point),
    loss: signed(objective.exact?.(point) ?? found.convergence.at(-1)?.[1] ?? Infinity),
    maximize,
    source,
    ...found,
    settings: { ...found.settings, target: target ?? null },
    seconds: (performance.now() - started) / 1000,
    convergence: found.convergence.map(([evaluations, loss]): CurvePoint => [evaluations, signed(loss)]),
    warnings: [...unusedSettings(options), ...(warnings?.() ?? []), ...found.warnings],
  };
  return { result, parameters, lossAt: objective.exact };
}

function declared(options: MinimizeOptions, example: Example): { parameters: Parameter[]; constraints: Constraint[] } {
  const parameters = withStarts(toParameters(options.parameters ?? {}), options.start);
  if (parameters.length === 0)
    throw new InputError(`minimize needs parameters, as in ${option('parameters', example)}.`);
  checkBounded(parameters);
  return { parameters, constraints: parseConstraints(listOf(options.subjectTo), parameters) };
}

const ONLY_NAN =
  'The function returned NaN for every point, where a number was expected. Each parameter is a Float64Array, whose map turns a promise or an object into NaN: use Array.from(x, …) in its place.';

/** One plain swarm, unless `method` says otherwise. */
export async function minimizeCallback(
  score: BatchFunction<string>,
  options: MinimizeOptions = {},
): Promise<Minimized> {
  const { parameters, constraints } = declared(options, { x: '-5..5' });
  let returnsOnlyNaN: boolean | undefined;
  const watched: BatchFunction<string> = async (points) => {
    const losses = await score(points);
    returnsOnlyNaN = returnsOnlyNaN !== false && Array.prototype.every.call(losses ?? [], Number.isNaN);
    return losses;
  };
  const objective = {
    ...callbackObjective(watched, parameters, options.maximize ? -1 : 1),
    constraints,
    identity: () => `${options.maximize} ${score}`,
  };
  const subject = {
    objective,
    parameters,
    source: 'a JavaScript function',
    warnings: () => (returnsOnlyNaN ? [ONLY_NAN] : []),
  };
  const minimized = await searched(subject, {
    ...options,
    method: options.method ?? 'pso',
    backend: 'reference',
    update: undefined,
    device: undefined,
  });
  if (returnsOnlyNaN) console.warn(`swarmfit: ${ONLY_NAN}`);
  return minimized;
}

/** A command is ended a moment after the driver's limit, so that the driver knows why its batch was cut short. */
const SOLVER_GRACE_SECONDS = 0.2;

async function minimizeCommand(options: MinimizeOptions & { command: string }): Promise<Minimized> {
  const { command, out, timeLimit, maximize } = options;
  if (isFunction(options) || command.trim() === '')
    throw new InputError(
      `${option('command')} needs a program to run, and takes the place of ${option('function')} and ${option('problem')}.`,
    );
  if (options.jobFolders && out === undefined)
    throw new InputError(
      `${option('jobFolders')} makes its folders under ${option('out')}. Add one, as in ${option('out', 'study')}.`,
    );
  const { parameters, constraints } = declared(options, { length: '10..20' });
  searchSettings(options);
  const names = parameters.map(({ name }) => name);
  const store =
    out === undefined
      ? undefined
      : await (await import('./evaluations.js')).openStore(out, command, names, options.seed);
  try {
    const deadline = timeLimit === undefined ? undefined : timeLimit + SOLVER_GRACE_SECONDS;
    const solver = new Solver(options, store, withDeadline(options.signal, deadline) ?? new AbortController().signal);
    const info = { name: 'command', device: command, software: false, threads: solver.jobs } as const;
    const objective = {
      ...callbackObjective(solver.score, parameters, maximize ? -1 : 1, info),
      constraints,
      costly: solver,
      identity: () => `${maximize} ${command}`,
    };
    const warnings = (): string[] =>
      solver.failures > 0 ? [`The command failed on ${solver.failures} points, which rank worst.`] : [];
    const { result } = await searched(
      { objective, parameters, source: command, warnings },
      { ...options, seed: store?.seed ?? options.seed, backend: 'reference' },
    );
    return { result: { ...result, failures: solver.failures, commandRuns: solver.runs }, parameters };
  } finally {
    store?.close();
  }
}

export async function minimize(options: MinimizeOptions): Promise<Minimized> {
  if (options.command !== undefined) return minimizeCommand({ ...options, command: options.command });
  if (!isFunction(options))
    throw new InputError(
      `There is nothing to minimise. Give a ${option('function')}, a ${option('problem')} or a ${option('command')}.`,
    );
  const stray = (['jobs', 'timeout', 'jobFolders'] as const).find((name) => options[name] !== undefined);
  if (stray) throw new InputError(`${option(stray)} is for a ${option('command')}. Drop it.`);
  const problem = createFunctionProblem(functionSpec(options), options.maximize);
  const source = options.function ?? problem.source;
  return searched({ ...problem, source, warnings: () => unusedParameters(problem) }, options);
}
