// What a result says beyond the optimum: error bars, correlations, statistics and doubts.

import type { Interrupted } from '../../../kernels/graph/yield.js';
import { option } from '../../base/errors.js';
import { orNull } from '../../model/parameters.js';
import { bareRegression } from '../../model/regression.js';
import { triangle } from '../../numerics/linear/cholesky.js';
import { runAside } from '../../platform/pool/aside.js';
import { operationsPerPass } from '../../search/polish/polisher.js';
import type { Problem } from '../problem.js';
import { namedDerived } from './derived.js';
import { ESTIMATE, type Estimate, type EstimateTask, estimate } from './estimate.js';
import type { Spread } from './spread.js';
import { comparedAt, type Statistics, statisticsOf, trendNote } from './statistics.js';

/** With more operations in a pass over the rows, the errors may take a second. */
const LONG_ESTIMATE = 1e8;

export interface Inference {
  /** The definitions that use no column. */
  readonly derived: Record<string, number>;
  /** By free parameter and derived quantity. It is null for one that the data cannot fix, and for a whole number. */
  readonly standardErrors: Record<string, number | null>;
  readonly correlations: Record<string, Record<string, number>>;
  /** How those were found. */
  readonly errorMethod: string;
  readonly undetermined: readonly { readonly name: string; readonly tiedTo: readonly string[] }[];
  readonly statistics: Statistics;
  readonly spread: Spread | null;
}

type Errors = Omit<Inference, 'statistics' | 'derived'>;
type Noted = Inference & { readonly notes: string[] };

function undeterminedNotes(undetermined: Inference['undetermined']): string[] {
  const knots = new Set(undetermined.map(({ name, tiedTo }) => [name, ...tiedTo].sort().join(', ')));
  return [...knots].map((names) =>
    names.includes(',')
      ? `The data cannot fix ${names} one by one: they are tied, and only a combination of them counts. Fix one with ${option('parameters', { NAME: 'VALUE' })}.`
      : `The data cannot fix ${names}: a small change in it changes nothing, so it has no standard error.`,
  );
}

function constraintRemark({ constraints }: Problem): string {
  const relations = constraints.flatMap(({ conditions }) => conditions.map(({ relation }) => relation));
  const equalities = relations.includes('=') ? ', within the equalities' : '';
  return equalities + (relations.some((relation) => relation !== '=') ? ', without regard to the inequalities' : '');
}

function byName(problem: Problem, { errors, ties, method, correlations, root, scatter, freedom }: Estimate): Errors {
  const { free } = problem;
  const names = free.map(({ name }) => name);
  const known = [...names.keys()].filter((d) => errors[d] > 0);
  const correlation = (j: number, k: number): number =>
    j === k ? 1 : correlations[triangle(Math.max(j, k)) + Math.min(j, k)];
  const correlationsWith = (j: number): Record<string, number> =>
    Object.fromEntries(known.map((k) => [names[k], correlation(j, k)]));
  return {
    standardErrors: Object.fromEntries([...free, ...problem.derived].map(({ name }, d) => [name, orNull(errors[d])])),
    correlations: Object.fromEntries(known.map((j) => [names[j], correlationsWith(j)])),
    errorMethod: method + constraintRemark(problem),
    undetermined: [...ties]
      .sort(([a], [b]) => a - b)
      .map(([d, others]) => ({ name: names[d], tiedTo: others.map((k) => names[k]) })),
    spread: { root, scatter, freedom },
  };
}

const noErrors = ({ free, derived }: Problem): Errors => ({
  standardErrors: Object.fromEntries([...free, ...derived].map(({ name }) => [name, null])),
  correlations: {},
  errorMethod: 'none, since the run was stopped',
  undetermined: [],
  spread: null,
});

function inferred(problem: Problem, point: readonly number[], estimated: Estimate | undefined): Noted {
  const errors = estimated ? byName(problem, estimated) : noErrors(problem);
  const computed = comparedAt(problem, point);
  const statistics = statisticsOf(problem, computed, estimated?.estimated ?? problem.free.length);
  const notes = estimated ? [] : ['The run was stopped before it had the standard errors.'];
  if (statistics.degreesOfFreedom >= 0) {
    const trend = trendNote(problem, computed, statistics);
    notes.push(...undeterminedNotes(errors.undetermined), ...(trend ? [trend] : []));
  }
  return { derived: namedDerived(problem, point), ...errors, statistics, notes };
}

const taskOf = (problem: Problem, point: readonly number[]): EstimateTask => ({
  problem: bareRegression(problem),
  point,
  absoluteSigma: problem.absoluteSigma,
});

export const infer = (problem: Problem, point: readonly number[]): Noted =>
  inferred(problem, point, estimate(taskOf(problem, point)));

/** The errors are left out where they would keep an interrupted run from ending. */
export async function inferInTime(
  problem: Problem,
  point: readonly number[],
  interrupted: Interrupted,
): Promise<Noted> {
  const isLong = operationsPerPass(problem) > LONG_ESTIMATE;
  if (isLong && interrupted()) return inferred(problem, point, undefined);
  return inferred(problem, point, await runAside(ESTIMATE, taskOf(problem, point), interrupted, isLong));
}
