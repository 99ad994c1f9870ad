// `--by`: a fit for each group of rows, with or without parameters in common.

import { stopsAfterYield } from '../../../kernels/graph/yield.js';
import { checkChoice } from '../../base/checks.js';
import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/options.js';
import { mapValues } from '../../base/records.js';
import { listSome } from '../../base/wording.js';
import { isRobust, unscaled } from '../../model/losses.js';
import { isFree, orNull } from '../../model/parameters.js';
import { spreadRows } from '../../numerics/statistics.js';
import { checkMachine } from '../../search/machine.js';
import { checkSeed, searchSettings } from '../../search/options.js';
import { pilotFit } from '../../search/scout/pilot.js';
import { externalStop } from '../../search/stopping.js';
import type { FitOptions } from '../fit.js';
import { withLossScale } from '../loss-scale.js';
import type { Loaded } from '../options.js';
import type { Problem } from '../problem.js';
import type { FitResult } from '../result.js';
import { undefinedRow, undefinedRowMessage } from '../undefined-rows.js';
import { recordLength } from './fitter.js';
import type { Grouping } from './grouping.js';
import { groupingOf, groupProblem } from './grouping.js';
import type { GroupSearch, Searched } from './search.js';
import { searchGroups, setupOf } from './search.js';
import { SharedFit } from './shared.js';

export interface GroupOptions {
  /** Fit the rows with each value of this column on their own. */
  by: string;
  /** Parameters that are common to all groups. */
  shared?: string | readonly string[];
}

export interface GroupFit {
  /** The value of the `by` column, as it was written. */
  readonly group: string;
  readonly rows: number;
  /** These three are null for a group that could not be fitted, and `error` then says why. */
  readonly parameters: Record<string, number> | null;
  readonly standardErrors: Record<string, number | null> | null;
  readonly loss: number | null;
  readonly error?: string;
}

export interface GroupsResult
  extends Pick<
    FitResult,
    | 'lossName'
    | 'lossScale'
    | 'formula'
    | 'rows'
    | 'evaluations'
    | 'seconds'
    | 'seed'
    | 'stopReason'
    | 'backend'
    | 'precision'
    | 'settings'
    | 'warnings'
    | 'skippedRows'
    | 'leftOutRows'
    | 'inferredParameters'
  > {
  readonly by: string;
  /** Those that are shared or fixed. */
  readonly parameters: Record<string, number>;
  readonly standardErrors: Record<string, number | null>;
  /** Of all the groups that were fitted. */
  readonly loss: number;
  readonly failedGroups: number;
  readonly groups: readonly GroupFit[];
}

const SCALE_GROUPS = 16;

