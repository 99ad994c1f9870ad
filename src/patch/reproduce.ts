import { errorsOf } from '../fit/errors.js';
import { fitProblem } from '../fit/fit-problem.js';
import { DATA_CORRECTIONS } from '../fit/patch/antennas.js';
import { PUBLISHED, SETUP_NUMBERS } from '../fit/patch/paper.js';
import {
  findMisprints,
  type Misprint,
  type Recomputed,
  recomputeTables,
  setupProblem,
} from '../fit/patch/published.js';
import { pointOf } from '../fit/problem.js';
import type { FitResult } from '../fit/result.js';
import { openForRuns, runMany } from '../fit/runs.js';
import { namedValues } from '../model/parameters.js';
import { modelValues } from '../model/regression.js';
import { median, quantile, sorted } from '../numerics/statistics.js';
import type { Values } from '../options/option.js';
import type { MachineOptions } from '../options/table/search.js';
import { REPRODUCE_OPTIONS } from '../options/table/studies.js';
import { startClock } from '../search/driver/clock.js';
import { type BackendReport, checkMachine, reportOn, using } from '../search/machine.js';
import { PAPER_SETTINGS } from '../search/methods/swarm/settings.js';
import type { Rivalry } from './rivalry.js';
import { rivalryOn } from './rivalry.js';

export interface ReproduceOptions extends MachineOptions, Values<typeof REPRODUCE_OPTIONS> {
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

export interface SetupRuns {
  readonly setup: number;
  readonly seeds: number;
  readonly publishedLoss: number;
  readonly publishedErrorPercent: number;
  readonly bestLoss: number;
  readonly medianLoss: number;
  readonly bestErrorPercent: number;
  readonly medianErrorPercent: number;
  /** The 0th to the 100th percentile of the error over the seeds. */
  readonly errorPercentiles: readonly number[];
  /** The share of seeds whose loss is at most the published coefficients'. */
  readonly shareReachingPublished: number;
  readonly bestParameters: Record<string, number>;
  readonly backend: BackendReport;
  readonly againstGenetic: Rivalry;
  /** What `--method auto` finds. */
  readonly optimum: Pick<FitResult, 'loss' | 'meanErrorPercent' | 'parameters' | 'searches' | 'seconds'>;
}

export interface Reproduction {
  readonly published: readonly Recomputed[];
  readonly misprints: readonly Misprint[];
  readonly corrections: readonly string[];
  readonly runs: readonly SetupRuns[];
  /** True if it was interrupted. `runs` then has the setups that were finished. */
  readonly partial: boolean;
  readonly seed: number;
  readonly warnings: readonly string[];
}

export async function reproduce(options: ReproduceOptions): Promise<Reproduction> {
  const { seeds = REPRODUCE_OPTIONS.seeds.default, seed = REPRODUCE_OPTIONS.seed.default } = options;
  const { signal, onProgress } = options;
  const machine = checkMachine(options);
  const published = recomputeTables();
  const warnings: string[] = [];
  const plans = Array.from({ length: seeds }, (_, i) => ({ settings: PAPER_SETTINGS, seed: seed + i }));
  const evaluations = seeds * PAPER_SETTINGS.swarm * PAPER_SETTINGS.iterations;

  const runSetup = async (setup: number): Promise<SetupRuns | undefined> => {
    const problem = setupProblem(PUBLISHED[setup]);
    const errorAt = (point: readonly number[]): number =>
      errorsOf(problem.measuredValues, modelValues(problem, point)).meanErrorPercent;
    const opening = openForRuns(problem, machine, evaluations, (text) => warnings.push(text));
    const { runs, backend, againstGenetic } = await using(opening, async (opened) => {
      const own = await runMany(problem, opened, plans, {
        update: machine.update,
        externalStop: startClock({ signal }).externalStop,
      });
      const rivalry = await rivalryOn(
        problem,
        opened,
        own.map(({ loss }) => loss),
        seed,
        signal,
      );
      return { runs: own, backend: reportOn(opened, machine), againstGenetic: rivalry };
    });
    if (signal?.aborted) return undefined;
    const { loss, meanErrorPercent, parameters, searches, seconds } = await fitProblem(problem, {
      ...machine,
      seed,
      signal,
      onProgress: ({ fraction }) => onProgress?.((setup - 1 + fraction) / SETUP_NUMBERS.length),
    });
    const best = runs.reduce((leader, run) => (run.loss < leader.loss ? run : leader));
    const errors = sorted(runs.map(({ point }) => errorAt(point)));
    const publishedLoss = published[setup].loss;
    return {
      setup,
      seeds,
      publishedLoss,
      publishedErrorPercent: errorAt(pointOf(problem, published[setup].parameters)),
      bestLoss: best.loss,
      medianLoss: median(runs.map((run) => run.loss)),
      bestErrorPercent: errorAt(best.point),
      medianErrorPercent: quantile(errors, 0.5),
      errorPercentiles: Array.from({ length: 101 }, (_, percent) => quantile(errors, percent / 100)),
      shareReachingPublished: runs.filter((run) => run.loss <= publishedLoss).length / seeds,
      bestParameters: namedValues(problem.parameters, best.point),
      backend,
      againstGenetic,
      optimum: { loss, meanErrorPercent, parameters, searches, seconds },
    };
  };

  const runs: SetupRuns[] = [];
  for (const setup of SETUP_NUMBERS) {
    const result = await runSetup(setup);
    if (!result || signal?.aborted) break;
    runs.push(result);
  }
  return {
    published,
    misprints: findMisprints(published),
    corrections: DATA_CORRECTIONS,
    runs,
    partial: runs.length < SETUP_NUMBERS.length,
    seed,
    warnings,
  };
}
