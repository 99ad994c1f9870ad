// Makes a run of a strategy: a step asks it for points, scores them on any back end within an exact budget, and tells it.

import { isGpu } from '../../../kernels/devices/backend.js';
import type { Update } from '../../../kernels/routines/update.js';
import { Random, type RandomState } from '../../numerics/sampling/random.js';
import type { MachineOptions } from '../../options/table/search.js';
import { boxOf, decodePoint } from '../axes.js';
import { project } from '../constraints/projection.js';
import type { StoppingRules } from '../driver/rules.js';
import type { Job } from '../job.js';
import { allowsFloat64, type CpuName } from '../machine.js';
import type { Members, Outcome, Run, Search, Step } from '../method.js';
import type { Objective } from '../objective.js';
import { beats, leaderOf, type Score, scoreAt, WORST } from '../scores.js';
import { secondsPerScoredPoint } from '../scoring-trial.js';
import type { Proposal, Setting, Strategy } from './proposal.js';
import { Scoring } from './scoring.js';
import { checkRoom } from './swarm/room.js';

/** A search with no budget is taken to be this long when its back end is chosen. */
const LONG_SEARCH = 1e9;

export interface StrategyPlan<State> {
  create(setting: Setting<State>): Strategy<State>;
  /** No more points than this are scored. */
  readonly budget: number;
  readonly rules: StoppingRules<Step>;
  /** `needed` adds a float64 back end beside a float32 one that the user asked for. */
  readonly float64?: 'preferred' | 'needed';
  /** The strategy's own arithmetic, for a CPU to compile with the scoring. */
  readonly update?: Update;
}

/** What a checkpoint holds of a run. */
export interface StrategyRunState<State = unknown> {
  readonly evaluations: number;
  readonly stalledFor: number;
  /** Its point is in the coordinates of the axes. */
  readonly best: Score & { readonly point: readonly number[] };
  readonly random: RandomState;
  readonly strategy: State;
}

class StrategyRun<State> implements Run {
  readonly rules: StoppingRules<Step>;
  private readonly strategy: Strategy<State>;
  private readonly random: Random;
  private evaluations: number;
  private stalledFor: number;
  private best: StrategyRunState['best'];
  /** As of the last time that the strategy was at rest. */
  private lastRest: StrategyRunState<State> | undefined;
  private lastPopulation: Members | undefined;
  /** Whether every finite loss so far has been the same. */
  private isFlat: boolean;

  constructor(
    private readonly objective: Objective,
    private readonly search: Search,
    private readonly plan: StrategyPlan<State>,
    private readonly main: Scoring,
    private readonly coarse: Scoring | undefined,
  ) {
    const saved = search.resumed as StrategyRunState<State> | undefined;
    const { axes, backend } = main.scorer;
    const box = boxOf(axes);
    this.rules = plan.rules;
    this.random = saved ? Random.fromState(saved.random) : Random.fromSeed(search.seed);
    this.strategy = plan.create({
      box,
      random: this.random,
      saved: saved?.strategy,
      hasCoarse: coarse !== undefined,
      kernel: backend.cpu,
      isInterpreted: backend.info.name === 'reference',
    });
    this.evaluations = saved?.evaluations ?? 0;
    this.stalledFor = saved?.stalledFor ?? 0;
    this.isFlat = !saved;
    this.best = saved?.best ?? { ...WORST, point: box.lower };
  }

  async step(): Promise<Step> {
    const { strategy, search, plan } = this;
    const proposal = strategy.ask();
    const count = Math.min(proposal.count, plan.budget - this.evaluations);
    const isWhole = count === proposal.count;
    const scoring = (proposal.isCoarse && this.coarse) || this.main;
    if (proposal.repairs) this.repair(proposal.points, count);
    await scoring.score(proposal, count, search.interrupted);

    this.evaluations += count;
    this.stalledFor++;
    if (scoring === this.main) this.keepBest(count);
    const isKept = search.keepsMembers && (!this.lastPopulation || (proposal.isPopulation && isWhole));
    const isShown = proposal.isPopulation && search.readsAfter(1);
    const members = isKept || isShown ? this.membersOf(proposal, count, scoring) : undefined;
    if (isKept) this.lastPopulation = members;

    if (isWhole) strategy.tell(scoring.scores);
    if (strategy.isAtRest) this.lastRest = structuredClone(this.state());
    return {
      evaluations: this.evaluations,
      loss: this.objective.reported(this.best.loss),
      fraction: this.evaluations / plan.budget,
      stalledFor: this.stalledFor,
      evidence: strategy.isAtRest ? strategy.evidence : undefined,
      point: this.point,
      members: isShown && members ? () => members : undefined,
      state: strategy.isAtRest === undefined ? this.state : this.lastRest && (() => this.lastRest),
    };
  }