function sharedPlaces({ free, loss, subjectTo }: Problem, options: GroupOptions & FitOptions): number[] {
  const names = listOf(options.shared).flatMap((list) => list.split(',').map((name) => name.trim()));
  const known = free.map(({ name }) => name);
  for (const name of names) checkChoice(name, '--shared', known);
  if (names.length > 0 && (loss === 'max' || subjectTo || (options.method ?? 'auto') !== 'auto')) {
    throw new InputError(
      '--shared needs --method auto, a loss that adds up over the groups, and no --subject-to. Drop what differs.',
    );
  }
  const single = (['evaluations', 'checkpoint', 'swarmOut', 'target', 'export'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (single) throw new InputError(`--${single.replace('O', '-o')} is for a single fit. Drop it, or --by.`);
  return [...known.keys()].filter((d) => names.includes(known[d]));
}

/** The records again, with the common parameters fitted to all the groups that can take part. */
async function withShared(
  grouping: Grouping,
  { records }: Searched,
  shared: number[],
  search: GroupSearch,
): Promise<{ records: Float64Array; evaluations: number }> {
  const { problem, labels, starts } = grouping;
  const n = problem.free.length;
  const length = recordLength(n);
  const takesPart = (group: number): boolean =>
    records[group * length] !== Infinity && starts[group + 1] - starts[group] >= n - shared.length;
  const groups = [...labels.keys()].filter(takesPart);
  if (groups.length === 0 || records.length < labels.length * length)
    return { records: records.map(() => NaN), evaluations: 0 };
  const pooled = pilotFit(problem).point;
  const alone = groups.map((group) =>
    records[group * length] < Infinity
      ? Array.from(records.subarray(group * length + 1, group * length + 1 + n))
      : [...pooled],
  );
  const stops = (): Promise<boolean> => stopsAfterYield(() => search.externalStop() !== undefined);
  const joint = new SharedFit(setupOf(grouping, search.seed), groups, shared, stops);
  const state = await joint.solve(alone, pooled, search.settings.effort * Math.min(1, 300 / groups.length));
  const { errors } = joint.errors(state);
  const result = records.slice();
  for (const [at, group] of groups.entries())
    result.set([state.losses[at], ...state.points[at], ...errors[at]], group * length);
  return { records: result, evaluations: joint.fitter.polisher.evaluations };
}

function whyNoFit({ problem, starts }: Grouping, group: number, loss: number | undefined, own: number): string {
  const rows = starts[group + 1] - starts[group];
  if (rows < own) return `It has ${rows} of the ${own} values that its parameters need.`;
  if (loss !== Infinity) return 'The search was stopped before this group.';
  const row = undefinedRow(problem, starts[group], starts[group + 1]);
  return row === undefined
    ? `No ${problem.subjectTo ? 'feasible ' : ''}point had a finite loss.`
    : undefinedRowMessage(problem, row);
}

function groupFits(grouping: Grouping, records: Float64Array, shared: readonly number[]): GroupFit[] {
  const { problem, labels, starts } = grouping;
  const { free, loss: kind, scale, parts } = problem;
  const own = [...free.keys()].filter((d) => !shared.includes(d));
  return labels.map((label, group): GroupFit => {
    const at = group * recordLength(free.length);
    const rows = (starts[group + 1] - starts[group]) / parts.length;
    if (!(records[at] < Infinity)) {
      return {
        group: label,
        rows,
        parameters: null,
        standardErrors: null,
        loss: null,
        error: whyNoFit(grouping, group, records[at], own.length),
      };
    }
    const [parameters, standardErrors]: [Record<string, number>, Record<string, number | null>] = [{}, {}];
    for (const d of own) {
      parameters[free[d].name] = records[at + 1 + d];
      standardErrors[free[d].name] = orNull(records[at + 1 + free.length + d]);
    }
    return { group: label, rows, parameters, standardErrors, loss: unscaled(kind, records[at], scale) };
  });
}

function groupWarnings(groups: readonly GroupFit[]): string[] {
  const failed = groups.filter(({ error }) => error);
  const loose = groups.filter(({ standardErrors }) => standardErrors && Object.values(standardErrors).includes(null));
  const named = (some: readonly GroupFit[]): string =>
    listSome(
      some.map(({ group }) => group),
      5,
    );
  return [
    ...(failed.length > 0
      ? [
          `${failed.length} of ${groups.length} groups could not be fitted: ${named(failed)}. The first: ${failed[0].error}`,
        ]
      : []),
    ...(loose.length > 0
      ? [`Some parameter has no standard error, since the data cannot fix it, in these groups: ${named(loose)}.`]
      : []),
  ];
}

export async function fitGroups(
  read: Loaded,
  options: GroupOptions & FitOptions,
): Promise<{ result: GroupsResult; grouping: Grouping }> {
  const started = performance.now();
  const [settings, machine, seed] = [
    searchSettings(options, read.problem.free.length),
    checkMachine(options),
    checkSeed(options.seed),
  ];
  if (read.problem.free.length === 0)
    throw new InputError('Every parameter is fixed, so --by has nothing to fit. Free one.');
  const shared = sharedPlaces(read.problem, options);
  let grouping = await groupingOf(read, options.by, options.data);
  if (isRobust(read.problem.loss) && options.lossScale === undefined) {
    const samples = spreadRows(grouping.labels.length, SCALE_GROUPS).map((group) => groupProblem(grouping, group));
    grouping = { ...grouping, problem: withLossScale({ ...read, problem: grouping.problem }, samples).problem };
  }
  const { problem } = grouping;
  const warnings = new Set(read.warnings);
  const search: GroupSearch = {
    ...{ seed, settings, machine, signal: options.signal },
    externalStop: externalStop(options.signal, options.timeLimit),
    warn: (text) => warnings.add(text),
    progress: (fraction) => options.onProgress?.({ fraction, evaluations: 0, loss: NaN }),
  };
  const searched = await searchGroups(grouping, search);
  const joint = shared.length > 0 ? await withShared(grouping, searched, shared, search) : undefined;
  const { records } = joint ?? searched;
  const groups = groupFits(grouping, records, shared);
  const losses = groups.flatMap(({ loss }) => loss ?? []);
  const first = groups.findIndex(({ error }) => !error) * recordLength(problem.free.length);
  const common = (offset: number): [string, number][] =>
    first < 0 ? [] : shared.map((d) => [problem.free[d].name, records[first + offset + d]]);
  const fixed = problem.parameters.filter((own) => !isFree(own)).map(({ name, lower }) => [name, lower]);
  const result: GroupsResult = {
    by: options.by,
    formula: problem.formula,
    parameters: Object.fromEntries([...common(1), ...fixed]),
    standardErrors: mapValues(Object.fromEntries(common(1 + problem.free.length)), orNull),
    loss:
      first < 0
        ? Infinity
        : losses.reduce((total, loss) => (problem.loss === 'max' ? Math.max(total, loss) : total + loss)),
    lossName: problem.loss,
    ...(isRobust(problem.loss) && { lossScale: problem.lossScale }),
    rows: problem.lines.length,
    failedGroups: groups.length - losses.length,
    evaluations: searched.evaluations + (joint?.evaluations ?? 0),
    seconds: (performance.now() - started) / 1000,
    ...{ seed, settings, backend: searched.backend, precision: searched.precision },
    stopReason:
      search.externalStop() ?? (first < 0 ? 'no-finite-loss' : settings.method === 'auto' ? 'converged' : 'iterations'),
    inferredParameters: read.inferred,
    skippedRows: read.skippedRows,
    leftOutRows: read.leftOutRows ?? 0,
    warnings: [...warnings, ...groupWarnings(groups)],
    groups,
  };
  return { result, grouping };
}
