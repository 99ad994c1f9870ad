// `fit` and `minimize`, as the library offers them.

import { platform } from '#platform';
import type * as fitting from '../fit/fit.js';
import type { GroupOptions } from '../fit/groups/groups.js';
import type { GroupsResult } from '../fit/groups/result.js';
import { type FitWithBasis, withBasis } from '../fit/saved/basis.js';
import { askAndTell, type Optimizer } from '../minimize/ask-tell.js';
import type { BatchFunction } from '../minimize/callback.js';
import type * as minimizing from '../minimize/minimize.js';
import type { MinimizeResult } from '../minimize/minimize.js';
import { PAGE_OPTIONS, type PageOptions } from '../options/table/files.js';
import {
  COMMAND_OPTIONS,
  EXPORT_OPTIONS,
  FIGURE_OPTIONS,
  type FigureOptions,
  FUNCTION_OPTIONS,
  GROUP_OPTIONS,
  INTERVAL_OPTIONS,
  MAXIMIZE_OPTIONS,
  PARAMETER_OPTIONS,
  PROBLEM_OPTIONS,
} from '../options/table/problem.js';
import { MACHINE_OPTIONS, SEARCH_OPTIONS, WATCH_OPTIONS } from '../options/table/search.js';
import { called, type Signature } from './boundary.js';
import { wantsPage, withPage } from './report.js';
import { runFit, runMinimize, wantsFigures } from './runs.js';

const ONE_SEARCH = { ...SEARCH_OPTIONS, ...MACHINE_OPTIONS, ...WATCH_OPTIONS };

export const FIT: Signature = {
  name: 'fit',
  options: {
    ...PROBLEM_OPTIONS,
    ...GROUP_OPTIONS,
    ...INTERVAL_OPTIONS,
    ...ONE_SEARCH,
    ...EXPORT_OPTIONS,
    ...FIGURE_OPTIONS,
    ...PAGE_OPTIONS,
  },
  lenient: true,
};

const OPTIMIZER: Signature = {
  name: 'createOptimizer',
  options: { ...FUNCTION_OPTIONS, ...PARAMETER_OPTIONS, ...MAXIMIZE_OPTIONS, ...COMMAND_OPTIONS, ...ONE_SEARCH },
};

export const MINIMIZE: Signature = {
  name: 'minimize',
  options: { ...OPTIMIZER.options, ...PAGE_OPTIONS },
  lenient: true,
};

export interface FitOptions extends fitting.FitOptions, FigureOptions, PageOptions {}

export interface GroupFitOptions extends FitOptions, GroupOptions {}

/** Fits a formula to each group of rows. */
export function fit(options: GroupFitOptions): Promise<GroupsResult>;
/** Fits a formula to measurements. */
export function fit(options: FitOptions): Promise<FitWithBasis>;
export function fit(given: FitOptions & Partial<GroupOptions>): Promise<FitWithBasis | GroupsResult> {
  return called(FIT, given, async (options) => {
    const run = await runFit({ history: wantsPage(options), ...options });
    const draws = wantsFigures(options) && run.result.loss < Infinity;
    const files = draws ? await (await import('./figures.js')).filesOf(run, options) : [];
    for (const { path, content } of files) platform.files.write(path, content);
    const warnings = [...run.result.warnings, ...files.flatMap((file) => file.warnings)];
    const result = { ...(run.kind === 'single' ? withBasis(run) : run.result), warnings };
    return withPage(result, result.loss < Infinity ? options : {}, run);
  });
}

export interface MinimizeOptions<Name extends string = string> extends minimizing.MinimizeOptions<Name>, PageOptions {}

/** Minimises your own function, in float64. It is only called with points inside the bounds. */
export function minimize<Name extends string>(
  score: BatchFunction<Name>,
  options: MinimizeOptions<Name>,
): Promise<MinimizeResult<Name>>;
/** Minimises a formula of the parameters, on any back end. */
export function minimize(formula: string, options: MinimizeOptions): Promise<MinimizeResult>;
/** Minimises the `function`, the built-in `problem` or the `command` that the options name. */
export function minimize(options: MinimizeOptions): Promise<MinimizeResult>;
export function minimize(
  subject: BatchFunction<string> | string | MinimizeOptions,
  given: MinimizeOptions = {},
): Promise<MinimizeResult> {
  return called(MINIMIZE, typeof subject === 'object' ? subject : (given ?? {}), async (options) => {
    const formula = typeof subject === 'string' ? subject : options.function;
    const score = typeof subject === 'function' ? subject : undefined;
    const run = await runMinimize({ history: wantsPage(options), ...options, function: formula }, score);
    return withPage(run.result, options, run);
  });
}

/** A search whose loop is yours: ask for points, score them, and tell their losses. */
export function createOptimizer<Name extends string>(given: minimizing.MinimizeOptions<Name>): Optimizer<Name> {
  return askAndTell((score, ending) =>
    called(OPTIMIZER, given, async (options) => {
      const signal = AbortSignal.any(options.signal ? [ending, options.signal] : [ending]);
      return (await runMinimize({ method: 'auto', ...options, signal }, score)).result;
    }),
  );
}
