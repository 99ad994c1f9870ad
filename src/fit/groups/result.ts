// What `--by` reports: a fit for each group, and what is to be said of them all.

import { listOf } from '../../base/lists.js';
import { listSome } from '../../base/wording.js';
import { unscaled } from '../../model/losses.js';
import { orNull } from '../../model/parameters.js';
import type { ExternalReason } from '../../search/driver/clock.js';
import { STOP_EXPLANATIONS, type StopReason } from '../../search/stopping.js';
import { offsetNote } from '../offsets.js';
import type { FitResult } from '../result.js';
import { type Interval, linearInterval } from '../uncertainty/confidence.js';
import { namedDerived } from '../uncertainty/derived.js';
import type { NestedTest } from '../uncertainty/nested.js';
import { type Statistics, type Sums, statisticsFrom } from '../uncertainty/statistics.js';
import { undefinedRow, undefinedRowMessage } from '../undefined-rows.js';
import { type Grouping, groupProblem, rowsOfGroup } from './grouping.js';
import type { Searched } from './job.js';

export interface GroupFit {
  /** The value of the `by` column, as it was written. */
  readonly group: string;
  readonly rows: number;
  /** These three are null for a group that could not be fitted, and `error` then says why. */
  readonly parameters: Record<string, number> | null;
  readonly standardErrors: Record<string, number | null> | null;
  readonly loss: number | null;
  readonly error?: string;
  /** These three are there for a group that was fitted. Its own statistics do not count the shared parameters. */
  readonly derived?: Record<string, number>;
  readonly confidenceIntervals?: Record<string, Interval>;
  readonly statistics?: Statistics;
  /** Of a group that was searched. */
  readonly stopReason?: StopReason;
  /** Only where there are any. */
  readonly warnings?: readonly string[];
}

// biome-ignore format: a list
type FitKeys =
  | 'lossName' | 'lossScale' | 'formula' | 'rows' | 'evaluations' | 'seconds' | 'seed' | 'backend' | 'precision'
  | 'settings' | 'warnings' | 'skippedRows' | 'leftOutRows' | 'inferredParameters' | 'level' | 'intervalMethod' | 'confidenceIntervals' | 'statistics';

export interface GroupsResult extends Pick<FitResult, FitKeys> {
  readonly by: string;
  /** Those that are shared or fixed. */
  readonly parameters: Record<string, number>;
  readonly standardErrors: Record<string, number | null>;
  /** Those that are the same in all groups. */
  readonly derived: Record<string, number>;
  /** With shared parameters: whether the groups are fitted better without. */
  readonly separateFits?: NestedTest;
  /** Of all the groups that were fitted. */
  readonly loss: number;
  /** The least reassuring among the groups that were fitted. */
  readonly stopReason: StopReason;
  readonly failedGroups: number;
  readonly groups: readonly GroupFit[];
}

const MOST_NAMED_GROUPS = 5;
/** The groups may each have a warning of their own. So many are repeated for the whole table. */
const MOST_WARNINGS = 8;
const BUDGET_WARNING = `The search ${STOP_EXPLANATIONS.budget}.`;
const LOOSE_WARNING = 'Some parameter has no standard error, since the data cannot fix it.';

/** The least reassuring first. */
const BY_DOUBT: readonly StopReason[] = ['budget', 'evaluations', 'iterations', 'stall', 'plausible', 'converged'];

function whyNoFit(grouping: Grouping, group: number, reason: StopReason | undefined, needed: number): string {
  const { problem, starts } = grouping;
  const rows = rowsOfGroup(grouping, group);
  if (rows < needed) return `It has ${rows} of the ${needed} values that its parameters need.`;
  if (reason === undefined || reason === 'interrupted' || reason === 'time-limit') {
    return 'The search was stopped before this group.';
  }
  const row = undefinedRow(problem, starts[group], starts[group + 1]);
  if (row !== undefined) return undefinedRowMessage(problem, row);
  return `No ${problem.subjectTo ? 'feasible ' : ''}point had a finite loss.`;
}

