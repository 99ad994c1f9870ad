// `auto` on a regression. Rounds of independent searches go on until the driver stops them, and their best is then finished.
import type { Parameter } from '../../../model/parameters.js';
import { bareRegression, type Regression } from '../../../model/regression.js';
import { Random } from '../../../numerics/sampling/random.js';
import { runAside } from '../../../platform/pool/aside.js';
import { plainAxis } from '../../axes.js';
import { isExternal } from '../../driver/clock.js';
import type { StoppingRules } from '../../driver/rules.js';
import { cpuReport, reportOn } from '../../machine.js';
import type { Members, Outcome, Run, Search, Step } from '../../method.js';
import { type Candidate, isLongToPolish } from '../../polish/polisher.js';
import { AGREEING_SEARCHES } from '../../scout/agreement.js';
import { peaksOf } from '../../scout/peaks.js';
import { searchSample } from '../../scout/pilot.js';
import type { StopReason } from '../../stopping.js';
import { FINISH, type Finished } from './finish.js';
import { FEWEST_GROWN, Rounds } from './rounds.js';

/** It gives up on agreement after this many times the least number of searches. */
const BUDGET_OVER_MINIMUM = 10;
/** It gives up on a finite loss after this many times the least number of searches. */
const UNDEFINED_OVER_MINIMUM = 2;
/** The evaluations that a small budget keeps back for the last polish. */
const LAST_POLISH_EVALUATIONS = 40;
/** The plainest form and the comparison may take this many evaluations, and are left out where fewer remain. */
const COMPARISON_EVALUATIONS = 20_000;

/** What the rounds must leave of a budget for finishing their best. */
function reserveOf(budget: number): number {
  const comfortable = 2 * COMPARISON_EVALUATIONS;
  if (budget > comfortable + COMPARISON_EVALUATIONS) return comfortable;
  return Math.min(LAST_POLISH_EVALUATIONS, Math.floor(budget / 2));
}

function rulesFor(minimum: number, evaluations: number | null): StoppingRules<Step> {
  const until = ({ loss, evidence }: Step): StopReason | undefined => {
    const hasLookedEnough = evidence !== undefined && evidence.total >= UNDEFINED_OVER_MINIMUM * minimum;
    return loss === Infinity && hasLookedEnough ? 'no-finite-loss' : undefined;
  };
  if (evaluations !== null) return { evaluations, until };
  return { agreeing: AGREEING_SEARCHES, budget: { searches: BUDGET_OVER_MINIMUM * minimum }, until };
}

export class RegressionRun implements Run {
  readonly rules: StoppingRules<Step>;
  private readonly rounds: Rounds;
  /** The rows that the rounds see, if those are not all. */
  private readonly sample: Regression | undefined;
  private readonly budget: number;
  /** `from` is the best loss of the rounds at that time. */
  private finished: (Finished & { readonly from: number }) | undefined;

  constructor(
    private readonly problem: Regression,
    private readonly search: Search,
  ) {
    const { evaluations } = search.settings;
    const random = Random.fromSeed(search.seed);
    const searched = searchSample(problem, random, peaksOf({ problem }).length >= FEWEST_GROWN);
    this.sample = searched === problem ? undefined : searched;
    this.rounds = new Rounds(problem, searched, search, random);
    this.budget = evaluations ?? Infinity;
    this.rounds.budget = this.budget - reserveOf(this.budget);
    this.rules = rulesFor(this.rounds.minimum, evaluations);
  }

  async step(): Promise<Step> {
    const { rounds } = this;
    await rounds.step();
    if (rounds.evaluationsLeft <= 0 && !this.finished && !this.search.interrupted()) {
      // A budget is kept exactly, so what the finish leaves of its reserve goes into more searches.
      const { evaluations } = await this.finishBest('evaluations');
      rounds.budget = this.budget - evaluations;
    }
    return { ...rounds.status, evaluations: this.evaluations };
  }

  async finish(reason: StopReason): Promise<Outcome> {
    const { rounds, search } = this;
    const { agreement, flights, pool } = rounds;
    const { point, searches, rivals, from, polish, wasCutShort } = this.finished ?? (await this.finishBest(reason));
    const hasBeenBeaten = !this.sample && agreement.isClearlyBelow(agreement.best.loss, from);
    const best = hasBeenBeaten ? agreement.best.point : point;
    const searchedOn = flights
      ? reportOn(flights.backend, search.machine)
      : cpuReport(this.sample ? pool.polisher.surface.backend : polish, pool.threads);
    return {
      searches,
      rivals,
      point: agreement.best.loss === Infinity ? this.leastInfeasible(point) : best,
      evaluations: this.evaluations,
      precision: flights?.backend.precision ?? 'float64',
      backend: { ...searchedOn, polish },
      members: search.keepsMembers ? membersOf(rounds.latest, this.problem.free) : undefined,
      wasCutShort,
    };
  }

  close(): Promise<void> {
    return this.rounds.close();
  }

  /** Where no search had a loss, the constraints may be the cause. The result should then show how near they can be met. */
  private leastInfeasible(fallback: readonly number[]): readonly number[] {
    const { polisher } = this.rounds.pool;
    const { constraints } = polisher;
    if (!constraints) return fallback;
    const ends = this.rounds.agreement.results.map(({ point }) => point);
    return ends.reduce(
      (least, point) => (constraints.violation(point) < constraints.violation(least) ? point : least),
      fallback,
    );
  }

  private get evaluations(): number {
    return this.rounds.evaluations + (this.finished?.evaluations ?? 0);
  }

  private async finishBest(reason: StopReason): Promise<Finished & { from: number }> {
    const { problem, sample, search } = this;
    const { best, total, equals, results } = this.rounds.agreement;
    const budget = this.budget - this.evaluations;
    const task = {
      problem: bareRegression(problem),
      sample: sample && bareRegression(sample),
      best,
      total,
      equals,
      results,
      budget,
      compares: !isExternal(reason) && budget > COMPARISON_EVALUATIONS,
      // The best of a sample is still polished on all rows after the time limit, if that is quick.
      polishes: !isExternal(reason) || (reason === 'time-limit' && sample !== undefined && !isLongToPolish(problem)),
      backend: search.machine.backend,
    };
    const isLong = (task.compares || task.polishes) && isLongToPolish(problem);
    this.finished = { ...(await runAside(FINISH, task, search.interrupted, isLong)), from: best.loss };
    return this.finished;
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
