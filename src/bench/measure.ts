import { platform } from '#platform';
import type { Backend, BackendInfo } from '../../kernels/devices/backend.js';
import type { GpuBackend, GpuProfile } from '../../kernels/devices/gpu/backend.js';
import { openReference } from '../../kernels/devices/reference/backend.js';
import type { Box, Program } from '../../kernels/graph/program.js';
import { yieldNow } from '../../kernels/graph/yield.js';
import { option } from '../base/mentions.js';
import { clamp } from '../numerics/clamp.js';
import { median } from '../numerics/statistics.js';
import { iterateSwarms } from '../search/methods/swarm/run.js';
import { PAPER_SETTINGS } from '../search/methods/swarm/settings.js';
import { updateOn } from '../search/update-place.js';
import type { PassCost } from './cost.js';
import { filledBatch, type Rate, scoring, searching, timed, type Workload } from './timing.js';

/** Scoring alone, and the whole search with the swarm moved by the TypeScript host, by vector code or on the device. */
export const TASKS = ['score', 'search-host', 'search-vector', 'search-device'] as const;
export type Task = (typeof TASKS)[number];

export interface Measurement extends Rate {
  readonly backend: BackendInfo['name'];
  readonly software: boolean;
  readonly rows: number;
  readonly swarm: number;
  readonly task: Task;
  /** Relative to `reference`, over the points that were checked. */
  readonly largestError: number;
  /** With the swarm on the device: the host's own time for each further iteration. */
  readonly hostMilliseconds: number | null;
}

/** Seconds for one iteration of a swarm of this size. */
export interface Stages {
  readonly backend: BackendInfo['name'];
  readonly rows: number;
  readonly particles: number;
  readonly upload: number;
  readonly kernel: number;
  readonly readBack: number;
  readonly hostUpdate: number;
}

export interface Pace {
  readonly swarms: readonly number[];
  /** For each figure. */
  readonly seconds: number;
  /** A case is left out if one pass of it would take longer. */
  readonly longestPass: number;
  readonly signal?: AbortSignal;
  readonly onSwarm: () => void;
}

const FEWEST_ITERATIONS = 3;
/** One to warm up, and the fewest that are timed. */
const RUNS_PER_FIGURE = 4;
const CHECKED_POINTS = 256;
/** Single points may be ill-conditioned. A back end that is this far off on most of them is wrong. */
const WRONG = 1e-3;

/** The largest relative error against `reference`. It throws if the back end is wrong. */
export async function checkedError(backend: Backend, program: Program): Promise<number> {
  const count = clamp(Math.floor(4e6 / program.rows), 4, CHECKED_POINTS);
  const lossesOn = async (scorer: Backend): Promise<number[]> => {
    const batch = filledBatch(scorer, program.box, count);
    await scorer.score(batch, count);
    return Array.from(batch.losses.subarray(0, count));
  };
  const exact = await lossesOn(openReference(platform, program));
  const found = await lossesOn(backend);
  // What overflows float32 ranks worst there, which is no error.
  const errors = exact.flatMap((loss, i) =>
    loss < 1e30 ? [found[i] === loss ? 0 : Math.abs(found[i] / loss - 1)] : [],
  );
  if (errors.length === 0)
    throw new Error(`no point that was tried has a finite loss. Narrow the ${option('parameters')} ranges`);
  if (median(errors) > WRONG)
    throw new Error(`it is off from reference by ${median(errors).toPrecision(2)} on a typical point`);
  return Math.max(...errors);
}

const iterationsFor = (swarm: number): number => clamp(Math.round(2 ** 19 / swarm), 5, 100);

async function hostMilliseconds(backend: Backend, box: Box, swarm: number, iterations: number): Promise<number> {
  const marks: number[] = [];
  for await (const _ of iterateSwarms(backend, [{ settings: { ...PAPER_SETTINGS, swarm, iterations }, seed: 0, box }]))
    marks.push(backend.gpu?.commands.hostSeconds ?? NaN);
  return (1000 * (marks[iterations - 1] - marks[0])) / (iterations - 1);
}

/** A case is left out only for its particles' own time. A slow answer makes a search shorter, and never drops it. */
function isAffordable(task: Task, swarm: number, cost: PassCost, { longestPass }: Pace): boolean {
  const fewestPasses = task === 'score' ? 1 : FEWEST_ITERATIONS;
  return longestPass / (cost.secondsPerParticle * swarm) >= fewestPasses;
}

function affordableIterations(task: Task, swarm: number, cost: PassCost, { longestPass }: Pace): number {
  const perIteration = cost.secondsPerParticle * swarm + (task === 'search-device' ? 0 : cost.fixedSeconds);
  const affordable = Math.floor(longestPass / perIteration / RUNS_PER_FIGURE);
  return Math.min(iterationsFor(swarm), Math.max(FEWEST_ITERATIONS, affordable));
}

function workloadOf(task: Task, backend: Backend, box: Box, swarm: number, iterations: number): Workload {
  if (task === 'score') return scoring(backend, box, swarm);
  return searching(backend, box, swarm, iterations, task === 'search-host' ? 'host' : undefined);
}

export async function measure(backend: Backend, program: Program, cost: PassCost, pace: Pace): Promise<Measurement[]> {
  const { name, software } = backend.info;
  const { box, rows } = program;
  const largestError = await checkedError(backend, program);
  const tasks = TASKS.filter((task) => ['score', 'search-host', `search-${updateOn(backend)}`].includes(task));
  const measurements: Measurement[] = [];
  for (const swarm of pace.swarms) {
    for (const task of tasks) {
      if (!isAffordable(task, swarm, cost, pace)) continue;
      const iterations = affordableIterations(task, swarm, cost, pace);
      const work = workloadOf(task, backend, box, swarm, iterations);
      measurements.push({
        backend: name,
        software,
        rows,
        swarm,
        task,
        ...(await timed(work, pace.seconds)),
        hostMilliseconds: task === 'search-device' ? await hostMilliseconds(backend, box, swarm, iterations) : null,
        largestError,
      });
      await yieldNow();
      if (pace.signal?.aborted) return measurements;
    }
    pace.onSwarm();
  }
  return measurements;
}

export async function stagesOf(backend: GpuBackend, { box, rows }: Program, swarm: number): Promise<Stages> {
  const batch = filledBatch(backend, box, swarm);
  const profiles: GpuProfile[] = [];
  for (let turn = 0; turn < 3; turn++) profiles.push(await backend.profile(batch, swarm));
  const [{ particles }] = profiles;
  const [upload, kernel, readBack] = (['upload', 'kernel', 'readBack'] as const).map((part) =>
    median(profiles.map((own) => own[part])),
  );
  const { rate } = await timed(searching({ ...backend, score: async () => {} }, box, particles, 5, 'host'), 0.05);
  return { backend: backend.info.name, rows, particles, upload, kernel, readBack, hostUpdate: particles / rate };
}
