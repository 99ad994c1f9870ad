import { objectiveOf, openForRuns, runMany } from '../fit/runs.js';
import { using } from '../search/machine.js';
import { search } from '../search/search.js';
import { someCombinations } from './chunks.js';
import { isBatched, studySize } from './compute.js';
import type { Placement } from './local.js';
import { Combinations } from './plan.js';
import type { Study } from './study.js';
import { createSubject } from './study.js';

const TRIAL_MS = 150;
const TRIED_PROBLEMS = 4;
/** A trial scores about this many rows at a time, so that it is short however long the table. */
const TRIAL_ROWS = 2e7;

async function secondsPerRun(study: Study, index: number, { machine }: Placement): Promise<number> {
  const combinations = new Combinations(study.plan);
  const problem = createSubject(study.problems[index]);

  const all = someCombinations(combinations.perProblem, 160).map((at) =>
    combinations.settings(combinations.varied(at)),
  );
  if (!isBatched(study.plan, problem)) {
    const some = someCombinations(combinations.perProblem, 4);
    const started = performance.now();
    for (const at of some)
      await search(objectiveOf(problem), { ...combinations.options(combinations.varied(at)), ...machine, seed: 0 });
    return (performance.now() - started) / 1000 / some.length;
  }
  const particles = Math.max(64, TRIAL_ROWS / (problem.lines.length || problem.free.length));
  const plans = Array.from({ length: Math.min(160, Math.ceil(particles / 2500)) }, (_, seed) => {
    const settings = all[seed % all.length];
    const swarm = Math.min(settings.swarm, 4096, Math.ceil(particles));
    return {
      seed,
      settings: { ...settings, swarm, iterations: Math.min(settings.iterations, 100, Math.ceil(particles / swarm)) },
    };
  });
  const sizeOf = ({ swarm, iterations }: (typeof all)[number]): number => swarm * iterations;
  const trialSize = plans.reduce((sum, { settings }) => sum + sizeOf(settings), 0);
  return using(
    openForRuns(problem, machine, studySize(study), () => {}),
    async (backend) => {
      let fastest = Infinity;
      for (const end = performance.now() + TRIAL_MS; performance.now() < end || fastest === Infinity; ) {
        const started = performance.now();
        await runMany(problem, backend, plans, { update: machine.update });
        fastest = Math.min(fastest, (performance.now() - started) / 1000);
      }
      return ((fastest / trialSize) * all.reduce((sum, settings) => sum + sizeOf(settings), 0)) / all.length;
    },
  );
}

/** How long some runs of a study take on this machine, from a short trial. */
export async function estimateSeconds(study: Study, runs: number, placement: Placement): Promise<number> {
  const tried = someCombinations(study.problems.length, TRIED_PROBLEMS);
  let sum = 0;
  for (const index of tried) sum += await secondsPerRun(study, index, placement);
  return ((sum / tried.length) * runs) / Math.max(1, placement.threads);
}
