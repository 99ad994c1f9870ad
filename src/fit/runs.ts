import { type Backend, isGpu } from '../../kernels/program/backend.js';
import { type RunControl, runSwarms } from '../swarm/run.js';
import type { SwarmSettings } from '../swarm/settings.js';
import type { StopReason } from '../swarm/stopping.js';
import { boxOf, decodePoint, plainSpace } from './axes.js';
import { unscaled } from './losses.js';
import { type MachineOptions, open } from './machine.js';
import { type Problem, scaledLoss } from './problem.js';
import { plainPrecision } from './pso.js';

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

/** A CPU back end is fastest on what fits its cache, and a GPU on as much as it can get. */
const batchParticles = ({ info }: Backend): number => (isGpu(info.name) ? 2 ** 18 : 4096 * info.threads);

/** The back end that a plain swarm on this problem would get, for a job of many. */
export function openForRuns(
  problem: Problem,
  machine: MachineOptions,
  evaluations: number,
  warn: (text: string) => void,
): Promise<Backend> {
  const precision = plainPrecision(problem, machine, warn);
  const work = { evaluations, batchSize: Math.min(evaluations, 2 ** 18), precision };
  return open(plainSpace(problem, precision).program, machine, work, warn);
}

/** Many plain swarms, packed into batches. On the CPU each equals, bit for bit, the `pso` fit with its settings and seed. */
export async function runMany(
  problem: Problem,
  backend: Backend,
  plans: readonly RunPlan[],
  control: RunControl = {},
): Promise<Run[]> {
  const { axes } = plainSpace(problem, backend.precision);
  const [box, lossAt] = [boxOf(axes), scaledLoss(problem)];
  const runs: Run[] = [];
  while (runs.length < plans.length) {
    let end = runs.length + 1;
    let room = batchParticles(backend) - plans[runs.length].settings.swarm;
    for (; end < plans.length && plans[end].settings.swarm <= room; end++) room -= plans[end].settings.swarm;
    const batch = plans.slice(runs.length, end).map(({ settings, seed }) => ({ settings, seed, box }));
    for (const member of await runSwarms(backend, batch, control)) {
      const point = decodePoint(axes, member.point);
      const loss = unscaled(problem.loss, lossAt(point), problem.scale);
      const lost = loss === Infinity && member.stopReason !== 'interrupted';
      const stopReason = lost ? 'no-finite-loss' : (member.stopReason as StopReason);
      runs.push({ point, loss, evaluations: member.evaluations, stopReason });
    }
  }
  return runs;
}
