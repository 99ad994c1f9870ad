// Each piece of work, wired up once: from checked options to its result and its page. The command line, the web page
// and the library's functions all start here. What a run needs is loaded when it is first asked for.

import type { Sensitivity, SensitivityOptions } from '../analysis/sensitivity/sensitivity.js';
import type { ValidateOptions, Validation } from '../analysis/validate/validate.js';
import { InputError, option } from '../base/errors.js';
import type { Benchmark, BenchOptions } from '../bench/bench.js';
import type { Discovered, DiscoverOptions } from '../discover/discover.js';
import { type Fit, type FitOptions, fitLoaded } from '../fit/fit.js';
import type { Grouping } from '../fit/groups/grouping.js';
import type { GroupOptions } from '../fit/groups/groups.js';
import type { GroupsResult } from '../fit/groups/result.js';
import { loadProblem } from '../fit/load/load.js';
import type { Loaded } from '../fit/options.js';
import { type Problem, pointOf, withRows } from '../fit/problem.js';
import { type Checked, checkQuadrature, hasIntegrals } from '../fit/quadrature.js';
import type { SavedFit } from '../fit/saved/document.js';
import type { BatchFunction } from '../minimize/callback.js';
import type { Minimized, MinimizeOptions } from '../minimize/minimize.js';
import { spreadRows } from '../numerics/statistics.js';
import { FIGURE_OPTIONS, type FigureOptions } from '../options/table/problem.js';
import { type Clock, startClock } from '../search/driver/clock.js';
import { checkMachine } from '../search/machine.js';
import { searchSettings } from '../search/options.js';
import type { WholeOptions } from '../sweep/options.js';
import type { SweepSensitivity } from '../sweep/sensitivity.js';
import type { Results } from '../sweep/summary.js';
import type { Swept } from '../sweep/sweep.js';
import type { Page } from '../views/kit/page.js';
import { watchForOthers } from './overlap.js';

/** `command` is how the run can be repeated, where it came from a face that knows. */
export interface HasPage {
  page(command: string | null): Promise<Page>;
}

export interface HasSavedFit {
  saved(command: string | null): Promise<SavedFit>;
}

export interface SingleFitRun extends Fit, HasPage, HasSavedFit {
  readonly kind: 'single';
}

export interface GroupFitRun extends HasPage {
  readonly kind: 'groups';
  readonly result: GroupsResult;
  readonly problem: Problem;
  readonly grouping: Grouping;
}

async function savedFitOf(fit: Fit, command: string | null): Promise<SavedFit> {
  const { withBasis } = await import('../fit/saved/basis.js');
  const { toSavedFit } = await import('../fit/saved/document.js');
  return toSavedFit(withBasis(fit), command);
}

export const wantsFigures = ({ figure, curve }: FigureOptions): boolean => (figure ?? curve) !== undefined;

/** An integral is checked at the fits of so many groups. */
const CHECKED_GROUPS = 12;

async function fittedRun(
  loaded: Loaded,
  options: FitOptions & Partial<GroupOptions>,
  clock: Clock,
): Promise<{ run: SingleFitRun | GroupFitRun; checked(): Checked[] }> {
  const { by } = options;
  if (by === undefined) {
    const fit = await fitLoaded(loaded, { ...options, looksForBends: true }, clock);
    const page: HasPage['page'] = async (command) =>
      (await import('../views/fit/page.js')).fitPage(await savedFitOf(fit, command));
    return {
      run: { kind: 'single', ...fit, saved: (command) => savedFitOf(fit, command), page },
      checked: () => [{ rowsOf: (problem) => problem, point: pointOf(fit.problem, fit.result.parameters) }],
    };
  }
  const { fitGroups } = await import('../fit/groups/groups.js');
  const { groupProblem } = await import('../fit/groups/grouping.js');
  const { result, grouping } = await fitGroups(loaded, { ...options, by }, clock);
  const page: HasPage['page'] = async (command) =>
    (await import('../views/groups/page.js')).groupsPage(result, grouping, command);
  const checked = (): Checked[] =>
    spreadRows(result.groups.length, CHECKED_GROUPS)
      .filter((group) => result.groups[group].parameters)
      .map((group) => ({
        rowsOf: (problem) => withRows(problem, groupProblem(grouping, group)),
        point: pointOf(grouping.problem, { ...result.parameters, ...result.groups[group].parameters }),
      }));
  return { run: { kind: 'groups', result, problem: grouping.problem, grouping, page }, checked };
}

