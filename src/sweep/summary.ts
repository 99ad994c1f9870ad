import { platform } from '#platform';
import { countUpTo, quantile, shareInterval } from '../numerics/statistics.js';
import { type Cell, csvPieces } from '../read/table/write.js';
import { type Comparison, compare, LEVEL } from './comparison.js';
import type { Recorded } from './journal.js';
import type { Manifest } from './manifest.js';
import { Combinations, type Varied } from './plan.js';
import { decidingOf, hasRepeats } from './repeats.js';

export const SUMMARY = 'summary.csv';

/** How one combination of settings did over its seeds. A run with no finite loss counts as +∞. */
export interface Standing {
  readonly rank: number;
  readonly combination: number;
  readonly settings: Varied;
  readonly runs: number;
  readonly noFiniteLoss: number;
  readonly median: number;
  readonly lowerQuartile: number;
  readonly upperQuartile: number;
  readonly best: number;
  /** The mean for a run. */
  readonly evaluations: number;
  /** Whether a rank test, corrected for the number of comparisons, tells it from the first in rank, and that test's p. */
  readonly differsFromFirst: boolean;
  readonly pAgainstFirst: number;
  /** Null without a target. The interval is Wilson's, at 95 %. */
  readonly targetShare: number | null;
  readonly targetShareInterval: readonly [number, number] | null;
}

/** A sweep's results, whole or so far. */
export class Results {
  readonly combinations: Combinations;
  readonly done: number;

  private readonly losses: Float64Array;
  private readonly evaluations: Float64Array;
  private ranked: { problem: number; order: Uint32Array; comparison?: Comparison } | undefined;

  /** Takes `losses` over: each combination's are sorted, with the runs that are not done last. */
  constructor(
    readonly manifest: Manifest,
    { losses, evaluations, done }: Omit<Recorded, 'bytes'>,
    readonly folder: string,
  ) {
    [this.losses, this.evaluations, this.done] = [losses, evaluations, done];
    this.combinations = new Combinations(manifest.plan);
    for (let run = 0; run < losses.length && manifest.seeds > 1; run += manifest.seeds) {
      losses.subarray(run, run + manifest.seeds).sort();
    }
  }

  get planned(): number {
    return this.losses.length;
  }

  /** Ascending. */
  lossesOf(combination: number): Float64Array {
    const first = combination * this.manifest.seeds;
    let end = first + this.manifest.seeds;
    while (end > first && Number.isNaN(this.losses[end - 1])) end--;
    return this.losses.subarray(first, end);
  }

  /** The losses of all a problem's combinations, `seeds` places for each, with NaN for the runs not done. */
  lossesOfProblem(problem: number): Float64Array {
    const runs = this.combinations.perProblem * this.manifest.seeds;
    return this.losses.subarray(problem * runs, (problem + 1) * runs);
  }

  /** A problem's combinations that have runs, from the lowest median loss to the highest. */
  order(problem: number): Uint32Array {
    return this.rank(problem).order;
  }

  comparison(problem: number): Comparison {
    const ranked = this.rank(problem);
    ranked.comparison ??= compare(ranked.order, (combination) => this.lossesOf(combination));
    return ranked.comparison;
  }

  meanEvaluations(combination: number): number {
    return this.evaluations[combination] / this.lossesOf(combination).length;
  }

  private rank(problem: number): NonNullable<Results['ranked']> {
    if (this.ranked?.problem === problem) return this.ranked;
    const { perProblem } = this.combinations;
    const first = problem * perProblem;
    const medians = new Float64Array(perProblem).map((_, at) => quantile(this.lossesOf(first + at), 0.5));
    const { plan } = this.manifest;
    const seen = hasRepeats(plan) ? new Set<string>() : undefined;
    const isFirstOfItsKind = (at: number): boolean =>
      !seen || seen.size < seen.add(JSON.stringify(decidingOf(plan, this.combinations.varied(first + at)))).size;
    const order = new Uint32Array(perProblem)
      .map((_, at) => at)
      .filter((at) => !Number.isNaN(medians[at]) && isFirstOfItsKind(at))
      .sort((a, b) => medians[a] - medians[b] || a - b)
      .map((at) => first + at);
    this.ranked = { problem, order };
    return this.ranked;
  }

  standing(combination: number, rank: number): Standing {
    const losses = this.lossesOf(combination);
    const { target } = this.manifest;
    const pAgainstFirst = this.comparison(this.combinations.problemOf(combination)).againstFirst[rank - 1];
    const hits = target === null ? null : countUpTo(losses, target);
    return {
      rank,
      combination,
      settings: this.combinations.varied(combination),
      runs: losses.length,
      noFiniteLoss: losses.length - countUpTo(losses, Number.MAX_VALUE),
      median: quantile(losses, 0.5),
      lowerQuartile: quantile(losses, 0.25),
      upperQuartile: quantile(losses, 0.75),
      best: losses[0],
      evaluations: this.meanEvaluations(combination),
      differsFromFirst: pAgainstFirst < LEVEL,
      pAgainstFirst,
      targetShare: hits === null ? null : hits / losses.length,
      targetShareInterval: hits === null ? null : shareInterval(hits, losses.length),
    };
  }

  top(problem: number, count: number): Standing[] {
    return Array.from(this.order(problem).subarray(0, count), (combination, at) => this.standing(combination, at + 1));
  }
}

const COLUMNS: Record<string, (standing: Standing) => Cell> = {
  runs: ({ runs }) => runs,
  median: ({ median }) => median,
  lower_quartile: ({ lowerQuartile }) => lowerQuartile,
  upper_quartile: ({ upperQuartile }) => upperQuartile,
  best: ({ best }) => best,
  no_finite_loss: ({ noFiniteLoss }) => noFiniteLoss,
  target_share: ({ targetShare }) => targetShare,
  target_share_low: ({ targetShareInterval }) => targetShareInterval?.[0] ?? null,
  target_share_high: ({ targetShareInterval }) => targetShareInterval?.[1] ?? null,
  combination: ({ combination }) => combination,
  evaluations: ({ evaluations }) => evaluations,
  p_against_first: ({ pAgainstFirst }) => pAgainstFirst,
};

export function writeSummary(folder: string, results: Results): void {
  const { plan, problems } = results.manifest;
  const names = plan.variations.map(({ name }) => name);
  const columns = Object.values(COLUMNS);
  function* rows(): Generator<Cell[]> {
    for (const problem of problems.keys()) {
      for (const [at, combination] of results.order(problem).entries()) {
        const standing = results.standing(combination, at + 1);
        yield [
          standing.rank,
          ...names.map((name) => standing.settings[name] ?? 'none'),
          ...columns.map((cell) => cell(standing)),
        ];
      }
    }
  }
  platform.files.write(
    platform.files.join(folder, SUMMARY),
    csvPieces(['rank', ...names, ...Object.keys(COLUMNS)], rows()),
  );
}
