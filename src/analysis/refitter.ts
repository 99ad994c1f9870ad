import { isGpu } from '../../kernels/program/backend.js';
import { fitSettings, type MethodOptions } from '../fit/fit.js';
import { type Problem, specOf } from '../fit/problem.js';
import { swarmSettings } from '../swarm/settings.js';
import { Pool } from '../threads/pool.js';
import { oneAtATime, oneEach, threadsOf } from '../threads/sharing.js';
import type { Job } from './job.js';
import type { Refit, RefitSetup, RefitTask } from './refit-task.js';

/** Fits problems again and again on chosen rows, a fit on each thread. */
export class Refitter {
  private readonly pool: Pool<RefitSetup, RefitTask & { at: number }, Refit>;

  constructor(problems: readonly Problem[], options: MethodOptions, { machine }: Job) {
    const sharing =
      isGpu(machine.backend ?? '') || threadsOf(machine) === 1 ? oneAtATime(machine) : oneEach(machine, 32);
    const settings = fitSettings(options);
    const search = { ...swarmSettings(settings), method: settings.method, effort: settings.effort, ...sharing.machine };
    const setup = { problems: problems.map(specOf), options: search };
    this.pool = new Pool(new URL('./refit-task.js', import.meta.url), setup, sharing.threads);
  }

  /** Tasks are made only as they are needed, since each lists its rows. */
  async all(count: number, taskAt: (at: number) => RefitTask, job: Job): Promise<Refit[]> {
    function* tasks(): Generator<RefitTask & { at: number }> {
      for (let at = 0; at < count; at++) yield { ...taskAt(at), at };
    }
    const refits = new Array<Refit>(count);
    let done = 0;
    const deliver = (refit: Refit, { at }: { at: number }): void => {
      refits[at] = refit;
      job.onProgress(++done / count);
    };
    await this.pool.each(tasks(), deliver, job.signal);
    job.signal?.throwIfAborted();
    for (const warning of refits.flatMap(({ warnings }) => warnings)) job.warn(warning);
    return refits;
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
