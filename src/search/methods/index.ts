import type { Method } from '../method.js';
import { AUTO_SETTINGS } from './auto/settings.js';
import { usualPopulation } from './cmaes/population.js';
import { PAPER_SETTINGS } from './swarm/settings.js';

const usualBudget = (dimensions: number): number => 10_000 * Math.min(dimensions, 30);

/** A method that stands here works in `fit`, `minimize` and `sweep`. */
export const METHODS = {
  auto: {
    description: 'whatever reaches the optimum',
    defaults: AUTO_SETTINGS,
    load: () => import('./auto/method.js'),
  },
  pso: { description: 'one plain swarm', defaults: PAPER_SETTINGS, load: () => import('./swarm/method.js') },
  ga: {
    description: 'a binary genetic algorithm',
    defaults: { ...PAPER_SETTINGS, swarm: 50, iterations: 200 },
    smallestSwarm: 2,
    load: () => import('./ga/method.js'),
  },
  de: {
    description: 'differential evolution (SHADE)',
    defaults: PAPER_SETTINGS,
    smallestSwarm: 4,
    sized: (n) => ({ swarm: Math.min(100, Math.max(20, 6 * n)), evaluations: usualBudget(n) }),
    load: () => import('./de/method.js'),
  },
  cmaes: {
    description: 'CMA-ES with restarts',
    defaults: PAPER_SETTINGS,
    smallestSwarm: 4,
    sized: (n) => ({ swarm: usualPopulation(n), evaluations: usualBudget(n) }),
    load: () => import('./cmaes/method.js'),
  },
} as const satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
