// What a result says beyond the optimum: error bars, correlations, statistics and doubts.

import { orNull } from '../../model/parameters.js';
import { modelValues } from '../../model/regression.js';
import { clamp } from '../../search/axes.js';
import { Polisher } from '../../search/polish/polisher.js';
import type { Problem } from '../problem.js';
import type { Spread } from './spread.js';
import { uncertaintyAt } from './spread.js';
import type { Statistics } from './statistics.js';
import { statisticsOf, trendNote } from './statistics.js';

export interface Inference {
  /** By free parameter. It is null for one that the data cannot fix, and for a whole number. */
  readonly standardErrors: Record<string, number | null>;
  readonly correlations: Record<string, Record<string, number>>;
  /** How those were found. */
  readonly errorMethod: string;
  readonly undetermined: readonly { readonly name: string; readonly tiedTo: readonly string[] }[];
  readonly statistics: Statistics;
  readonly spread: Spread;
}

function undeterminedNotes(undetermined: Inference['undetermined']): string[] {
  const knots = new Set(undetermined.map(({ name, tiedTo }) => [name, ...tiedTo].sort().join(', ')));
  return [...knots].map((names) =>
    names.includes(',')
      ? `The data cannot fix ${names} one by one: they are tied, and only a combination of them counts. Fix one with --param NAME=VALUE.`
      : `The data cannot fix ${names}: a small change in it changes nothing, so it has no standard error.`,
  );
}

export function infer(problem: Problem, point: readonly number[]): Inference & { readonly notes: string[] } {
  const names = problem.free.map(({ name }) => name);
  const { errors, ties, method, ...spread } = uncertaintyAt(new Polisher(problem), point, problem.absoluteSigma);
  const known = [...names.keys()].filter((d) => errors[d] > 0);
  const correlation = (j: number, k: number): number =>
    j === k
      ? 1
      : clamp(
          spread.root.reduce((sum, vector) => sum + (vector[j] / errors[j]) * (vector[k] / errors[k]), 0),
          -1,
          1,
        );
  const computed = modelValues(problem, point);
  const statistics = statisticsOf(problem, computed);
  const undetermined = [...ties]
    .sort(([a], [b]) => a - b)
    .map(([d, others]) => ({ name: names[d], tiedTo: others.map((k) => names[k]) }));
  const notes =
    statistics.degreesOfFreedom < 0
      ? []
      : [...undeterminedNotes(undetermined), trendNote(problem, computed, statistics) ?? []].flat();
  return {
    standardErrors: Object.fromEntries(names.map((name, d) => [name, orNull(errors[d])])),
    correlations: Object.fromEntries(
      known.map((j) => [names[j], Object.fromEntries(known.map((k) => [names[k], correlation(j, k)]))]),
    ),
    errorMethod: method + (problem.subjectTo ? ', without regard to the constraints' : ''),
    undetermined,
    statistics,
    spread,
    notes,
  };
}
