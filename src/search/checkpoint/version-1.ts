// Reads the methods' states of a version 1 checkpoint.
//
// There, a strategy's state was a list of three objects, and a point under constraints had one number for both its
// loss and its violation. A number up to 2^100 was a loss. A larger one was 2^113 times the eighth root of a violation.
import type { Floats } from '../../../kernels/graph/arrays.js';
import type { MethodName } from '../../options/choices.js';
import type { CmaState } from '../methods/cmaes/cma.js';
import type { ShadeState } from '../methods/de/shade.js';
import type { GeneticState } from '../methods/ga/method.js';
import type { PortfolioState } from '../methods/portfolio/portfolio.js';
import type { StrategyRunState } from '../methods/strategy.js';
import type { SwarmState } from '../methods/swarm/swarm.js';
import type { Score, Scores } from '../scores.js';

const LARGEST_LOSS = 2 ** 100;
const VIOLATION_UNIT = 2 ** 113;

type Split = (rank: number) => Score;

const asLoss: Split = (loss) => ({ loss, violation: 0 });
/** The swarm still compares eighth roots. */
const asLossOrRoot: Split = (rank) =>
  rank <= LARGEST_LOSS ? asLoss(rank) : { loss: Infinity, violation: rank / VIOLATION_UNIT };
const asLossOrViolation: Split = (rank) => {
  const { loss, violation: root } = asLossOrRoot(rank);
  return { loss, violation: root ** 8 };
};

const splitAll = (ranks: Floats, split: Split): Scores => ({
  losses: Float64Array.from(ranks, (rank) => split(rank).loss),
  violations: Float64Array.from(ranks, (rank) => split(rank).violation),
});

interface OldShade extends Pick<ShadeState, 'members' | 'archived' | 'isStarted'> {
  readonly losses: Float64Array;
  readonly factors: Float64Array;
  readonly rates: Float64Array;
  readonly slot: number;
}

interface OldCma extends Record<'mean' | 'stepPath' | 'shapePath' | 'covariance' | 'root', Float64Array> {
  readonly size: number;
  readonly generation: number;
  readonly step: number;
  readonly recent: number[];
}

interface OldGenetic extends Pick<GeneticState, 'genes' | 'isStarted'> {
  readonly losses: Float64Array;
}

const STRATEGIES = {
  de: (old: OldShade, split: Split): ShadeState => ({
    members: old.members,
    scores: splitAll(old.losses, split),
    memoryOfF: old.factors,
    memoryOfCR: old.rates,
    k: old.slot,
    archived: old.archived,
    isStarted: old.isStarted,
  }),
  cmaes: (old: OldCma, split: Split): CmaState => ({
    lambda: old.size,
    generation: old.generation,
    sigma: old.step,
    m: old.mean,
    pSigma: old.stepPath,
    pC: old.shapePath,
    C: old.covariance,
    A: old.root,
    recent: old.recent.map(split),
  }),
  ga: (old: OldGenetic, split: Split): GeneticState => ({
    genes: old.genes,
    scores: splitAll(old.losses, split),
    isStarted: old.isStarted,
  }),
  auto: (old: PortfolioState, split: Split): PortfolioState => ({
    results: old.results.map((rank) => split(rank).loss),
  }),
};

type OldRun = [
  run: { evaluations: number; stalledFor: number; loss: number; point: number[] },
  random: Record<'s0' | 's1' | 's2' | 's3' | 'spare', number>,
  strategy: never,
];

function migratedRun(method: keyof typeof STRATEGIES, [run, random, strategy]: OldRun, split: Split): StrategyRunState {
  return {
    evaluations: run.evaluations,
    stalledFor: run.stalledFor,
    best: { ...split(run.loss), point: run.point },
    random: { words: [random.s0, random.s1, random.s2, random.s3], spare: random.spare },
    strategy: STRATEGIES[method](strategy, split),
  };
}

function migratedSwarm(old: SwarmState): SwarmState {
  const { losses, violations } = splitAll(old.bestLoss, asLossOrRoot);
  old.bestLoss.set(losses);
  return { ...old, ...asLossOrRoot(old.loss), bestViolation: violations };
}

export function migratedState(method: MethodName, state: unknown, isConstrained: boolean): unknown {
  if (state === undefined) return undefined;
  if (Array.isArray(state) && method !== 'pso') {
    return migratedRun(method, state as OldRun, isConstrained ? asLossOrViolation : asLoss);
  }
  return isConstrained ? migratedSwarm(state as SwarmState) : state;
}
