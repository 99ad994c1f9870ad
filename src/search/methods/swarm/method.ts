// `--method pso`: one plain swarm.
import { type Axis, boxOf, decodePoint } from '../../axes.js';
import { reportOn } from '../../machine.js';
import type { Members, Search, Step, Steps } from '../../method.js';
import type { Objective } from '../../objective.js';
import { checkSwarmFits } from './room.js';
import { iterateSwarms } from './run.js';
import type { Swarm, SwarmState } from './swarm.js';

/** Each particle's best position, which is the one whose loss the swarm keeps. */
async function lastMembers(swarm: Swarm, axes: readonly Axis[]): Promise<Members> {
  const lent = await swarm.particles(['best', 'bestLoss']);
  const size = swarm.plan.settings.swarm;
  const rows = axes.map((_, d) => lent.best.slice(d * lent.stride, d * lent.stride + size));
  const losses = lent.bestLoss.slice(0, size);
  return { size, axes, coordinate: (i, d) => rows[d][i], loss: (i) => losses[i] };
}

export async function positionsIn(swarm: Swarm, axes: readonly Axis[], count: number): Promise<Omit<Members, 'loss'>> {
  const { position, stride } = await swarm.particles(['position'], count);
  return { size: Math.min(count, swarm.plan.settings.swarm), axes, coordinate: (i, d) => position[d * stride + i] };
}

export async function* steps(objective: Objective, search: Search): Steps {
  const { seed, settings, machine, externalStop, readsAfter, warn } = search;
  checkSwarmFits(objective.free.length, settings, machine);
  const budget = settings.evaluations ?? Infinity;
  const work = { evaluations: Math.min(budget, settings.swarm * settings.iterations), batchSize: settings.swarm };
  const { backend, axes } = await objective.open(machine, work, warn);
  try {
    const plan = { settings, seed, box: boxOf(axes), evaluations: settings.evaluations ?? undefined };
    const from = search.resumed === undefined ? undefined : [search.resumed as SwarmState];
    const control = { update: machine.update, externalStop, from, readsAfter };
    for await (const [swarm] of iterateSwarms(backend, [plan], control)) {
      const { evaluations, iterations, loss } = swarm;
      const point = (): number[] => decodePoint(axes, swarm.point);
      const members: Step['members'] = (count) => positionsIn(swarm, axes, count);
      const reason = yield {
        evaluations,
        loss: objective.reported(loss),
        fraction: Math.max(iterations / settings.iterations, evaluations / budget),
        point,
        stalledFor: iterations - 1 - swarm.lastImprovement,
        ends: swarm.stopReason === 'budget' ? 'evaluations' : swarm.stopReason,
        members,
        state: swarm.isAhead ? undefined : () => swarm.state(),
      };
      if (!reason) continue;
      const stopReason = loss === Infinity && reason !== 'interrupted' ? 'no-finite-loss' : reason;
      const { precision } = backend;
      const doubt = stopReason !== 'no-finite-loss' && objective.doubt?.(point(), precision);
      if (doubt) warn(doubt);
      return {
        point: point(),
        evaluations,
        stopReason,
        precision,
        backend: reportOn(backend, machine),
        searches: { total: 1, agreed: 1 },
        members: search.keepsMembers ? await lastMembers(swarm, axes) : undefined,
      };
    }
    throw new Error('The swarm ended without a reason.');
  } finally {
    await backend.close();
  }
}
