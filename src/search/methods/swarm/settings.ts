import { checkBetween, checkChoice, checkPositive, checkWhole, parseNumber } from '../../../base/checks.js';
import { InputError } from '../../../base/errors.js';
import { LIMITS } from '../../../base/limits.js';
import type { OptionNames } from '../../../base/options.js';
import { TOPOLOGIES, type Topology } from './neighbourhood.js';
import { BOUNDARIES, type Boundary } from './walls.js';

export interface SwarmOptions {
  /** How many particles. */
  swarm?: number;
  /** How many times the swarm is scored, counting its start. */
  iterations?: number;
  c1?: number;
  c2?: number;
  /** A constant, or `[start, end]` for a linear schedule. */
  inertia?: number | readonly [start: number, end: number];
  /** Clerc's constriction, in place of inertia. It needs c1 + c2 > 4, and both default to 2.05. */
  constriction?: boolean;
  /** The largest step, as a share of each parameter's range. */
  speedLimit?: number | null;
  boundary?: Boundary;
  topology?: Topology;
}

export const SWARM_OPTIONS: OptionNames<SwarmOptions> = {
  swarm: true,
  iterations: true,
  c1: true,
  c2: true,
  inertia: true,
  constriction: true,
  speedLimit: true,
  boundary: true,
  topology: true,
};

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

export function parseInertia(text: string): [number, number] {
  const ends = text.split('..');
  if (ends.length > 2) {
    throw new InputError(`--inertia was given "${text}". Write one value, or START..END as in 0.95..0.4.`);
  }
  return [parseNumber(ends[0], '--inertia'), parseNumber(ends[ends.length - 1], '--inertia')];
}

export function swarmSettings(options: SwarmOptions, defaults = PAPER_SETTINGS): SwarmSettings {
  const { constriction = false, inertia = defaults.inertia, speedLimit = defaults.speedLimit } = options;
  const [c1, c2] = (['c1', 'c2'] as const).map((name) =>
    checkBetween(options[name] ?? (constriction ? CONSTRICTED_PULL : defaults[name]), `--${name}`, 0, 100),
  );
  const [start, end] = typeof inertia === 'number' ? [inertia, inertia] : inertia;
  if (constriction && !(c1 + c2 > 4)) {
    throw new InputError(`--constriction needs c1 + c2 above 4, and they add up to ${c1 + c2}. Try 2.05 for both.`);
  }
  return {
    swarm: checkWhole(options.swarm ?? defaults.swarm, '--swarm', 1, LIMITS.particles),
    iterations: checkWhole(options.iterations ?? defaults.iterations, '--iterations', 1, LIMITS.iterations),
    c1,
    c2,
    inertia: [checkBetween(start, '--inertia', -2, 2), checkBetween(end, '--inertia', -2, 2)],
    constriction,
    speedLimit: speedLimit === null ? null : checkPositive(speedLimit, '--speed-limit'),
    boundary: checkChoice(options.boundary ?? defaults.boundary, '--boundary', BOUNDARIES),
    topology: checkChoice(options.topology ?? defaults.topology, '--topology', TOPOLOGIES),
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
