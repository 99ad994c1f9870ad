import { LIMITS } from '../base/limits.js';
import { Combinations } from './plan.js';
import type { Study } from './study.js';

/** Consecutive runs of one problem. */
export interface Chunk {
  readonly first: number;
  readonly count: number;
}

/** A run of the paper's size on its 36 rows has a cost of 1. The constant stands for moving the swarm. */
const PAPER_RUN = 2500 * (36 + 20);
/** `auto` flies about this many swarms for each parameter, and its polish takes several times as long as they do. */
const AUTO_SWARMS = 200;
export const MAX_CHUNK_RUNS = LIMITS.chunkRuns;

/** What a combination's run costs, roughly, in runs of the paper's size. */
function costOf({ plan, problems }: Study, combinations: Combinations, combination: number): number {
  const { swarm, iterations } = combinations.settings(combinations.varied(combination));
  const { lines, parameters } = problems[combinations.problemOf(combination)];
  if (plan.given) return ((plan.evaluations ?? swarm * iterations) * 10 * (lines.length + 20)) / PAPER_RUN;
  const swarms = plan.method === 'auto' ? AUTO_SWARMS * parameters.length : 1;
  return (swarms * swarm * iterations * (lines.length + 20)) / PAPER_RUN;
}

/** At most `count` combinations, spread over the plan without falling into step with its grid. */
export function someCombinations(all: number, count: number): number[] {
  if (all <= count) return Array.from({ length: all }, (_, index) => index);
  return Array.from({ length: count }, (_, index) => Math.floor((((index + 1) * 0.6180339887498949) % 1) * all));
}

/** The mean cost of a run. */
export function typicalCost(study: Study): number {
  const combinations = new Combinations(study.plan);
  const some = someCombinations(combinations.count, 256);
  return some.reduce((sum, combination) => sum + costOf(study, combinations, combination), 0) / some.length;
}

/** How many runs make a chunk of about this cost. */
export const runsCosting = (study: Study, cost: number): number =>
  Math.min(MAX_CHUNK_RUNS, Math.ceil(cost / typicalCost(study)));

/** The runs that have no loss yet, cut as they are asked for. */
export function* pendingChunks(study: Study, losses: Float64Array, size: number): Generator<Chunk> {
  const runsOfProblem = new Combinations(study.plan).perProblem * study.seeds;
  for (let run = 0; run < losses.length; ) {
    const first = run;
    const end = Math.min((Math.floor(run / size) + 1) * size, (Math.floor(run / runsOfProblem) + 1) * runsOfProblem);
    while (run < end && Number.isNaN(losses[run])) run++;
    if (run > first) yield { first, count: run - first };
    else run++;
  }
}
