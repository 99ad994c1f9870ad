// `fit` and `minimize`, as the library offers them.

import * as fitting from '../fit/fit.js';
import type { GroupOptions } from '../fit/groups/groups.js';
import type { GroupsResult } from '../fit/groups/result.js';
import { loadProblem } from '../fit/load/load.js';
import { PROBLEM_OPTIONS } from '../fit/options.js';
import { type FitWithBasis as FitResult, withBasis } from '../fit/saved/basis.js';
import type { Optimizer } from '../minimize/ask-tell.js';
import { askAndTell } from '../minimize/ask-tell.js';
import type { BatchFunction } from '../minimize/callback.js';
import type { MinimizeResult } from '../minimize/minimize.js';
import * as minimizing from '../minimize/minimize.js';
import { METHOD_OPTIONS } from '../search/options.js';
import { called } from './boundary.js';
import { PAGE_OPTIONS, type PageOptions, withPage } from './report.js';

export interface FitOptions extends fitting.FitOptions, PageOptions {}

export interface GroupFitOptions extends FitOptions, GroupOptions {}

async function fitByGroup(options: GroupFitOptions): Promise<GroupsResult> {
  const { result, grouping } = await (await import('../fit/groups/groups.js')).fitGroups(
    await loadProblem(options),
    options,
  );
  return withPage(result, options, async () =>
    (await import('../views/groups/page.js')).groupsPage(result, grouping, null),
  );
}

/** Fits a formula to each group of rows. */
export function fit(options: GroupFitOptions): Promise<GroupsResult>;
/** Fits a formula to measurements. */
export function fit(options: FitOptions): Promise<FitResult>;
export function fit(options: FitOptions & Partial<GroupOptions>): Promise<FitResult | GroupsResult> {
  const signature = {
    name: 'fit',
    options: { ...PROBLEM_OPTIONS, ...METHOD_OPTIONS, export: true, ...PAGE_OPTIONS, by: true, shared: true },
    lenient: true,
  } as const;
  return called<FitResult | GroupsResult>(signature, options, async () => {
    if (options.by !== undefined) return fitByGroup({ ...options, by: options.by });
    const result = withBasis(
      await fitting.fitLoaded(await loadProblem(options), {
        history: (options.report ?? options.charts) !== undefined,
        ...options,
      }),
    );
    return withPage(result, result.loss < Infinity ? options : {}, async () => {
      const [{ toSavedFit }, { fitPage }] = await Promise.all([
        import('../fit/saved/document.js'),
        import('../views/fit/page.js'),
      ]);
      return fitPage(toSavedFit(result));
    });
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
  const options = typeof subject === 'object' ? subject : (given ?? {});
  const signature = {
    name: 'minimize',
    options: { ...minimizing.MINIMIZE_OPTIONS, ...PAGE_OPTIONS },
    lenient: true,
  } as const;
  return called(signature, options, async () => {
    const own = { history: (options.report ?? options.charts) !== undefined, ...options };
    const minimized = await (typeof subject === 'function'
      ? minimizing.minimizeCallback(subject, own)
      : minimizing.minimize(typeof subject === 'string' ? { ...own, function: subject } : own));
    return withPage(minimized.result, options, async () =>
      (await import('../views/minimize/page.js')).minimizePage(minimized, null),
    );
  });
}

/** A search whose loop is yours: ask for points, score them, and tell their losses. */
export function createOptimizer<Name extends string>(options: minimizing.MinimizeOptions<Name>): Optimizer<Name> {
  const optimizer = askAndTell(options);
  const signature = { name: 'createOptimizer', options: minimizing.MINIMIZE_OPTIONS };
  return { ...optimizer, ask: () => called(signature, options, optimizer.ask) };
}