  async finish(): Promise<Outcome> {
    const { precision, info, cpu } = this.main.scorer.backend;
    const doubt = this.best.loss < Infinity && this.objective.doubt?.(this.point(), precision);
    if (doubt) this.search.warn(doubt);
    const { total, agreed } = this.strategy.evidence ?? { total: 1, agreed: 1 };
    const favourite = this.strategy.favourite?.(this.best);
    const backend = this.coarse ? { ...this.coarse.scorer.backend.info, polish: info.name as CpuName } : info;
    return {
      point: favourite ? decodePoint(this.main.scorer.axes, favourite.point) : this.point(),
      evaluations: this.evaluations,
      wasFlat: this.isFlat && this.evaluations > 1,
      precision,
      backend: { ...backend, update: cpu ? 'vector' : 'host' },
      searches: { total, agreed },
      members: this.lastPopulation,
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.main.scorer.backend.close(), this.coarse?.scorer.backend.close()]);
  }

  private readonly point = (): number[] => decodePoint(this.main.scorer.axes, this.best.point);

  private readonly state = (): StrategyRunState<State> => ({
    evaluations: this.evaluations,
    stalledFor: this.stalledFor,
    best: this.best,
    random: this.random.state,
    strategy: this.strategy.state,
  });

  private keepBest(count: number): void {
    const { main } = this;
    const leader = leaderOf(main.scores, count);
    const score = scoreAt(main.scores, leader);
    const level = this.best.loss < Infinity ? this.best.loss : score.loss;
    this.isFlat &&= main.scores.losses.subarray(0, count).every((loss) => loss === level || loss === Infinity);
    if (!beats(score, this.best)) return;
    this.best = { ...score, point: main.pointAt(leader) };
    this.stalledFor = 0;
  }

  /** Moves each infeasible point onto the constraints, in place. */
  private repair(points: Float64Array, count: number): void {
    const constraints = this.objective.constrained?.constraints;
    if (!constraints) return;
    const { axes } = this.main.scorer;
    for (let first = 0; first < count * axes.length; first += axes.length) {
      const values = decodePoint(axes, points.subarray(first, first + axes.length));
      if (constraints.violation(values) === 0) continue;
      for (const [d, value] of project(constraints, values, true).entries()) points[first + d] = axes[d].encode(value);
    }
  }

  /** A copy, since the strategy will overwrite its points. */
  private membersOf(proposal: Proposal, size: number, scoring: Scoring): Members {
    const { axes } = this.main.scorer;
    const points = proposal.points.slice();
    const losses = scoring.scores.losses.slice();
    return { size, axes, coordinate: (i, d) => points[i * axes.length + d], loss: (i) => losses[i] };
  }
}

export async function startStrategy<State>(
  objective: Objective,
  search: Search,
  plan: StrategyPlan<State>,
): Promise<Run> {
  const { machine, settings, warn } = search;
  const withParents = { dimensions: objective.free.length, sizes: [2 * settings.swarm], guided: false };
  checkRoom(withParents, Float64Array.BYTES_PER_ELEMENT, false);
  const job: Job = {
    evaluations: Math.min(plan.budget, LONG_SEARCH),
    batchSize: settings.swarm,
    update: plan.update,
    trial: secondsPerScoredPoint,
    prefersFloat64: plan.float64 !== undefined,
  };
  const open = async (on: MachineOptions): Promise<Scoring> => new Scoring(await objective.open(on, job, warn));
  if (plan.float64 !== 'needed') return new StrategyRun(objective, search, plan, await open(machine), undefined);

  const coarse = allowsFloat64(machine) ? undefined : await open(machine);
  try {
    const backend = isGpu(machine.backend ?? 'auto') ? 'cpu' : machine.backend;
    const main = await open({ backend, threads: machine.threads, precision: 'float64' });
    return new StrategyRun(objective, search, plan, main, coarse);
  } catch (error) {
    await coarse?.scorer.backend.close();
    throw error;
  }
}

/** For a method that runs generation after generation, until its iterations or its evaluations are spent. */
export function generationLimits({ settings }: Search): Pick<StrategyPlan<unknown>, 'budget' | 'rules'> {
  // A restart may change the size of a generation, so the iterations count as evaluations.
  const budget = Math.min(settings.evaluations ?? Infinity, settings.swarm * settings.iterations);
  const until = ({ evaluations }: Step): 'iterations' | undefined => (evaluations >= budget ? 'iterations' : undefined);
  return { budget, rules: { evaluations: settings.evaluations, until } };
}
