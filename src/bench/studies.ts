// Times the work that a GPU is bought for: a sweep, a Sobol analysis, and many fits at once. Each is the batch that the
// real command would hand to the back end, without its reading and writing of files.
import { type Backend, type BackendInfo, isGpu } from '../../kernels/devices/backend.js';
import type { Program } from '../../kernels/graph/program.js';
import { batchParticles } from '../fit/runs.js';
import { clamp } from '../numerics/clamp.js';
import { sampleSobol } from '../numerics/sampling/sobol.js';
import { runSwarms } from '../search/methods/swarm/run.js';
import { PAPER_SETTINGS } from '../search/methods/swarm/settings.js';
import type { SwarmPlan } from '../search/methods/swarm/swarm.js';
import { updateOn } from '../search/update-place.js';
import type { PassCost } from './cost.js';

export type StudyName = 'sweep' | 'sobol' | 'many-fits';

export interface StudyTiming {
  readonly study: StudyName;
  readonly backend: BackendInfo['name'];
  readonly software: boolean;
  /** How many runs, samples or fits were timed, and how many of them it makes in a second. */
  readonly count: number;
  readonly rate: number;
}

const POINTS_PER_RUN = PAPER_SETTINGS.swarm * PAPER_SETTINGS.iterations;
const SOBOL_SAMPLES = { fewest: 2 ** 8, most: 2 ** 21, gpuBlock: 2 ** 15 };
/** The table is repeated for at most so many groups, and so many rows in all. */
const MOST_GROUPS = 4096;
const MOST_GROUPED_ROWS = 2 ** 18;

async function timing(
  study: StudyName,
  { info }: Backend,
  count: number,
  run: (count: number) => Promise<unknown>,
): Promise<StudyTiming> {
  // The first run compiles and allocates.
  await run(count);
  const started = performance.now();
  await run(count);
  return {
    study,
    backend: info.name,
    software: info.software,
    count,
    rate: (1000 * count) / (performance.now() - started),
  };
}

/** How many points a study may score to take about so many seconds. */
export const affordablePoints = ({ secondsPerParticle }: PassCost, seconds: number): number =>
  seconds / secondsPerParticle;

/** The paper's swarm on many seeds. With ranges of rows, each run fits its own group. */
export function timeSwarms(backend: Backend, { box, ranges }: Program, points: number): Promise<StudyTiming> {
  const mostRuns = Math.floor(batchParticles(backend) / PAPER_SETTINGS.swarm);
  const planOf = (seed: number): SwarmPlan => ({
    settings: PAPER_SETTINGS,
    seed,
    box,
    range: ranges && seed % (ranges.length - 1),
  });
  const runs = clamp(Math.floor(points / POINTS_PER_RUN), 1, mostRuns);
  return timing(ranges ? 'many-fits' : 'sweep', backend, runs, (count) =>
    runSwarms(
      backend,
      Array.from({ length: count }, (_, seed) => planOf(seed)),
    ),
  );
}

export function timeSobol(backend: Backend, { box }: Program, points: number): Promise<StudyTiming> {
  const affordable = 2 ** Math.floor(Math.log2(points / (box.lower.length + 2)));
  const block = isGpu(backend.info.name) ? SOBOL_SAMPLES.gpuBlock : undefined;
  return timing('sobol', backend, clamp(affordable, SOBOL_SAMPLES.fewest, SOBOL_SAMPLES.most), (samples) => {
    backend.reset();
    return sampleSobol(backend, box, { samples, seed: 0, block, onDevice: updateOn(backend) === 'device' });
  });
}

/** The table again and again, with each copy as a group. Undefined for a function, and for a table too long to repeat. */
export function inGroups(program: Program): Program | undefined {
  const { rows, columns } = program;
  const groups = Math.min(MOST_GROUPS, Math.floor(MOST_GROUPED_ROWS / rows));
  if (columns.length === 0 || groups < 2) return undefined;
  return {
    ...program,
    rows: groups * rows,
    columns: columns.map((values) => new Float64Array(groups * rows).map((_, row) => values[row % rows])),
    ranges: new Uint32Array(groups + 1).map((_, group) => group * rows),
  };
}
