// `auto` on a function that is no regression. Methods that suit different kinds of function take turns, each from a
// fresh start and each finished by the local search, with larger populations in every cycle.

import type { Random } from '../../../numerics/sampling/random.js';
import { clamp } from '../../axes.js';
import { WORST_FEASIBLE } from '../../constraints/ranks.js';
import type { Outcome } from '../../method.js';
import type { StopReason } from '../../stopping.js';
import { Cma } from '../cmaes/cma.js';
import { defaultLambda } from '../cmaes/population.js';
import { Shade } from '../de/shade.js';
import type { Proposal, Strategy } from '../strategy.js';
import type { Probing, Spot, Terrain } from './local.js';
import { descend, lowestOf } from './local.js';
import { scan } from './scan.js';

const POPULATION_GROWTH = 3;
const LARGEST_POPULATION = 4000;
const SAME_LOSS = 1e-8;

type Phase = 'sample' | 'scan' | 'cmaes' | 'de';

export interface PortfolioPlan {
  readonly terrain: Terrain;
  /** The user's guess, with NaN where there is none. */
  readonly hint: readonly number[];
  /** Whether a back end was named that has only float32. Differential evolution then runs there, and first. */
  readonly hasCoarse: boolean;
  /** How many cycles it takes to trust a result. With Infinity, it goes on until it is stopped. */
  readonly cycles: number;
}

export class Portfolio implements Strategy {
  /** `results` has the loss at which each phase ended. */
  readonly state = { results: [] as number[] };
  private readonly phases: readonly Phase[];
  private work: { probing: Probing; proposal: Proposal } | undefined;

  constructor(
    private readonly plan: PortfolioPlan,
    private readonly random: Random,
  ) {
    const usual: Phase[] = plan.hasCoarse ? ['de', 'sample', 'scan', 'cmaes'] : ['sample', 'scan', 'cmaes', 'de'];
    this.phases = plan.terrain.isCostly ? ['sample', 'sample', 'sample', 'cmaes'] : usual;
  }

  get isAtRest(): boolean {
    return this.work === undefined;
  }

  get searches(): Outcome['searches'] {
    const { results } = this.state;
    const best = results.reduce((least, loss) => Math.min(least, loss), Infinity);
    const tolerance = SAME_LOSS * (this.plan.terrain.isCostly ? 100 : 1) * (Math.abs(best) + 0.01);
    return {
      total: results.length,
      agreed: results.filter((loss) => loss - best <= tolerance && loss < WORST_FEASIBLE).length,
    };
  }

  get ends(): StopReason | undefined {
    if (this.work) return undefined;
    const { total, agreed } = this.searches;
    const { cycles, terrain } = this.plan;
    return (terrain.isCostly ? total >= cycles && agreed >= 2 : total >= cycles * this.phases.length && agreed >= 3)
      ? 'converged'
      : undefined;
  }

  ask(): Proposal {
    if (!this.work) {
      const turn = this.state.results.length;
      const probing = this.run(
        this.phases[turn % this.phases.length],
        Math.floor(turn / this.phases.length),
        turn === 0 || (this.plan.hasCoarse && turn === 1),
      );
      this.work = { probing, proposal: probing.next().value as Proposal };
    }
    return this.work.proposal;
  }

  tell(losses: Float64Array): void {
    const { probing } = this.work as NonNullable<Portfolio['work']>;
    const next = probing.next(losses);
    if (next.done) this.state.results.push(next.value.loss);
    this.work = next.done ? undefined : { probing, proposal: next.value };
  }

  private *run(phase: Phase, cycle: number, takesHint: boolean): Probing {
    const { random } = this;
    const { terrain, hasCoarse } = this.plan;
    const n = terrain.lower.length;
    if (phase === 'sample')
      return yield* descend(terrain, yield* this.sample(terrain.isCostly ? 2 * n + 2 : 100 + 4 * n, takesHint), 0.02);
    if (phase === 'scan')
      return yield* descend(terrain, yield* scan(terrain, yield* this.sample(20, false), random), 1e-5);
    let found: Spot;
    if (phase === 'cmaes') {
      const size = Math.min(LARGEST_POPULATION, defaultLambda(n) * POPULATION_GROWTH ** cycle);
      const cma = new Cma(terrain, size, random, terrain.isCostly ? 1e-2 : 1e-7);
      found = yield* evolve(
        cma,
        (generation) => cma.hasConverged || generation > (terrain.isCostly ? 10 + 5 * n : 500 + 60 * n),
        false,
      );
    } else {
      const size = clamp(6 * n, 20, 100) * (1 + Math.min(cycle, 8));
      found = yield* evolve(
        new Shade(terrain, size, random),
        (generation) => generation > (30 + 4 * Math.min(n, 50)) * (1 + Math.min(cycle, 2)),
        hasCoarse,
      );
    }
    const [loss] = yield { points: found.point, count: 1, repairs: true };
    return yield* descend(terrain, { point: found.point, loss }, 1e-5);
  }

  /** A Latin hypercube. */
  private *sample(count: number, takesHint: boolean): Probing {
    const { random } = this;
    const { lower, upper } = this.plan.terrain;
    const n = lower.length;
    const points = new Float64Array(n * count);
    for (let d = 0; d < n; d++) {
      for (const [i, slice] of random.shuffled([...Array(count).keys()]).entries()) {
        const hint = takesHint && i < count / 2 ? this.plan.hint[d] : NaN;
        points[i * n + d] =
          Number.isNaN(hint) || (i > 0 && !this.plan.hint.includes(NaN))
            ? lower[d] + ((upper[d] - lower[d]) * (slice + random.uniform())) / count
            : hint;
      }
    }
    const proposal = { points, count, isPopulation: true, repairs: true };
    return lowestOf(proposal, yield proposal);
  }
}

function* evolve(strategy: Strategy, isDone: (generation: number) => boolean, isCoarse: boolean): Probing {
  let best: Spot | undefined;
  for (let generation = 0; !best || !isDone(generation); generation++) {
    const proposal = { ...strategy.ask(), isCoarse };
    const losses = yield proposal;
    best = lowestOf(proposal, losses, best);
    strategy.tell(losses);
  }
  return best;
}
