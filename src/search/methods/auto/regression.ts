// `auto` on a regression. Rounds of independent searches go on until the driver stops them. The best is then finished:
// it takes its plainest form, is compared with the others that reached its loss, and is polished on all the rows.
import { heeding } from '../../../../kernels/graph/heed.js';
import type { Parameter } from '../../../model/parameters.js';
import type { Regression } from '../../../model/regression.js';
import { Random } from '../../../numerics/sampling/random.js';
import { plainAxis } from '../../axes.js';
import { isExternal } from '../../driver/clock.js';
import type { StoppingRules } from '../../driver/rules.js';
import { float64Report, reportOn } from '../../machine.js';
import type { Members, Outcome, Run, Search, Step } from '../../method.js';
import { type Candidate, Polisher } from '../../polish/polisher.js';
import { searchSample } from '../../scout/pilot.js';
import { plainest } from '../../scout/plainest.js';
import { STOP_EXPLANATIONS, type StopReason } from '../../stopping.js';
import { type Consensus, consensus } from './consensus.js';
import { Rounds } from './rounds.js';

/** How many independent searches must reach the best loss. Two can share a false optimum by chance. */
const AGREEING_SEARCHES = 3;
/** It gives up on agreement after this many times the least number of searches. */
const BUDGET_OVER_MINIMUM = 10;
/** It gives up on a finite loss after this many times the least number of searches. */
const UNDEFINED_OVER_MINIMUM = 2;
/** The evaluations that a small budget keeps back for the last polish. */
const LAST_POLISH_EVALUATIONS = 40;
/** The plainest form and the comparison may take this many evaluations, and are left out where fewer remain. */
const COMPARISON_EVALUATIONS = 20_000;
/** After the time limit, the best of a sample of the rows is still polished on all of them, for at most this long. */
const OVERTIME_MS = 500;

/** What the rounds must leave of a budget for finishing their best. */
function reserveOf(budget: number): number {
  const comfortable = 2 * COMPARISON_EVALUATIONS;
  if (budget > comfortable + COMPARISON_EVALUATIONS) return comfortable;
  return Math.min(LAST_POLISH_EVALUATIONS, Math.floor(budget / 2));
}

interface Finished extends Consensus {
  readonly best: Candidate;
  /** The best loss of the rounds at that time. */
  readonly from: number;
}

export class RegressionRun implements Run {
  readonly rules: StoppingRules<Step>;
  private readonly rounds: Rounds;
  private readonly isSampled: boolean;
  private readonly budget: number;
  /** Those of the last polish, where the rounds saw only a sample. */
  private evaluationsOnAllRows = 0;
  private finished: Finished | undefined;

  constructor(
    private readonly problem: Regression,
    private readonly search: Search,
  ) {
    const { evaluations } = search.settings;
    const random = Random.fromSeed(search.seed);
    const sample = searchSample(problem, random);
    this.isSampled = sample !== problem;
    this.rounds = new Rounds(problem, sample, search, random);
    this.budget = evaluations ?? Infinity;
    this.rounds.budget = this.budget - reserveOf(this.budget);

    const { minimum } = this.rounds;
    const until = ({ loss, evidence }: Step): StopReason | undefined =>
      loss === Infinity && evidence && evidence.total >= UNDEFINED_OVER_MINIMUM * minimum
        ? 'no-finite-loss'
        : undefined;
    this.rules =
      evaluations === null
        ? { agreeing: AGREEING_SEARCHES, budget: { searches: BUDGET_OVER_MINIMUM * minimum }, until }
        : { evaluations, until };
  }

  async step(): Promise<Step> {
    const { rounds } = this;
    await rounds.step();
    if (rounds.evaluationsLeft <= 0 && !this.finished && !this.search.interrupted()) {
      // A budget is kept exactly, so what the finish leaves of its reserve goes into more searches.
      this.finished = this.finishBest('evaluations');
      rounds.budget = this.budget - this.evaluationsOnAllRows;
    }
    return { ...rounds.status, evaluations: this.evaluations };
  }

  async finish(reason: StopReason): Promise<Outcome> {
    const { rounds, search } = this;
    const { agreement } = rounds;
    if (reason === 'budget') search.warn(`The search ${STOP_EXPLANATIONS.budget}.`);
    const { best, from, ...compared } = this.finished ?? this.finishBest(reason);
    const hasBeenBeaten = !this.isSampled && agreement.isClearlyBelow(agreement.best.loss, from);
    const backend = rounds.flights?.backend;
    return {
      ...compared,
      point: (hasBeenBeaten ? agreement.best : best).point,
      evaluations: this.evaluations,
      precision: backend?.precision ?? 'float64',
      backend: backend ? reportOn(backend, search.machine) : float64Report(rounds.pool.threads),
      members: search.keepsMembers ? membersOf(rounds.latest, this.problem.free) : undefined,
    };
  }

  close(): Promise<void> {
    return this.rounds.close();
  }

  private get evaluations(): number {
    return this.rounds.evaluations + this.evaluationsOnAllRows;
  }

  private get evaluationsLeft(): number {
    return this.budget - this.evaluations;
  }

  private finishBest(reason: StopReason): Finished {
    const { agreement, pool } = this.rounds;
    const { polisher } = pool;
    const { interrupted } = this.search;
    const from = agreement.best.loss;
    let { best } = agreement;
    let compared: Consensus = { searches: { total: agreement.total, agreed: agreement.equals.length } };
    if (!isExternal(reason) && this.evaluationsLeft > COMPARISON_EVALUATIONS) {
      heeding(interrupted, () => {
        best = plainest(polisher, best);
        compared = consensus(polisher, agreement, best, polisher.evaluations + this.evaluationsLeft / 2);
      });
    }
    const isPolished = this.isSampled ? reason !== 'interrupted' : !isExternal(reason);
    if (isPolished && this.evaluationsLeft > 0) best = this.polishOnAllRows(best);
    return { ...compared, best, from };
  }

  private polishOnAllRows(best: Candidate): Candidate {
    const polisher = this.isSampled ? new Polisher(this.problem) : this.rounds.pool.polisher;
    const earliestStop = performance.now() + OVERTIME_MS;
    const polished = heeding(
      () => performance.now() > earliestStop && this.search.interrupted(),
      () => polisher.polish(best.point, 'full', Infinity, undefined, this.evaluationsLeft),
    );
    if (this.isSampled) this.evaluationsOnAllRows = polisher.evaluations;
    return polished.loss === Infinity ? best : polished;
  }
}

function membersOf(candidates: readonly Candidate[], free: readonly Parameter[]): Members {
  return {
    size: candidates.length,
    axes: free.map(plainAxis),
    coordinate: (member, d) => candidates[member].point[d],
    loss: (member) => candidates[member].loss,
  };
}
