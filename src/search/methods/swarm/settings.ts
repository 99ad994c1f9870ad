import { InputError } from '../../../base/errors.js';
import { option } from '../../../base/mentions.js';
import type { SwarmOptions } from '../../../options/table/search.js';

export interface SwarmSettings extends Readonly<Required<SwarmOptions>> {
  readonly inertia: readonly [start: number, end: number];
}

/** Table 1 of the paper. */
export const PAPER_SETTINGS: SwarmSettings = {
  swarm: 25,
  iterations: 100,
  c1: 1.494,
  c2: 1.494,
  inertia: [0.95, 0.4],
  constriction: false,
  speedLimit: null,
  boundary: 'reflecting',
  topology: 'global',
};
const CONSTRICTED_PULL = 2.05;

export function swarmSettings(options: SwarmOptions, defaults = PAPER_SETTINGS): SwarmSettings {
  const { constriction = false, inertia = defaults.inertia, speedLimit = defaults.speedLimit } = options;
  const c1 = options.c1 ?? (constriction ? CONSTRICTED_PULL : defaults.c1);
  const c2 = options.c2 ?? (constriction ? CONSTRICTED_PULL : defaults.c2);
  if (constriction && !(c1 + c2 > 4)) {
    throw new InputError(
      `${option('constriction')} needs c1 + c2 above 4, and they add up to ${c1 + c2}. Try 2.05 for both.`,
    );
  }
  return {
    swarm: options.swarm ?? defaults.swarm,
    iterations: options.iterations ?? defaults.iterations,
    c1,
    c2,
    inertia: typeof inertia === 'number' ? [inertia, inertia] : inertia,
    constriction,
    speedLimit,
    boundary: options.boundary ?? defaults.boundary,
    topology: options.topology ?? defaults.topology,
  };
}

/** The factor on the whole velocity: Clerc and Kennedy's χ, or 1. */
export function constrictionFactor({ constriction, c1, c2 }: SwarmSettings): number {
  const phi = c1 + c2;
  return constriction ? 2 / (phi - 2 + Math.sqrt(phi * phi - 4 * phi)) : 1;
}

/** The weight in the move that leads to `iteration`. The first move has the start value, and the last the end value. */
export function inertiaAt(settings: SwarmSettings, iteration: number): number {
  if (settings.constriction) return constrictionFactor(settings);
  const { inertia, iterations } = settings;
  return inertia[0] + ((inertia[1] - inertia[0]) * (iteration - 1)) / Math.max(1, iterations - 2);
}
