// The paper's main claim: that its swarm does better than a genetic algorithm.
import type { Backend } from '../../kernels/devices/backend.js';
import { SETUP_NUMBERS } from '../fit/patch/paper.js';
import type { Problem } from '../fit/problem.js';
import { mannWhitney } from '../numerics/rank-test.js';
import { median, sorted } from '../numerics/statistics.js';
import { PAPER_SETTINGS } from '../search/methods/swarm/settings.js';
import { regressionObjective } from '../search/regression/objective.js';
import { plainSpace } from '../search/regression/space.js';
import { search } from '../search/search.js';

/** The genetic algorithm moves in TypeScript, one run at a time, so it gets at most this many seeds. */
const MOST_SEEDS = 100;

export interface Rivalry {
  readonly seeds: number;
  /** Of each run, of either method. */
  readonly evaluations: number;
  readonly swarmMedianLoss: number;
  readonly geneticMedianLoss: number;
  readonly swarmBestLoss: number;
  readonly geneticBestLoss: number;
  /** Mann and Whitney's, times the number of setups. */
  readonly p: number;
  readonly better: 'pso' | 'ga' | null;
}

/** Runs the genetic algorithm with the swarm's population and budget, on the first of the swarm's seeds. */
export async function rivalryOn(
  problem: Problem,
  backend: Backend,
  swarmLosses: readonly number[],
  firstSeed: number,
  signal?: AbortSignal,
): Promise<Rivalry> {
  const { axes } = plainSpace(problem, backend.precision);
  const lent = { ...backend, close: async () => backend.reset() };
  const objective = { ...regressionObjective(problem), doubt: undefined, open: async () => ({ axes, backend: lent }) };
  const { swarm, iterations } = PAPER_SETTINGS;
  const swarms = sorted(swarmLosses.slice(0, MOST_SEEDS));
  const genetic = new Float64Array(swarms.length);
  for (let i = 0; i < genetic.length && !signal?.aborted; i++) {
    const { point } = await search(objective, { method: 'ga', swarm, iterations, seed: firstSeed + i });
    genetic[i] = objective.exact?.(point) ?? Infinity;
  }
  const { p, chanceLower } = mannWhitney(swarms, genetic.sort());
  const corrected = Math.min(1, p * SETUP_NUMBERS.length);
  return {
    seeds: swarms.length,
    evaluations: swarm * iterations,
    swarmMedianLoss: median(swarms),
    geneticMedianLoss: median(genetic),
    swarmBestLoss: swarms[0],
    geneticBestLoss: genetic[0],
    p: corrected,
    better: corrected >= 0.05 ? null : chanceLower > 0.5 ? 'pso' : 'ga',
  };
}
