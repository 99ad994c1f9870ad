// The lowest point of a formula, a built-in problem, a JavaScript function or a command.

import { InputError } from '../base/errors.js';
import { type Example, option } from '../base/mentions.js';
import { type Constraint, parseConstraints } from '../model/constraints.js';
import type { Parameter } from '../model/parameters.js';
import { namedValues, toParameters, withStarts } from '../model/parameters.js';
import type { Values } from '../options/option.js';
import type { CommandOptions, FunctionOptions, MAXIMIZE_OPTIONS, Range } from '../options/table/problem.js';
import type { CurvePoint } from '../search/curve.js';
import { isExternal, withDeadline } from '../search/driver/clock.js';
import type { Objective } from '../search/objective.js';
import type { MethodOptions } from '../search/options.js';
import { searchSettings, unusedSettings } from '../search/options.js';
import type { Found } from '../search/search.js';
import { search } from '../search/search.js';
import type { BatchFunction } from './callback.js';
import { callbackLosses, callbackObjective } from './callback.js';
import { Solver } from './command.js';
import { checkBounded, createFunctionProblem, functionSpec, isFunction, unusedParameters } from './function.js';
import { type Losses, poleAt } from './poles.js';

export interface MinimizeOptions<Name extends string = string>
  extends MethodOptions,
    Omit<FunctionOptions, 'parameters'>,
    CommandOptions,
    Values<typeof MAXIMIZE_OPTIONS> {
  parameters?: Record<Name, Range>;
}

export interface MinimizeResult<Name extends string = string> extends Omit<Found, 'point' | 'rivals'> {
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
  /** For a function that is cheap, and has no `exact`. */
  readonly lossesAt?: Losses;
}

/** The user's own function is called again only to check a claim that the search has converged. */
function poleOf(
  { objective, lossesAt }: Subject,
  point: readonly number[],
  { stopReason }: Pick<Found, 'stopReason'>,
): Promise<string | undefined> | undefined {
  const { exact, free } = objective;
  if (isExternal(stopReason)) return undefined;
  if (exact) return poleAt(point, free, async (points) => points.map(exact));
  return lossesAt && stopReason === 'converged' ? poleAt(point, free, lossesAt) : undefined;
}

async function searched(subject: Subject, options: MinimizeOptions): Promise<Minimized> {
  const { objective, parameters, source, warnings } = subject;
  const started = performance.now();
  const { maximize = false, target, onProgress } = options;
  const signed = (loss: number): number => (maximize ? 0 - loss : loss);
  const {
    point,
    rivals: _,
    ...found
  } = await search(objective, {
    ...options,
    target: target === undefined ? undefined : signed(target),
    onProgress: onProgress && ((progress) => onProgress(Object.assign(progress, { loss: signed(progress.loss) }))),
  });
  const pole = found.feasible ? await poleOf(subject, point, found) : undefined;
  const poleWarning = `The function seems to ${maximize ? 'rise' : 'fall'} without end along ${pole} near this point, as at a pole. This value only shows how near the search came. Keep ${pole} away from there with its ${option('parameters')} range.`;
  const result = {
    parameters: namedValues(parameters, point),
    loss: signed(objective.exact?.(point) ?? found.convergence.at(-1)?.[1] ?? Infinity),
    maximize,
    source,
    ...found,
    ...(pole && found.stopReason === 'converged' && { stopReason: 'unbounded' as const }),
    settings: { ...found.settings, target: target ?? null },
    seconds: (performance.now() - started) / 1000,
    convergence: found.convergence.map(([evaluations, loss]): CurvePoint => [evaluations, signed(loss)]),
    warnings: [...unusedSettings(options), ...(warnings?.() ?? []), ...found.warnings, ...(pole ? [poleWarning] : [])],
  };
  return { result, parameters, lossAt: objective.exact };
}

function declared(options: MinimizeOptions, example: Example): { parameters: Parameter[]; constraints: Constraint[] } {
  const parameters = withStarts(toParameters(options.parameters ?? {}), options.start);
  if (parameters.length === 0)
    throw new InputError(`minimize needs parameters, as in ${option('parameters', example)}.`);
  checkBounded(parameters);
  return { parameters, constraints: parseConstraints(options, parameters) };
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
    lossesAt: callbackLosses(score, parameters, options.maximize ? -1 : 1),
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
  const store = out === undefined ? undefined : await (await import('./evaluations.js')).openStore(out, names, options);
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
    const { result } = await searched(
      { objective, parameters, source: command, warnings: () => [...(store?.warnings ?? []), ...solver.warnings()] },
      { ...options, seed: store?.seed ?? options.seed, backend: 'reference' },
    );
    // Runs that were cut short were never scored.
    const evaluations = result.evaluations - solver.unfinished;
    return { result: { ...result, evaluations, failures: solver.failures, commandRuns: solver.runs }, parameters };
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
  const stray = (['jobs', 'timeout', 'jobFolders', 'keepEvaluations'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (stray) throw new InputError(`${option(stray)} is for a ${option('command')}. Drop it.`);
  const problem = createFunctionProblem(functionSpec(options), options.maximize);
  const source = options.function ?? problem.source;
  return searched({ ...problem, source, warnings: () => unusedParameters(problem) }, options);
}
