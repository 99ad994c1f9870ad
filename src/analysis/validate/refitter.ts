import { isGpu } from '../../../kernels/devices/backend.js';
import { type Problem, specOf } from '../../fit/problem.js';
import { RUN_OPTIONS } from '../../options/table/sweep.js';
import { TaskQueue } from '../../platform/pool/task-queue.js';
import { oneAtATime, oneEach, threadsOf } from '../../search/sharing.js';
import type { AnalysisOptions, Job } from '../job.js';
import { type Refit, type RefitSetup, type RefitTask, taskModule } from './refit-task.js';

/** Fits problems again and again on chosen rows, a fit on each thread. */
export class Refitter {
  private readonly pool: TaskQueue<RefitSetup, RefitTask & { at: number }, Refit>;

  constructor(problems: readonly Problem[], options: AnalysisOptions, { machine }: Job) {
    const sharing =
      isGpu(machine.backend ?? '') || threadsOf(machine) === 1 ? oneAtATime(machine) : oneEach(machine, 32);
    const keys = [...Object.keys(RUN_OPTIONS), 'target', 'stall'] as (keyof AnalysisOptions)[];
    const search = { ...Object.fromEntries(keys.map((key) => [key, options[key]])), ...sharing.machine };
    const setup = { problems: problems.map(specOf), options: search };
    this.pool = new TaskQueue<RefitSetup, RefitTask & { at: number }, Refit>(taskModule, setup, sharing.threads);
  }

  /** Tasks are made only as they are needed, since each lists its rows. Those that an interruption left out are undefined. */
  async all(count: number, taskAt: (at: number) => RefitTask, job: Job): Promise<(Refit | undefined)[]> {
    function* tasks(): Generator<RefitTask & { at: number }> {
      for (let at = 0; at < count; at++) yield { ...taskAt(at), at };
    }
    const refits = new Array<Refit | undefined>(count).fill(undefined);
    let done = 0;
    const deliver = (refit: Refit, { at }: { at: number }): void => {
      refits[at] = refit;
      job.onProgress(++done / count);
    };
    await this.pool.each(tasks(), deliver, job.signal);
    for (const warning of refits.flatMap((refit) => refit?.warnings ?? [])) job.warn(warning);
    return refits;
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
