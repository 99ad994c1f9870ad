import { InputError } from '../base/errors.js';
import { ranks } from '../numerics/statistics.js';
import { gridPoint, type Varied } from './plan.js';
import type { Results } from './summary.js';
import { type Name, sizeOf, type Variation } from './variation.js';

/** Shares of the variance of the runs' ranks by loss. They add up to 1. */
export interface SettingShares {
  readonly settings: Partial<Record<Name, number>>;
  /** What combinations of settings add to the settings alone. Null with one seed, which cannot tell it from chance. */
  readonly interactions: number | null;
  /** The part of that which is owed to each pair. For a full grid only. */
  readonly pairs: readonly { readonly settings: readonly [Name, Name]; readonly share: number }[];
  /** With one seed, this holds the interactions too. */
  readonly seed: number;
}

/** Which of some groups each of a problem's combinations falls in. */
export interface Levels {
  readonly count: number;
  readonly of: Uint32Array;
}

/** A grid's values are its levels, up to `most` of them. Other ranges are cut into equal parts. */
export function levelsOf({ combinations, manifest }: Results, variation: Variation, most = Infinity): Levels {
  const { perProblem, ofSwarms } = combinations;
  const numbered = (count: number, level: (at: number) => number): Levels => ({
    count,
    of: new Uint32Array(perProblem).map((_, at) => level(at)),
  });
  if (manifest.plan.samples === null) {
    const size = sizeOf(variation);
    const stride = ofSwarms
      .slice(ofSwarms.indexOf(variation) + 1)
      .reduce((product, later) => product * sizeOf(later), 1);
    const count = Math.min(size, most);
    return numbered(count, (at) => Math.floor(((Math.floor(at / stride) % size) * count) / size));
  }
  const size =
    'values' in variation ? variation.values.length : Math.max(2, Math.min(12, Math.floor(perProblem ** 0.4)));
  const count = Math.min(size, most);
  return numbered(count, (at) => Math.floor(combinations.drawn(variation, at) * count));
}

export const crossed = (a: Levels, b: Levels): Levels => ({
  count: a.count * b.count,
  of: a.of.map((level, at) => level * b.count + b.of[at]),
});

/** The sum of squares between the groups' means, for values whose own mean is 0. */
function between({ count, of }: Levels, values: Float64Array): number {
  const sums = new Float64Array(count);
  const sizes = new Float64Array(count);
  for (const [at, level] of of.entries()) {
    sums[level] += values[at];
    sizes[level]++;
  }
  return sums.reduce((total, sum, level) => total + (sizes[level] > 0 ? (sum * sum) / sizes[level] : 0), 0);
}

/**
 * An analysis of variance for one problem of a whole sweep. It works on ranks: a few runs that get stuck would
 * otherwise make all of the variance, and a run with no finite loss could not be counted.
 */
export function settingShares(results: Results, problem: number): SettingShares {
  const { seeds, plan } = results.manifest;
  const { ofSwarms, perProblem } = results.combinations;
  const places = ranks(results.lossesOfProblem(problem)).map((rank, _, all) => rank - (all.length + 1) / 2);
  const total = places.reduce((sum, place) => sum + place * place, 0);
  const means = new Float64Array(perProblem).map(
    (_, at) => places.subarray(at * seeds, (at + 1) * seeds).reduce((sum, place) => sum + place, 0) / seeds,
  );
  const share = (squares: number): number => (total > 0 ? (seeds * squares) / total : 0);
  const ofCombinations = share(means.reduce((sum, value) => sum + value * value, 0));

  const levels = ofSwarms.map((variation) => levelsOf(results, variation));
  const alone = levels.map((own) => share(between(own, means)));
  const allAlone = alone.reduce((sum, value) => sum + value, 0);
  const pairs = (plan.samples === null && seeds > 1 ? ofSwarms : []).flatMap(({ name }, i) =>
    ofSwarms.slice(0, i).map((other, j) => ({
      settings: [other.name, name] as const,
      share: Math.max(0, share(between(crossed(levels[j], levels[i]), means)) - alone[i] - alone[j]),
    })),
  );
  const interactions = seeds > 1 ? Math.max(0, ofCombinations - allAlone) : null;
  return {
    settings: Object.fromEntries(ofSwarms.map(({ name }, i) => [name, alone[i]])),
    interactions,
    pairs: pairs.sort((a, b) => b.share - a.share),
    seed: total > 0 ? Math.max(0, 1 - allAlone - (interactions ?? 0)) : 0,
  };
}

export function sweepSensitivity(results: Results, folder: string): SweepSensitivity {
  const { done, planned, manifest, combinations } = results;
  if (done < planned) {
    const command = manifest.command === null ? '.' : `:\n  ${manifest.command}`;
    throw new InputError(`${folder} has ${done} of its ${planned} runs. Finish it first${command}`);
  }
  const problems = manifest.problems.map((_, index) => ({
    problem: gridPoint(combinations.ofProblems, index),
    ...settingShares(results, index),
  }));
  return { runs: done, problems };
}

export interface SweepSensitivity {
  readonly runs: number;
  readonly problems: readonly (SettingShares & { readonly problem: Varied })[];
}
