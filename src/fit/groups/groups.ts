// `--by`: a fit for each group of rows, with or without parameters in common.

import { leavesIn } from '../../../kernels/graph/graph.js';
import { checkChoice } from '../../base/checks.js';
import { InputError, option } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import { combinedLoss, lossOf } from '../../model/losses.js';
import { isFree, orNull } from '../../model/parameters.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Values } from '../../options/option.js';
import type { GROUP_OPTIONS } from '../../options/table/problem.js';
import { runAside } from '../../platform/pool/aside.js';
import { type Clock, startClock } from '../../search/driver/clock.js';
import { checkMachine } from '../../search/machine.js';
import { searchSettings, seedFrom, unusedSettings } from '../../search/options.js';
import { stopWarnings } from '../../search/stopping.js';
import type { FitOptions } from '../fit.js';
import { circularWarnings, onMachine } from '../fit-problem.js';
import { withLossScale } from '../loss-scale.js';
import type { Loaded } from '../options.js';
import { overloadWarnings, withOverloadsPulledIn } from '../overloads.js';
import type { Problem } from '../problem.js';
import { linearInterval } from '../uncertainty/confidence.js';
import { DEFAULT_LEVEL } from '../uncertainty/intervals.js';
import { type Grouping, groupingOf, groupProblem, rowsOfGroup } from './grouping.js';
import { quantilesFor, withProfiles } from './intervals.js';
import type { GroupSearch, Searched } from './job.js';
import { fitOneByOne } from './one-by-one.js';
import { GroupRecords } from './records.js';
import { type GroupsResult, groupFits, groupWarnings, offsetWarnings, overallReason } from './result.js';
import { SHARED_FIT } from './shared.js';
import { groupSums, testOfSharing, wholeStatistics } from './statistics.js';
import { flyTogether, scoutTogether, setupOf } from './together.js';

export interface GroupOptions extends Values<typeof GROUP_OPTIONS> {
  by: string;
}

/** Up to this many groups, each is a whole fit of its own. More share their compiled code, and get a lighter search. */
const FEW_GROUPS = 12;
/** The scale of a robust loss is estimated on so many groups. */
const SCALE_GROUPS = 16;
/** A joint fit of more rows may take a second. */
const LONG_JOINT_ROWS = 5000;
const SINGLE_FIT_OPTIONS = ['evaluations', 'checkpoint', 'swarmOut', 'target', 'export'] as const;

function checkOptions({ free }: Problem, options: FitOptions): void {
  if (free.length === 0)
    throw new InputError(`Every parameter is fixed, so ${option('by')} has nothing to fit. Free one.`);
  const single = SINGLE_FIT_OPTIONS.find((name) => options[name] !== undefined);
  if (single) throw new InputError(`${option(single)} is for a single fit. Drop it, or ${option('by')}.`);
}

function sharedPlaces({ free, loss, subjectTo }: Problem, options: GroupOptions & FitOptions): number[] {
  const names = listOf(options.shared).flatMap((list) => list.split(',').map((name) => name.trim()));
  const known = free.map(({ name }) => name);
  for (const name of names) checkChoice(name, option('shared'), known);
  if (names.length > 0 && (lossOf(loss).reduce !== 'sum' || subjectTo || (options.method ?? 'auto') !== 'auto')) {
    throw new InputError(
      `${option('shared')} needs ${option('method', 'auto')}, a loss that adds up over the groups, and no ${option('subjectTo')}. Drop what differs.`,
    );
  }
  if (names.length > 0 && options.intervals === 'profile') {
    throw new InputError(
      `${option('intervals', 'profile')} is for one fit, or for groups that share nothing. Drop it, or ${option('shared')}.`,
    );
  }
  return [...known.keys()].filter((d) => names.includes(known[d]));
}

async function scaledGrouping(loaded: Loaded, options: GroupOptions & FitOptions, clock: Clock): Promise<Grouping> {
  const read = await groupingOf(loaded, options.by, options.data);
  const pulledIn = withOverloadsPulledIn(onMachine(read.problem, options), read.starts);
  const grouping = { ...read, problem: onMachine(pulledIn, options) };
  if (!lossOf(grouping.problem.loss).robust || options.lossScale !== undefined) return grouping;
  const sampled = spreadRows(grouping.labels.length, SCALE_GROUPS);
  const samples = sampled.map((group) => onMachine(groupProblem(grouping, group), options));
  return { ...grouping, problem: await withLossScale(grouping.problem, samples, clock.interrupted) };
}

function searchApart(loaded: Loaded, grouping: Grouping, search: GroupSearch): Promise<Searched> {
  const { method } = search.settings;
  const canShareCode = grouping.labels.length > FEW_GROUPS && !grouping.problem.subjectTo;
  if (canShareCode && method === 'auto') return scoutTogether(grouping, search);
  if (canShareCode && method === 'pso') return flyTogether(grouping, search);
  return fitOneByOne(loaded, grouping, search);
}

