// The search methods. One that is listed here works in `fit`, `minimize` and `sweep`.

import type { MethodName } from '../../options/choices.js';
import type { Run, Search } from '../method.js';
import type { Objective } from '../objective.js';
import { AUTO_SETTINGS } from './auto/settings.js';
import { defaultLambda } from './cmaes/population.js';
import { defaultShadeSize } from './de/population.js';
import type { SwarmSettings } from './swarm/settings.js';
import { PAPER_SETTINGS } from './swarm/settings.js';

export interface Method {
  /** It rises whenever a seed comes to give other results, so that stored runs of two revisions can be told apart. */
  readonly revision: number;
  /** The settings that it reads, beside the stopping rules that all methods share. */
  readonly settings: readonly (keyof SwarmSettings | 'effort')[];
  readonly defaults: SwarmSettings;
  readonly smallestSwarm?: number;
  /** Where the defaults depend on the number of free parameters. */
  sized?(dimensions: number): { readonly swarm: number; readonly evaluations: number };
  /** Methods are loaded only when they run, which keeps start-up short. */
  load(): Promise<{ start(objective: Objective, search: Search): Promise<Run> }>;
}

const POPULATION_SETTINGS = ['swarm', 'iterations'] as const;
const SWARM_SETTINGS = [
  ...POPULATION_SETTINGS,
  'c1',
  'c2',
  'inertia',
  'constriction',
  'speedLimit',
  'boundary',
  'topology',
] as const;

/** The budget of the CEC competitions, in which both SHADE and restarted CMA-ES were tuned. */
const EVALUATIONS_PER_DIMENSION = 10_000;
/** The default budget stops growing here, so that a run with no options stays short. */
const MOST_BUDGETED_DIMENSIONS = 30;

const defaultBudget = (dimensions: number): number =>
  EVALUATIONS_PER_DIMENSION * Math.min(dimensions, MOST_BUDGETED_DIMENSIONS);

export const METHODS = {
  auto: {
    revision: 4,
    settings: [...SWARM_SETTINGS, 'effort'],
    defaults: AUTO_SETTINGS,
    load: () => import('./auto/method.js'),
  },
  pso: {
    revision: 1,
    settings: SWARM_SETTINGS,
    defaults: PAPER_SETTINGS,
    load: () => import('./swarm/method.js'),
  },
  ga: {
    revision: 2,
    settings: POPULATION_SETTINGS,
    defaults: { ...PAPER_SETTINGS, swarm: 50, iterations: 200 },
    smallestSwarm: 2,
    load: () => import('./ga/method.js'),
  },
  de: {
    revision: 2,
    settings: POPULATION_SETTINGS,
    defaults: PAPER_SETTINGS,
    smallestSwarm: 4,
    sized: (dimensions) => ({ swarm: defaultShadeSize(dimensions), evaluations: defaultBudget(dimensions) }),
    load: () => import('./de/method.js'),
  },
  cmaes: {
    revision: 3,
    settings: POPULATION_SETTINGS,
    defaults: PAPER_SETTINGS,
    smallestSwarm: 4,
    sized: (dimensions) => ({ swarm: defaultLambda(dimensions), evaluations: defaultBudget(dimensions) }),
    load: () => import('./cmaes/method.js'),
  },
} as const satisfies Record<MethodName, Method>;
