// The global searches of the portfolio. Each begins afresh, and ends at a point for the local search to finish.
import type { Random } from '../../../numerics/sampling/random.js';
import { Cma } from '../cmaes/cma.js';
import { defaultLambda } from '../cmaes/population.js';
import { defaultShadeSize } from '../de/population.js';
import { Shade } from '../de/shade.js';
import type { Strategy } from '../proposal.js';
import { bestOf, type Probing, type ScoredPoint, type SearchSpace, scored } from './probing.js';
import { scan } from './scan.js';

export interface SearchContext {
  readonly space: SearchSpace;
  readonly random: Random;
  /** How many times this kind of search has run before. */
  readonly cycle: number;
  readonly isCostly: boolean;
  /** Whether differential evolution runs on a float32 back end. */
  readonly hasCoarse: boolean;
  /** The user's guess, with NaN where there is none. */
  readonly hint: readonly number[];
}

export interface GlobalSearch {
  run(context: SearchContext): Probing;
  /** The local search's first stencil, as a share of the box. */
  readonly firstSpacing: number;
}

/** A sample's best is far from an optimum, so the stencil is wide enough to step over ripples. The others end near one. */
const WIDE_SPACING = 0.02;
const NARROW_SPACING = 1e-5;
/** The search from a guess should stay in that guess's valley. */
const GUESS_SPACING = 1e-3;
/** A scan only needs somewhere to begin. */
const POINTS_BEFORE_SCAN = 20;
/** CMA-ES's population grows by this in each cycle, which smooths out more of a rugged function. */
const LAMBDA_GROWTH = 3;
const LARGEST_LAMBDA = 4000;
/** CMA-ES stops at gains below this share of the loss, since the local search does the rest sooner. */
const CMA_TOLERANCE = { cheap: 1e-7, costly: 1e-2 } as const;
/** SHADE's population and its generations grow in step with the cycles, up to these multiples. */
const MOST_SHADE_GROWTH = { members: 9, generations: 3 } as const;

// The sizes of the searches in n dimensions. Larger ones miss less, and leave less of the budget to the other kinds.
const sampleSize = (n: number, isCostly: boolean): number => (isCostly ? 2 * n + 2 : 100 + 4 * n);
const cmaGenerations = (n: number, isCostly: boolean): number => (isCostly ? 10 + 5 * n : 500 + 60 * n);
const shadeGenerations = (n: number): number => 30 + 4 * Math.min(n, 50);

/** The coordinates that `hint` gives are the same in every point. */
function* latinHypercube({ space, random }: SearchContext, count: number, hint?: readonly number[]): Probing {
  const { lower, upper } = space;
  const n = lower.length;
  const points = new Float64Array(n * count);
  for (let d = 0; d < n; d++) {
    const guess = hint?.[d] ?? NaN;
    const width = upper[d] - lower[d];
    for (const [i, slice] of random.shuffled([...Array(count).keys()]).entries()) {
      points[i * n + d] = Number.isNaN(guess) ? lower[d] + (width * (slice + random.uniform())) / count : guess;
    }
  }
  const proposal = { points, count, isPopulation: true, repairs: true };
  return bestOf(proposal, yield proposal);
}

function* evolve(strategy: Strategy, isDone: (generation: number) => boolean, isCoarse: boolean): Probing {
  let best: ScoredPoint | undefined;
  for (let generation = 0; !best || !isDone(generation); generation++) {
    const proposal = { ...strategy.ask(), isCoarse };
    const scores = yield proposal;
    best = bestOf(proposal, scores, best);
    strategy.tell(scores);
  }
  // In float64, and on the constraints.
  return yield* scored(best.point);
}

export const GLOBAL_SEARCHES = {
  guess: {
    firstSpacing: GUESS_SPACING,
    run(context) {
      const open = context.hint.filter(Number.isNaN).length;
      return latinHypercube(context, open === 0 ? 1 : sampleSize(open, context.isCostly), context.hint);
    },
  },

  sample: {
    firstSpacing: WIDE_SPACING,
    run: (context) => latinHypercube(context, sampleSize(context.space.lower.length, context.isCostly)),
  },

  scan: {
    firstSpacing: NARROW_SPACING,
    *run(context) {
      const start = yield* latinHypercube(context, POINTS_BEFORE_SCAN);
      return yield* scan(context.space, start, context.random);
    },
  },

  cmaes: {
    firstSpacing: NARROW_SPACING,
    run({ space, random, cycle, isCostly }) {
      const n = space.lower.length;
      const lambda = Math.min(LARGEST_LAMBDA, defaultLambda(n) * LAMBDA_GROWTH ** cycle);
      const cma = new Cma({ box: space, random }, lambda, CMA_TOLERANCE[isCostly ? 'costly' : 'cheap']);
      return evolve(cma, (generation) => cma.hasConverged || generation > cmaGenerations(n, isCostly), false);
    },
  },

  de: {
    firstSpacing: NARROW_SPACING,
    run({ space, random, cycle, hasCoarse }) {
      const n = space.lower.length;
      const size = defaultShadeSize(n) * Math.min(cycle + 1, MOST_SHADE_GROWTH.members);
      const generations = shadeGenerations(n) * Math.min(cycle + 1, MOST_SHADE_GROWTH.generations);
      return evolve(new Shade({ box: space, random }, size), (generation) => generation > generations, hasCoarse);
    },
  },
} satisfies Record<string, GlobalSearch>;

export type SearchName = keyof typeof GLOBAL_SEARCHES;
