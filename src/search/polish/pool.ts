// Polishes many starts of one problem, on as many threads as the work repays.
import type { Interrupted } from '../../../kernels/graph/yield.js';
import { bareRegression, type Regression } from '../../model/regression.js';
import type { MachineOptions } from '../../options/table/search.js';
import { Team } from '../../platform/pool/team.js';
import { threadsOf } from '../sharing.js';
import { type Candidate, isLongToPolish, Polisher, type Thoroughness } from './polisher.js';
import { type Polished, type PolishJob, polishing, type Start, TASK_MODULE } from './task.js';

/** Another thread takes about this long to start. The threads double each time that much has gone into polishing. */
const THREAD_START_MS = 50;
/** A polish plans at most this many evaluations ahead, so a budget with more to spare has had no say. */
const BUDGET_MARGIN = 8;

/** Each result is what `Polisher.polish` gives, at any thread count. Close it after use. */
export class PolishPool {
  readonly polisher: Polisher;
  evaluations = 0;
  private readonly team: Team<PolishJob, Polished>;
  private readonly polishOne: ReturnType<typeof polishing>;
  private busyMs = 0;

  /** `tableRows` is given where the problem is a sample of a longer table. */
  constructor(
    problem: Regression,
    private readonly machine: MachineOptions,
    tableRows?: number,
  ) {
    this.polisher = new Polisher(problem);
    this.polishOne = polishing(this.polisher, tableRows);
    this.team = new Team(this.polishOne, {
      module: TASK_MODULE,
      setup: () => ({ problem: bareRegression(problem), tableRows }),
      hasLongItems: isLongToPolish(problem),
    });
  }

  get threads(): number {
    return this.team.threads;
  }

  /**
   * The starts share `budget` as if they were polished in order. Those that the budget or an interruption leaves out are
   * missing from the end of the result.
   */
  async polishAll(
    starts: readonly Start[],
    thoroughness: Thoroughness,
    rival = Infinity,
    interrupted?: Interrupted,
    budget = Infinity,
  ): Promise<Candidate[]> {
    const started = performance.now();
    const spentBefore = this.polisher.evaluations;
    const job = { starts, thoroughness, rival, budget };
    const hasEnough = (): boolean => {
      this.addThreads(this.busyMs + performance.now() - started, starts.length);
      return this.polisher.evaluations - spentBefore >= budget;
    };
    const polished = await this.team.map(job, starts.length, { interrupted, hasEnough });
    this.busyMs += performance.now() - started;

    const results: Candidate[] = [];
    let left = budget;
    for (let i = 0; i < polished.length && left > 0; i++) {
      // Each thread knew only the whole budget, so a start that came near the end of it is polished again.
      const stands = i === 0 || polished[i].evaluations + BUDGET_MARGIN <= left;
      const { point, loss, evaluations } = stands ? polished[i] : this.polishOne({ ...job, budget: left }, i);
      results.push({ point, loss });
      left -= evaluations;
      this.evaluations += evaluations;
    }
    return results;
  }

  close(): Promise<void> {
    return this.team.close();
  }

  private addThreads(busyMs: number, starts: number): void {
    const repaid = 2 ** Math.floor(busyMs / THREAD_START_MS);
    this.team.grow(Math.min(repaid, starts, threadsOf(this.machine)));
  }
}
