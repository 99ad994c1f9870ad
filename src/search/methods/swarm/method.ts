// `--method pso`: one plain swarm.
import { type Axis, boxOf, decodePoint } from '../../axes.js';
import { reportOn } from '../../machine.js';
import type { Members, Run, Search } from '../../method.js';
import type { Objective } from '../../objective.js';
import { swarmJob } from './job.js';
import { checkSwarmFits } from './room.js';
import { iterateSwarms, nextOf } from './run.js';
import type { Swarm, SwarmState } from './swarm.js';

/** Each particle's best position, which is the one whose loss the swarm keeps. */
async function lastMembers(swarm: Swarm, axes: readonly Axis[]): Promise<Members> {
  const lent = await swarm.particles(['best', 'bestLoss']);
  const size = swarm.plan.settings.swarm;
  const rows = axes.map((_, d) => lent.best.slice(d * lent.stride, d * lent.stride + size));
  const losses = lent.bestLoss.slice(0, size);
  return { size, axes, coordinate: (i, d) => rows[d][i], loss: (i) => losses[i] };
}

/** So many particles show whether a swarm has seen a second loss. */
const WITNESSES = 64;

async function sawOneLoss(swarm: Swarm): Promise<boolean> {
  const { settings } = swarm.plan;
  if (swarm.lastImprovement > 0 || swarm.iterations < 2 || settings.swarm < 2 || swarm.isAhead) return false;
  const { bestLoss } = await swarm.particles(['bestLoss'], WITNESSES);
  return bestLoss
    .subarray(0, Math.min(WITNESSES, settings.swarm))
    .every((loss) => loss === swarm.loss || loss === Infinity);
}

export async function positionsIn(swarm: Swarm, axes: readonly Axis[], count: number): Promise<Omit<Members, 'loss'>> {
  const { position, stride } = await swarm.particles(['position'], count);
  return { size: Math.min(count, swarm.plan.settings.swarm), axes, coordinate: (i, d) => position[d * stride + i] };
}

export async function start(objective: Objective, search: Search): Promise<Run> {
  const { seed, settings, machine, interrupted, readsAfter, warn } = search;
  checkSwarmFits(objective.free.length, settings, machine);
  const budget = settings.evaluations ?? Infinity;
  const job = swarmJob(Math.min(budget, settings.swarm * settings.iterations), settings.swarm);
  const { backend, axes } = await objective.open(machine, job, warn);

  const plan = { settings, seed, box: boxOf(axes), evaluations: settings.evaluations ?? undefined };
  const from = search.resumed === undefined ? undefined : [search.resumed as SwarmState];
  const iterations = iterateSwarms(backend, [plan], { update: machine.update, interrupted, from, readsAfter });
  let swarm: Swarm;
  const point = (): number[] => decodePoint(axes, swarm.point);

  return {
    rules: { evaluations: settings.evaluations, iterations: settings.iterations },
    async step() {
      [swarm] = await nextOf(iterations);
      return {
        evaluations: swarm.evaluations,
        iterations: swarm.iterations,
        stalledFor: swarm.stalledFor,
        loss: objective.reported(swarm.loss),
        fraction: Math.max(swarm.iterations / settings.iterations, swarm.evaluations / budget),
        point,
        members: (count) => positionsIn(swarm, axes, count),
        state: swarm.isAhead ? undefined : () => swarm.state(),
      };
    },
    async finish() {
      const doubt = swarm.loss < Infinity && objective.doubt?.(point(), backend.precision);
      if (doubt) warn(doubt);
      return {
        point: point(),
        evaluations: swarm.evaluations,
        precision: backend.precision,
        backend: reportOn(backend, machine),
        searches: { total: 1, agreed: 1 },
        wasFlat: await sawOneLoss(swarm),
        members: search.keepsMembers ? await lastMembers(swarm, axes) : undefined,
      };
    },
    async close() {
      await iterations.return();
      await backend.close();
    },
  };
}
