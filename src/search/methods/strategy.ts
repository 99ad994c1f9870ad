// Runs a method that only proposes points and hears their losses, on any back end and within an exact budget.

import type { Batch } from '../../../kernels/devices/backend.js';
import type { Box } from '../../../kernels/graph/program.js';
import type { Interrupted } from '../../../kernels/graph/yield.js';
import { isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import { Random } from '../../numerics/sampling/random.js';
import type { Axis } from '../axes.js';
import { boxOf, decodePoint } from '../axes.js';
import type { Constraints } from '../constraints/constraints.js';
import { project } from '../constraints/projection.js';
import type { Members, Outcome, Search, Steps } from '../method.js';
import type { Objective, Scorer } from '../objective.js';
import type { StopReason } from '../stopping.js';
import { checkRoom } from './swarm/room.js';

export interface Proposal {
  /** One point after another, in the coordinates of the axes. */
  readonly points: Float64Array;
  readonly count: number;
  /** Whether they are a population, which the history shows. */
  readonly isPopulation?: boolean;
  /** Whether float32 will do. Such points never become the result of a strategy that also has float64. */
  readonly isCoarse?: boolean;
  /** Whether each is first moved onto the constraints that it breaks. It is changed in place. */
  readonly repairs?: boolean;
}

export interface Strategy {
  /** All that it remembers between a `tell` and the next `ask`, but its random numbers. A checkpoint stores it. */
  readonly state: object;
  /** False while it is in the middle of work that `state` does not hold. */
  readonly isAtRest?: boolean;
  readonly ends?: StopReason;
  readonly searches?: Outcome['searches'];
  ask(): Proposal;
  tell(losses: Float64Array): void;
}

export interface Plan {
  create(box: Box, random: Random, hasCoarse: boolean): Strategy;
  readonly budget: number;
  readonly whenSpent: StopReason;
  /** `wanted` takes float64 where the choice of back end is open. `needed` adds it beside a back end that was named. */
  readonly float64?: 'wanted' | 'needed';
}

/** Scores proposals of any size on one back end. */
class Scoring {
  losses = new Float64Array(0);
  private batch: Batch | undefined;
  private capacity = 0;

  constructor(readonly scorer: Scorer) {}

  async score(points: Float64Array, count: number, interrupted: Interrupted): Promise<void> {
    const { backend, axes } = this.scorer;
    if (!this.batch || count > this.capacity) {
      this.capacity = Math.max(count, Math.ceil(1.5 * this.capacity));
      this.batch = backend.createBatch(this.capacity);
      this.losses = new Float64Array(this.capacity);
    }
    const { positions, stride, losses } = this.batch;
    const n = axes.length;
    for (let d = 0; d < n; d++) {
      const { lower, upper } = axes[d];
      for (let i = 0, from = d, to = d * stride; i < count; i++, from += n) {
        const x = points[from];
        positions[to + i] = x >= lower && x <= upper ? x : x > upper ? upper : lower;
      }
    }
    await backend.score(this.batch, count, interrupted);
    for (let i = 0; i < count; i++) this.losses[i] = losses[i];
  }

  pointAt(index: number): number[] {
    const { positions, stride } = this.batch as Batch;
    return this.scorer.axes.map((_, d) => positions[d * stride + index]);
  }
}

function repair({ points }: Proposal, count: number, axes: readonly Axis[], constraints: Constraints): void {
  for (let at = 0; at < count * axes.length; at += axes.length) {
    const values = decodePoint(axes, points.subarray(at, at + axes.length));
    if (constraints.violation(values) > 0)
      points.set(
        project(constraints, values, true).map((value, d) => axes[d].encode(value)),
        at,
      );
  }
}

export async function* strategySteps(objective: Objective, search: Search, plan: Plan): Steps {
  const { machine, settings, externalStop, warn } = search;
  const work = {
    evaluations: Math.min(plan.budget, 1e9),
    batchSize: settings.swarm,
    float64: plan.float64 && ('wanted' as const),
  };
  checkRoom({ dimensions: objective.free.length, sizes: [2 * settings.swarm], guided: false }, 8, false);
  const named = new Scoring(await objective.open(machine, work, warn));
  const needsSecond = plan.float64 === 'needed' && named.scorer.backend.precision === 'float32';
  const main = needsSecond
    ? new Scoring(await objective.open({ backend: 'cpu' }, { ...work, float64: 'needed' }, () => {}))
    : named;
  try {
    const { axes, backend } = main.scorer;
    const random = Random.fromSeed(search.seed);
    const strategy = plan.create(boxOf(axes), random, needsSecond);
    const run = { evaluations: 0, stalledFor: 0, loss: Infinity, point: boxOf(axes).lower };
    const snapshot = (): object[] => [run, random, strategy.state];
    for (const [at, saved] of ((search.resumed ?? []) as object[]).entries()) Object.assign(snapshot()[at], saved);
    let [rest, members]: [object[] | undefined, Members | undefined] = [undefined, undefined];
    const point = (): number[] => decodePoint(axes, run.point);
    for (;;) {
      const proposal = strategy.ask();
      const count = Math.min(proposal.count, plan.budget - run.evaluations);
      const scoring = proposal.isCoarse ? named : main;
      if (proposal.repairs && objective.constrained) repair(proposal, count, axes, objective.constrained.constraints);
      await scoring.score(proposal.points, count, () => externalStop() !== undefined);
      const { losses } = scoring;
      let leader = 0;
      for (let i = 1; i < count; i++) if (losses[i] < losses[leader]) leader = i;
      run.evaluations += count;
      run.stalledFor++;
      if (scoring === main && losses[leader] < run.loss)
        Object.assign(run, { loss: losses[leader], point: scoring.pointAt(leader), stalledFor: 0 });
      const population = (points = proposal.points, own = losses): Members => ({
        size: count,
        axes,
        coordinate: (i, d) => points[i * axes.length + d],
        loss: (i) => own[i],
      });
      if (search.keepsMembers && (!members || (proposal.isPopulation && count === proposal.count)))
        members = population(proposal.points.slice(), losses.slice());
      const shown = proposal.isPopulation && search.readsAfter(1) ? population(proposal.points.slice()) : undefined;
      if (count === proposal.count) strategy.tell(losses);
      if (strategy.isAtRest) rest = structuredClone(snapshot());
      if (isYieldDue()) await yieldNow();
      const reason = yield {
        evaluations: run.evaluations,
        loss: objective.reported(run.loss),
        fraction: run.evaluations / plan.budget,
        point,
        stalledFor: run.stalledFor,
        ends: strategy.ends ?? (run.evaluations >= plan.budget ? plan.whenSpent : undefined),
        members: shown && (() => shown),
        state: strategy.isAtRest === undefined ? snapshot : rest && (() => rest),
      };
      if (!reason) continue;
      const stopReason = run.loss === Infinity && reason !== 'interrupted' ? 'no-finite-loss' : reason;
      const doubt = run.loss < Infinity && objective.doubt?.(point(), backend.precision);
      if (doubt) warn(doubt);
      const report = { ...named.scorer.backend.info, update: 'host' } as const;
      const { searches = { total: 1, agreed: 1 } } = strategy;
      return {
        point: point(),
        evaluations: run.evaluations,
        stopReason,
        precision: backend.precision,
        backend: report,
        searches,
        members,
      };
    }
  } finally {
    await Promise.all([...new Set([named, main])].map(({ scorer }) => scorer.backend.close()));
  }
}

/** A method that runs generation after generation until its iterations or its evaluations are spent. */
export function generationSteps(
  objective: Objective,
  search: Search,
  create: Plan['create'],
  float64?: 'wanted',
): Steps {
  const { swarm, iterations, evaluations } = search.settings;
  const budget = Math.min(evaluations ?? Infinity, swarm * iterations);
  return strategySteps(objective, search, {
    create,
    budget,
    whenSpent: budget === evaluations ? 'evaluations' : 'iterations',
    float64,
  });
}

/** The members' numbers, from the lowest loss up. */
export function byLoss(losses: Float64Array, order: Int32Array): Int32Array {
  for (let i = 0; i < order.length; i++) order[i] = i;
  return order.sort((a, b) => losses[a] - losses[b] || a - b);
}

export function uniformPoints({ lower, upper }: Box, count: number, random: Random): Float64Array {
  const n = lower.length;
  return new Float64Array(n * count).map((_, at) => lower[at % n] + (upper[at % n] - lower[at % n]) * random.uniform());
}
