import { type Backend, isGpu } from '../../kernels/devices/backend.js';
import type { MachineOptions } from '../options/table/search.js';
import { axisFor, boxOf, decodePoint } from '../search/axes.js';
import { swarmJob } from '../search/methods/swarm/job.js';
import { runSwarms, type SwarmsControl } from '../search/methods/swarm/run.js';
import type { SwarmSettings } from '../search/methods/swarm/settings.js';
import type { Objective } from '../search/objective.js';
import { regressionObjective } from '../search/regression/objective.js';
import type { StopReason } from '../search/stopping.js';
import type { Problem } from './problem.js';

export interface RunPlan {
  readonly settings: SwarmSettings;
  readonly seed: number;
}

export interface Run {
  /** The values of the free parameters. */
  readonly point: readonly number[];
  /** In float64. */
  readonly loss: number;
  readonly evaluations: number;
  readonly stopReason: StopReason;
}

/** In particles. A CPU thread is fastest on what fits its cache, and a GPU on as much as it can get. */
const CPU_BATCH = 4096;
const GPU_BATCH = 2 ** 18;

export const batchParticles = ({ info }: Backend): number => (isGpu(info.name) ? GPU_BATCH : CPU_BATCH * info.threads);

/** A fit, or anything else that brings its own objective. */
export type Searchable = Problem | { readonly objective: Objective };

export const objectiveOf = (problem: Searchable): Objective =>
  'objective' in problem ? problem.objective : regressionObjective(problem);

/** The back end that a plain swarm on this problem would get, for a job of many. */
export async function openForRuns(
  problem: Searchable,
  machine: MachineOptions,
  evaluations: number,
  warn: (text: string) => void,
): Promise<Backend> {
  const job = swarmJob(evaluations, Math.min(evaluations, GPU_BATCH));
  return (await objectiveOf(problem).open(machine, job, warn)).backend;
}

/** Many plain swarms, packed into batches. On the CPU each equals, bit for bit, the `pso` fit with its settings and seed. */
export async function runMany(
  problem: Searchable,
  backend: Backend,
  plans: readonly RunPlan[],
  control: SwarmsControl = {},
): Promise<Run[]> {
  const { free, boxed, exact } = objectiveOf(problem);
  const axes = (boxed?.() ?? free).map((bounds) => axisFor(bounds, backend.precision));
  const box = boxOf(axes);
  const runs: Run[] = [];
  while (runs.length < plans.length && !(runs.length > 0 && control.externalStop?.())) {
    let end = runs.length + 1;
    let room = batchParticles(backend) - plans[runs.length].settings.swarm;
    for (; end < plans.length && plans[end].settings.swarm <= room; end++) room -= plans[end].settings.swarm;
    const batch = plans.slice(runs.length, end).map(({ settings, seed }) => ({ settings, seed, box }));
    for (const swarm of await runSwarms(backend, batch, control)) {
      const point = decodePoint(axes, swarm.point);
      const loss = exact?.(point) ?? swarm.loss;
      const lost = loss === Infinity && swarm.stopReason !== 'interrupted';
      const stopReason = lost ? 'no-finite-loss' : (swarm.stopReason as StopReason);
      runs.push({ point, loss, evaluations: swarm.evaluations, stopReason });
    }
  }
  return runs;
}