/** `onLoaded` sees the problem before the search starts. */
export async function runFit(
  options: FitOptions & Partial<GroupOptions> & FigureOptions,
  onLoaded?: (loaded: Loaded) => void,
): Promise<SingleFitRun | GroupFitRun> {
  const clock = startClock(options);
  const { by } = options;
  if (by === undefined && options.shared !== undefined) {
    throw new InputError(`${option('shared')} is for groups. Add ${option('by', 'COLUMN')}, or drop it.`);
  }
  // A wrong setting is refused before a long table is read.
  searchSettings(options);
  checkMachine(options);
  const figures = Object.keys(FIGURE_OPTIONS).some((key) => options[key as keyof FigureOptions] !== undefined)
    ? await import('./figures.js')
    : undefined;
  figures?.checkFigureOptions(options);
  const loaded = await loadProblem(options, {}, clock);
  figures?.checkIsDrawable(loaded.problem, options);
  onLoaded?.(loaded);

  const first = await fittedRun(loaded, options, clock);
  if (!hasIntegrals(loaded.problem) || first.run.result.loss === Infinity || clock.interrupted()) return first.run;
  const { refined, warnings } = checkQuadrature(loaded.problem, first.checked());
  if (!refined && warnings.length === 0) return first.run;
  const again = { ...loaded, problem: refined ?? loaded.problem, warnings: [...loaded.warnings, ...warnings] };
  // The first search's checkpoint is that of another formula.
  return (await fittedRun(again, { ...options, seed: first.run.result.seed, checkpoint: undefined }, clock)).run;
}

/** Without `score`, the options name what is minimised. */
export async function runMinimize(
  options: MinimizeOptions,
  score?: BatchFunction<string>,
): Promise<Minimized & HasPage> {
  const { minimize, minimizeCallback } = await import('../minimize/minimize.js');
  const minimized = await (score ? minimizeCallback(score, options) : minimize(options));
  return {
    ...minimized,
    page: async (command) => (await import('../views/minimize/page.js')).minimizePage(minimized, command),
  };
}

export async function runDiscover(options: DiscoverOptions): Promise<Discovered & HasPage & HasSavedFit> {
  const found = await (await import('../discover/discover.js')).discover(options);
  return {
    ...found,
    saved: async (command) => savedFitOf(await found.fit(), command),
    page: async (command) => (await import('../views/discover/page.js')).discoveryPage(found, command),
  };
}

export async function runValidate(options: ValidateOptions): Promise<{ result: Validation } & HasPage> {
  const { validation, problem } = await (await import('../analysis/validate/validate.js')).validate(options);
  return {
    result: validation,
    page: async (command) => (await import('../views/validate/page.js')).validationPage(validation, problem, command),
  };
}

export async function runSensitivity(options: SensitivityOptions): Promise<{ result: Sensitivity } & HasPage> {
  const result = await (await import('../analysis/sensitivity/sensitivity.js')).sensitivity(options);
  return {
    result,
    page: async (command) => (await import('../views/sensitivity/page.js')).sensitivityPage(result, command),
  };
}

const SHARED_MACHINE =
  "Other work of swarmfit's ran during the benchmark, so its figures are too low. Run it again when that has ended.";

export async function runBench(options: BenchOptions): Promise<{ result: Benchmark } & HasPage> {
  const hasHadCompany = watchForOthers();
  const timed = await (await import('../bench/bench.js')).benchmark(options);
  const result = hasHadCompany() ? { ...timed, warnings: [...timed.warnings, SHARED_MACHINE] } : timed;
  return { result, page: async (command) => (await import('../views/bench/page.js')).benchPage(result, command) };
}

const sweepPageOf = async (results: Results): Promise<Page> =>
  (await import('../views/sweep/page.js')).sweepPage(results);

/** The sweep's folder keeps `command`. */
export async function runSweep(options: WholeOptions, command: string | null): Promise<Swept & HasPage> {
  const swept = await (await import('../sweep/sweep.js')).sweep(options, command);
  return { ...swept, page: () => sweepPageOf(swept.results) };
}

export async function runSweepSensitivity(
  folder: string,
): Promise<{ result: SweepSensitivity; results: Results } & HasPage> {
  const results = (await import('../sweep/folder.js')).readResults(folder);
  const result = (await import('../sweep/sensitivity.js')).sweepSensitivity(results, folder);
  return { result, results, page: () => sweepPageOf(results) };
}