/** `external` is why the run was stopped from outside, if it was. A thread knows only that it was told to stop. */
export function groupFits(
  grouping: Grouping,
  { records, warnings }: Searched,
  shared: readonly number[],
  external: ExternalReason | undefined,
  { sums, quantileAt }: { sums: readonly (Sums | undefined)[]; quantileAt(freedom: number): number },
): GroupFit[] {
  const { problem, labels } = grouping;
  const { free, scale, parts } = problem;
  const local = [...free.keys()].filter((d) => !shared.includes(d));
  return labels.map((label, group): GroupFit => {
    const rows = rowsOfGroup(grouping, group) / parts.length;
    const recorded = records.stopReason(group);
    const stopReason = recorded === 'interrupted' ? (external ?? recorded) : recorded;
    if (!(records.loss(group) < Infinity)) {
      const error = whyNoFit(grouping, group, stopReason, local.length);
      return { group: label, rows, parameters: null, standardErrors: null, loss: null, error, stopReason };
    }

    const parameters: Record<string, number> = {};
    const standardErrors: Record<string, number | null> = {};
    const confidenceIntervals: Record<string, Interval> = {};
    const statistics = statisticsFrom(sums[group] as Sums, local.length);
    const quantile = quantileAt(statistics.degreesOfFreedom);
    let isLoose = false;
    for (const d of local) {
      parameters[free[d].name] = records.value(group, d);
      standardErrors[free[d].name] = orNull(records.error(group, d));
      confidenceIntervals[free[d].name] = linearInterval(
        records.value(group, d),
        standardErrors[free[d].name],
        quantile,
      );
      isLoose ||= standardErrors[free[d].name] === null && free[d].scale !== 'int';
    }
    const derived = problem.derived.length > 0 ? namedDerived(problem, records.point(group)) : {};
    for (const [at, { name }] of problem.derived.entries()) {
      standardErrors[name] = orNull(records.error(group, free.length + at));
      confidenceIntervals[name] = linearInterval(derived[name], standardErrors[name], quantile);
    }
    const loss = unscaled({ loss: problem.loss, scale, rows: rowsOfGroup(grouping, group) }, records.loss(group));
    const fit = {
      group: label,
      rows,
      parameters,
      derived,
      standardErrors,
      confidenceIntervals,
      loss,
      statistics,
      stopReason,
    };
    const said = warnings.get(group);
    if (said) return { ...fit, warnings: said };
    const doubts = [
      ...(stopReason === 'budget' ? [BUDGET_WARNING] : []),
      ...(isLoose && !external ? [LOOSE_WARNING] : []),
    ];
    return doubts.length > 0 ? { ...fit, warnings: doubts } : fit;
  });
}

/** Groups that share their code get no notes of their own. The first whose parameters are loose speaks for them all. */
export function offsetWarnings(grouping: Grouping, { records }: Searched, groups: readonly GroupFit[]): string[] {
  const loose = groups.findIndex(({ warnings }) => warnings?.includes(LOOSE_WARNING));
  return loose < 0 ? [] : listOf(offsetNote(groupProblem(grouping, loose), records.point(loose), true));
}

export function overallReason(groups: readonly GroupFit[], external: ExternalReason | undefined): StopReason {
  const isUnfinished = ({ stopReason }: GroupFit): boolean => stopReason === undefined || stopReason === external;
  if (external && groups.some(isUnfinished)) return external;
  const reasons = new Set(groups.flatMap(({ error, stopReason }) => (error ? [] : [stopReason])));
  const isInfeasible = groups.some(({ stopReason }) => stopReason === 'infeasible');
  return BY_DOUBT.find((reason) => reasons.has(reason)) ?? (isInfeasible ? 'infeasible' : 'no-finite-loss');
}

/** Each of the groups' warnings once, with the groups that have it unless all do. */
export function groupWarnings(groups: readonly GroupFit[]): string[] {
  const named = (labels: readonly string[]): string => listSome(labels, MOST_NAMED_GROUPS);
  const labelsByWarning = new Map<string, string[]>();
  for (const { group, warnings = [] } of groups) {
    for (const warning of warnings) {
      const labels = labelsByWarning.get(warning) ?? [];
      labels.push(group);
      labelsByWarning.set(warning, labels);
    }
  }
  const said = [...labelsByWarning].map(([warning, labels]) =>
    labels.length === groups.length
      ? warning
      : `${labels.length > 1 ? 'Groups' : 'Group'} ${named(labels)}: ${warning}`,
  );
  const unsaid = groups.length > 1 ? said.splice(MOST_WARNINGS).length : 0;
  if (unsaid > 0) said.push(`${unsaid} more warnings stand with their groups in the result.`);

  const failed = groups.filter(({ error }) => error);
  if (failed.length === 0) return said;
  const labels = named(failed.map(({ group }) => group));
  return [
    `${failed.length} of ${groups.length} groups could not be fitted: ${labels}. The first: ${failed[0].error}`,
    ...said,
  ];
}