/** The groups' own fits are the starts from which those that can take part are fitted together. */
async function searchJointly(grouping: Grouping, shared: readonly number[], search: GroupSearch): Promise<Searched> {
  const { problem, labels } = grouping;
  const n = problem.free.length;
  const apart = await scoutTogether(grouping, search);
  const { records } = apart;
  const takesPart = (group: number): boolean =>
    records.loss(group) !== Infinity && rowsOfGroup(grouping, group) >= n - shared.length;
  const groups = [...labels.keys()]
    .filter(takesPart)
    .map((group) => ({ group, alone: records.loss(group) < Infinity ? records.point(group) : undefined }));
  if (groups.length === 0) return apart;
  if (search.clock.interrupted()) return { ...apart, records: new GroupRecords(problem, labels.length) };

  const task = { setup: setupOf(grouping, search.options.seed), shared, groups, effort: search.settings.effort };
  const joint = await runAside(SHARED_FIT, task, search.clock.interrupted, problem.rows > LONG_JOINT_ROWS);
  const together = new GroupRecords(problem, labels.length, joint.numbers);
  for (const group of labels.keys()) {
    if (records.loss(group) === Infinity) together.set(group, Infinity, 'no-finite-loss', []);
  }
  return { ...apart, records: together, separate: records, evaluations: apart.evaluations + joint.evaluations };
}

export async function fitGroups(
  loaded: Loaded,
  options: GroupOptions & FitOptions,
  clock: Clock = startClock(options),
): Promise<{ result: GroupsResult; grouping: Grouping }> {
  const settings = searchSettings(options, loaded.problem.free.length);
  const machine = checkMachine(options);
  const seed = seedFrom(options.seed);
  checkOptions(loaded.problem, options);
  const shared = sharedPlaces(loaded.problem, options);
  const grouping = await scaledGrouping(loaded, options, clock);
  const { problem } = grouping;
  const warnings = new Set([
    ...loaded.warnings,
    ...overloadWarnings(problem),
    ...circularWarnings(problem),
    ...unusedSettings(options),
  ]);
  const search: GroupSearch = {
    options: { ...options, seed },
    settings,
    machine,
    clock,
    warn: (text) => warnings.add(text),
    progress: (fraction) => options.onProgress?.({ fraction, evaluations: 0, loss: NaN }),
  };
  const searched = await (shared.length > 0
    ? searchJointly(grouping, shared, search)
    : searchApart(loaded, grouping, search));

  const external = clock.externalStop();
  const { level = DEFAULT_LEVEL, intervals = 'linear' } = options;
  const sums = groupSums(grouping, searched.records);
  const statistics = wholeStatistics(grouping, sums, problem.free.length - shared.length, shared.length);
  const quantileAt = quantilesFor(problem, level, shared.length > 0 ? statistics.degreesOfFreedom : undefined);
  const linear = groupFits(grouping, searched, shared, external, { sums, quantileAt });
  const groups =
    intervals === 'profile' ? await withProfiles(grouping, searched, linear, { level, intervals }, clock) : linear;
  const separateFits = testOfSharing(grouping, searched, sums, statistics);
  const losses = groups.flatMap(({ loss }) => loss ?? []);
  const firstFitted = groups.findIndex(({ error }) => !error);
  const ofShared = <Value>(read: (d: number) => Value): [string, Value][] =>
    firstFitted < 0 ? [] : shared.map((d) => [problem.free[d].name, read(d)]);
  const errorOf = (d: number): number | null => orNull(searched.records.error(firstFitted, d));
  const common = problem.derived.filter(({ graph }) => leavesIn([graph], 'parameter').every((d) => shared.includes(d)));
  const ofCommon = <Value>(values?: Record<string, Value> | null): [string, Value][] =>
    values ? common.map(({ name }) => [name, values[name]]) : [];
  const fixed = problem.parameters.filter((parameter) => !isFree(parameter)).map(({ name, lower }) => [name, lower]);
  const stopReason = overallReason(groups, external);
  const result: GroupsResult = {
    by: options.by,
    formula: problem.formula,
    parameters: Object.fromEntries([...ofShared((d) => searched.records.value(firstFitted, d)), ...fixed]),
    derived: Object.fromEntries(ofCommon(groups[firstFitted]?.derived)),
    standardErrors: Object.fromEntries([...ofShared(errorOf), ...ofCommon(groups[firstFitted]?.standardErrors)]),
    level,
    intervalMethod: intervals,
    confidenceIntervals: Object.fromEntries([
      ...ofShared((d) => linearInterval(searched.records.value(firstFitted, d), errorOf(d), quantileAt(0))),
      ...ofCommon(groups[firstFitted]?.confidenceIntervals),
    ]),
    statistics,
    ...(separateFits && { separateFits }),
    loss: losses.length > 0 ? losses.reduce((total, loss) => combinedLoss(problem.loss, total, loss)) : Infinity,
    lossName: problem.loss,
    ...(lossOf(problem.loss).robust && { lossScale: problem.lossScale }),
    rows: problem.lines.length,
    failedGroups: groups.length - losses.length,
    evaluations: searched.evaluations,
    seconds: clock.seconds(),
    seed,
    settings,
    backend: searched.backend,
    precision: searched.precision,
    stopReason,
    inferredParameters: loaded.inferred,
    skippedRows: loaded.skippedRows,
    leftOutRows: loaded.leftOutRows ?? 0,
    warnings: [
      ...new Set([
        ...warnings,
        ...groupWarnings(groups),
        ...offsetWarnings(grouping, searched, groups),
        ...(external ? stopWarnings(stopReason) : []),
      ]),
    ],
    groups,
  };
  return { result, grouping };
}
