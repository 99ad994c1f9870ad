import type { Regression } from '../../model/regression.js';
import { threadsOf } from '../../platform/parallel/sharing.js';
import { Team } from '../../platform/parallel/team.js';
import type { MachineOptions } from '../machine.js';
import { type Candidate, Polisher, type Thoroughness } from './polisher.js';
import type { Start } from './task.js';
import { type Polished, type PolishJob, polishing, TASK_MODULE } from './task.js';

/** Another thread takes about this long to start. The threads double each time that much has gone into polishing. */
const THREAD_START_MS = 50;
/** A descent plans at most this many evaluations ahead, so a budget with more to spare has had no say. */
const BUDGET_MARGIN = 8;

/** A regression without whatever else the object holds, which another thread may not be able to take. */
export function bareRegression(problem: Regression): Regression {
  const { free, loss, model, measured, weight, lossScale, scale, columns, rows, measuredValues, weightValues } =
    problem;
  return { free, loss, model, measured, weight, lossScale, scale, columns, rows, measuredValues, weightValues };
}

/** Polishes many starts of one problem. Each result is what `Polisher.polish` gives, at any thread count. Close it after use. */
export class PolishPool {
  readonly polisher: Polisher;
  private readonly team: Team<PolishJob, Polished>;
  private readonly polishOne: ReturnType<typeof polishing>;
  private shared = 0;
  private busyMs = 0;

  constructor(
    problem: Regression,
    private readonly machine: MachineOptions,
    private readonly tableRows?: number,
  ) {
    this.polisher = new Polisher(problem);
    this.polishOne = polishing(this.polisher, tableRows);
    this.team = new Team(this.polishOne);
  }

  get threads(): number {
    return this.team.threads;
  }

  /** Those of `polishAll`, and those of `polisher` when it is called directly. */
  get evaluations(): number {
    return this.polisher.evaluations + this.shared;
  }

  /**
   * Once `hurried` says yes, the remaining starts are scored and not polished. The starts share `budget` as if they were
   * polished in order, and those for which no evaluation is left are missing from the end of the result.
   */
  async polishAll(
    starts: readonly Start[],
    thoroughness: Thoroughness,
    rival = Infinity,
    hurried?: () => boolean,
    budget = Infinity,
  ): Promise<Candidate[]> {
    const [before, ownBefore, started] = [this.evaluations, this.polisher.evaluations, performance.now()];
    const job = { starts, thoroughness, rival, budget };
    const polished = await this.team.map(job, starts.length, () => {
      this.addThreads(this.busyMs + performance.now() - started, starts.length);
      return this.polisher.evaluations - ownBefore >= budget || (hurried?.() ?? false);
    });
    this.busyMs += performance.now() - started;

    const results: Candidate[] = [];
    let spent = 0;
    for (let i = 0; i < starts.length && spent < budget; i++) {
      const left = polished[i] ? budget - spent : 1;
      const stands = polished[i] && polished[i].evaluations + BUDGET_MARGIN <= left;
      const { point, loss, evaluations } = stands ? polished[i] : this.polishOne({ ...job, budget: left }, i);
      results.push({ point, loss });
      spent += evaluations;
    }
    this.shared = before + spent - this.polisher.evaluations;
    return results;
  }

  close(): Promise<void> {
    return this.team.close();
  }

  private addThreads(busyMs: number, starts: number): void {
    const repaid = Math.min(2 ** Math.floor(busyMs / THREAD_START_MS), starts);
    if (repaid <= this.team.threads) return;
    this.team.grow(Math.min(repaid, threadsOf(this.machine)), TASK_MODULE, {
      problem: bareRegression(this.polisher.problem),
      tableRows: this.tableRows,
    });
  }
}
