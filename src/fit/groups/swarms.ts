// A swarm for each group, many in one batch. Each is scored on its own range of the table's rows.

import type { Precision } from '../../../kernels/graph/arrays.js';
import type { Regression } from '../../model/regression.js';
import { decodePoint } from '../../search/axes.js';
import { type BackendReport, open, reportOn, using } from '../../search/machine.js';
import { swarmJob } from '../../search/methods/swarm/job.js';
import { runSwarms } from '../../search/methods/swarm/run.js';
import type { SwarmPlan } from '../../search/methods/swarm/swarm.js';
import { placementOf } from '../../search/regression/objective.js';
import { plainSpace } from '../../search/regression/space.js';
import type { StopReason } from '../../search/stopping.js';
import { batchParticles } from '../runs.js';
import type { GroupSearch } from './job.js';

export interface Flown {
  /** One point after another. Those of the groups that were not reached are NaN. */
  readonly points: Float64Array;
  /** For the groups that were reached. */
  readonly stopReasons: readonly StopReason[];
  readonly evaluations: number;
  readonly backend: BackendReport;
  readonly precision: Precision;
}

/** `problem` has finite ranges. Every swarm has the user's seed, as the fit of its rows alone would. */
export function flyGroups(problem: Regression, starts: Uint32Array, search: GroupSearch): Promise<Flown> {
  const { options, settings, clock, warn } = search;
  const groups = starts.length - 1;
  const job = swarmJob(groups * settings.swarm * settings.iterations, groups * settings.swarm);
  const { precision, machine } = placementOf(problem, search.machine, { ...job, keepsBits: false }, warn);
  const { axes, program } = plainSpace(problem, precision);
  const plan = { settings, seed: options.seed, box: program.box, evaluations: settings.evaluations ?? undefined };
  const control = { update: machine.update, stall: settings.stall ?? undefined, externalStop: clock.externalStop };

  return using(open({ ...program, ranges: starts }, machine, { ...job, precision }, warn), async (backend) => {
    const points = new Float64Array(axes.length * groups).fill(NaN);
    const stopReasons: StopReason[] = [];
    const batch = Math.ceil(batchParticles(backend) / settings.swarm);
    let evaluations = 0;
    for (let first = 0; first < groups && !clock.interrupted(); first += batch) {
      const length = Math.min(batch, groups - first);
      const plans = Array.from({ length }, (_, at): SwarmPlan => ({ ...plan, range: first + at }));
      for (const [at, swarm] of (await runSwarms(backend, plans, control)).entries()) {
        points.set(decodePoint(axes, swarm.point), axes.length * (first + at));
        stopReasons.push(swarm.stopReason as StopReason);
        evaluations += swarm.evaluations;
      }
      search.progress((first + length) / groups);
    }
    return { points, stopReasons, evaluations, backend: reportOn(backend, machine), precision };
  });
}
