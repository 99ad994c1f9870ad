// How `auto` finishes the best of its searches: it takes its plainest form, is compared with the others that reached
// its loss, and is polished on all the rows.
import { platform } from '#platform';
import { WIDE_ROWS } from '../../../../kernels/devices/cpu/row-runner.js';
import { UnavailableError } from '../../../../kernels/graph/errors.js';
import { heeding } from '../../../../kernels/graph/heed.js';
import type { Interrupted } from '../../../../kernels/graph/yield.js';
import type { Regression } from '../../../model/regression.js';
import type { MachineOptions } from '../../../options/table/search.js';
import { type Aside, serveAside } from '../../../platform/pool/aside.js';
import type { CpuName } from '../../machine.js';
import { type Candidate, operationsPerPass, Polisher } from '../../polish/polisher.js';
import { plainest } from '../../scout/plainest.js';
import { type Consensus, consensus, type Searched } from './consensus.js';

/** The best of a sample of the rows is polished on all of them even after the time limit, for at most this long. */
const OVERTIME_MS = 500;
/** A polish with so many operations in a pass saves more in wide vectors than the C compiler takes. */
const REPAYS_NATIVE = 3e8;

export interface FinishTask extends Searched {
  readonly problem: Regression;
  /** The rows that the searches saw, if those were not all. */
  readonly sample?: Regression;
  readonly best: Candidate;
  readonly compares: boolean;
  readonly polishes: boolean;
  readonly budget: number;
  readonly backend: MachineOptions['backend'];
}

export interface Finished extends Consensus {
  readonly point: readonly number[];
  readonly evaluations: number;
  readonly polish: CpuName;
  readonly wasCutShort: boolean;
}

/** Both kinds of code give the same bits, so a polish that gets no C loses only time. */
async function compileNatively({ surface, problem }: Polisher, backend: FinishTask['backend']): Promise<void> {
  const isWanted = backend === 'native' || (backend !== 'wasm' && operationsPerPass(problem) > REPAYS_NATIVE);
  if (!isWanted || problem.rows < WIDE_ROWS || problem.isInterpreted || !surface.isFused) return;
  try {
    await surface.programs.normal.fused.compileNative(platform, 'if-missing');
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
  }
}

async function finish(task: FinishTask, interrupted: Interrupted): Promise<Finished> {
  const { problem, sample, total, equals, budget } = task;
  // Preparing a long table takes a pass over it, which a run that only has to end must not wait for.
  const onAllRows = new Polisher(task.polishes ? problem : (sample ?? problem));
  const onSample = sample ? new Polisher(sample) : onAllRows;
  const spent = (): number => onAllRows.evaluations + (sample ? onSample.evaluations : 0);
  let wasCutShort = false;
  const stopsAfter = (overtimeMs: number): Interrupted => {
    const earliest = performance.now() + overtimeMs;
    return () => {
      const stops = performance.now() >= earliest && interrupted();
      wasCutShort ||= stops;
      return stops;
    };
  };

  let { best } = task;
  let compared: Consensus = { searches: { total, agreed: equals.length } };
  if (task.compares) {
    heeding(stopsAfter(0), () => {
      best = plainest(onSample, best);
      compared = consensus(onSample, task, best, (spent() + budget) / 2);
    });
  }
  if (task.polishes && spent() < budget) {
    await compileNatively(onAllRows, task.backend);
    heeding(stopsAfter(OVERTIME_MS), () => {
      const polished = onAllRows.polish(best.point, 'full', Infinity, undefined, budget - spent());
      if (polished.loss < Infinity) best = polished;
    });
  }
  return { ...compared, point: best.point, evaluations: spent(), polish: onAllRows.surface.backend, wasCutShort };
}

export const FINISH: Aside<FinishTask, Finished> = { path: 'search/methods/auto/finish.js', perform: finish };
export const createHandler = serveAside(finish);
