// The options of a search, and their checks.

import { checkBetween, checkChoice, checkPositive, checkWhole } from '../base/checks.js';
import type { OptionNames } from '../base/options.js';
import { drawSeed } from '../numerics/sampling/random.js';
import { METHOD_NAMES, type MethodName } from '../options/choices.js';
import type { MachineOptions } from './machine.js';
import { MACHINE_OPTIONS } from './machine.js';
import { METHODS, type Method } from './methods/index.js';
import type { SwarmOptions, SwarmSettings } from './methods/swarm/settings.js';
import { SWARM_OPTIONS, swarmSettings } from './methods/swarm/settings.js';

export interface Progress {
  /** From 0 to 1. For a search that ends when it is sure, an estimate. */
  readonly fraction: number;
  readonly evaluations: number;
  /** The best so far. */
  readonly loss: number;
  /** The values of the free parameters there, where the method knows them. */
  readonly point?: () => readonly number[];
}

export interface SearchOptions extends SwarmOptions {
  /** `auto` does what it takes to reach the optimum. Each of the others is one plain method. */
  method?: MethodName;
  /** Multiplies how long `auto` searches before it trusts its best. */
  effort?: number;
  /** Score exactly this many points, unless another rule stops the search first. */
  evaluations?: number;
  /** The same seed gives the same result. Without one, a seed is drawn and reported. */
  seed?: number;
  /** Stop at this loss or below. */
  target?: number;
  /** Stop a swarm after this many iterations without improvement. */
  stall?: number;
  /** In seconds. */
  timeLimit?: number;
  /** A file in which the search keeps its state. If it exists, the search goes on from there. */
  checkpoint?: string;
  /** A CSV file for the last population and its losses. */
  swarmOut?: string;
  /** Gives the result a `history` of how the population contracted. */
  history?: boolean;
  /** Ends the search early. The result is then the best so far. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export const SEARCH_OPTIONS: OptionNames<SearchOptions> = {
  ...SWARM_OPTIONS,
  method: true,
  effort: true,
  evaluations: true,
  checkpoint: true,
  swarmOut: true,
  history: true,
  seed: true,
  target: true,
  stall: true,
  timeLimit: true,
  signal: true,
  onProgress: true,
};

export interface MethodOptions extends SearchOptions, MachineOptions {}

export const METHOD_OPTIONS: OptionNames<MethodOptions> = { ...SEARCH_OPTIONS, ...MACHINE_OPTIONS };

export interface SearchSettings extends SwarmSettings {
  readonly method: MethodName;
  readonly effort: number;
  readonly evaluations: number | null;
  readonly target: number | null;
  readonly stall: number | null;
  readonly timeLimit: number | null;
}

export const checkSeed = (seed = drawSeed()): number => checkWhole(seed, '--seed', 0);

export function searchSettings(options: SearchOptions, dimensions = 1): SearchSettings {
  const { target, stall, timeLimit } = options;
  const method = checkChoice(options.method ?? 'auto', '--method', METHOD_NAMES);
  const { defaults, smallestSwarm = 1, sized }: Method = METHODS[method];
  const usual = sized?.(Math.max(1, dimensions));
  const swarm = options.swarm ?? usual?.swarm ?? defaults.swarm;
  const settings = swarmSettings(
    options,
    usual ? { ...defaults, swarm, iterations: Math.ceil(usual.evaluations / swarm) } : defaults,
  );
  checkWhole(settings.swarm, `--swarm with --method ${method}`, smallestSwarm);
  const evaluations = options.evaluations === undefined ? null : checkWhole(options.evaluations, '--evaluations', 1);
  // A plain method then runs for as long as its budget lasts, and its schedules span that time.
  const spansBudget = evaluations !== null && method !== 'auto' && options.iterations === undefined;
  return {
    method,
    ...settings,
    iterations: spansBudget ? Math.ceil(evaluations / settings.swarm) : settings.iterations,
    evaluations,
    effort: checkBetween(options.effort ?? 1, '--effort', 0.01, 1000),
    target: target === undefined ? null : checkBetween(target, '--target', -Infinity, Infinity),
    stall: stall === undefined ? null : checkWhole(stall, '--stall', 1),
    timeLimit: timeLimit === undefined ? null : checkPositive(timeLimit, '--time-limit'),
  };
}
