// How `auto` finishes the best of its searches: it takes its plainest form, is compared with the others that came near
// its loss, and is polished on all the rows. Of optima that those cannot tell apart, one is chosen and the rest are named.
import { platform } from '#platform';
import { WIDE_ROWS } from '../../../../kernels/devices/cpu/row-runner.js';
import { UnavailableError } from '../../../../kernels/graph/errors.js';
import { heeding } from '../../../../kernels/graph/heed.js';
import type { Interrupted } from '../../../../kernels/graph/yield.js';
import type { Regression } from '../../../model/regression.js';
import type { MachineOptions } from '../../../options/table/search.js';
import { type Aside, serveAside } from '../../../platform/pool/aside.js';
import type { CpuName } from '../../machine.js';
import type { Outcome } from '../../method.js';
import { choose } from '../../optima/choice.js';
import { Consensus, type Searched } from '../../optima/consensus.js';
import { type Candidate, operationsPerPass, Polisher } from '../../polish/polisher.js';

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

export interface Finished extends Pick<Outcome, 'point' | 'evaluations' | 'searches' | 'rivals'> {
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
  let searches: Outcome['searches'] = { total, agreed: equals.length };
  let aliases: Candidate[] = [];
  let others: Candidate[] = [];
  if (task.compares && best.loss < Infinity) {
    heeding(stopsAfter(0), () => {
      const consensus = new Consensus(onSample, best, task, (spent() + budget) / 2);
      best = consensus.best;
      searches = consensus.searches();
      aliases = consensus.passedOver();
      others = consensus.rivals();
    });
  }
  let rivals: readonly Candidate[] = [];
  if (task.polishes && spent() < budget) {
    await compileNatively(onAllRows, task.backend);
    const polished = (fit: Candidate): Candidate => {
      if (spent() >= budget) return { ...fit, loss: Infinity };
      const end = onAllRows.polish(fit.point, 'full', Infinity, undefined, budget - spent());
      return end.loss < Infinity ? end : { ...fit, loss: Infinity };
    };
    heeding(stopsAfter(OVERTIME_MS), () => {
      const onAll = (fits: Candidate[]): Candidate[] => (sample ? fits.map(polished) : fits);
      ({ chosen: best, rivals } = choose(onAllRows, polished(best), onAll(aliases), onAll(others)));
    });
  }
  const polish = onAllRows.surface.backend;
  return {
    point: best.point,
    searches,
    rivals: rivals.map(({ point }) => point),
    evaluations: spent(),
    polish,
    wasCutShort,
  };
}

export const FINISH: Aside<FinishTask, Finished> = { path: 'search/methods/auto/finish.js', perform: finish };
export const createHandler = serveAside(finish);
