// From the options of a search to its settings.

import { checkWhole } from '../base/checks.js';
import { option } from '../base/mentions.js';
import { drawSeed } from '../numerics/sampling/random.js';
import type { MethodName } from '../options/choices.js';
import type { Values } from '../options/option.js';
import type { MachineOptions } from '../options/table/search.js';
import { METHOD_OPTIONS, type SEARCH_OPTIONS } from '../options/table/search.js';
import { METHODS, type Method } from './methods/index.js';
import type { SwarmSettings } from './methods/swarm/settings.js';
import { swarmSettings } from './methods/swarm/settings.js';

export interface Progress {
  /** From 0 to 1. For a search that ends when it is sure, an estimate. */
  readonly fraction: number;
  readonly evaluations: number;
  /** The best so far. */
  readonly loss: number;
  /** The values of the free parameters there, where the method knows them. */
  readonly point?: () => readonly number[];
}

export interface SearchOptions extends Values<typeof SEARCH_OPTIONS> {
  /** Ends the search early. The result is then the best so far. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export interface MethodOptions extends SearchOptions, MachineOptions {}

export interface SearchSettings extends SwarmSettings {
  readonly method: MethodName;
  readonly effort: number;
  readonly evaluations: number | null;
  readonly target: number | null;
  readonly stall: number | null;
  readonly timeLimit: number | null;
}

export const seedFrom = (given: number | undefined): number => given ?? drawSeed();

export function searchSettings(options: SearchOptions, dimensions = 1): SearchSettings {
  const { method = METHOD_OPTIONS.method.default, effort = METHOD_OPTIONS.effort.default } = options;
  const { target = null, stall = null, timeLimit = null, evaluations = null } = options;
  const { defaults, smallestSwarm = 1, sized }: Method = METHODS[method];
  const usual = sized?.(Math.max(1, dimensions));
  const swarm = options.swarm ?? usual?.swarm ?? defaults.swarm;
  checkWhole(swarm, `${option('swarm')} with ${option('method', method)}`, smallestSwarm);
  const iterations = usual ? Math.ceil(usual.evaluations / swarm) : defaults.iterations;
  const settings = swarmSettings(options, { ...defaults, swarm, iterations });
  // A plain method then runs for as long as its budget lasts, and its schedules span that time.
  const spansBudget = evaluations !== null && method !== 'auto' && options.iterations === undefined;
  return {
    method,
    ...settings,
    iterations: spansBudget ? Math.ceil(evaluations / swarm) : settings.iterations,
    evaluations,
    effort,
    target,
    stall,
    timeLimit,
  };
}

/** A warning for the settings that were given and that the method does not read, if there are any. */
export function unusedSettings(options: SearchOptions): string[] {
  const { method = METHOD_OPTIONS.method.default } = options;
  const { settings, defaults }: Method = METHODS[method];
  const usual = { ...defaults, effort: METHOD_OPTIONS.effort.default };
  const unused = (Object.keys(usual) as (keyof typeof usual)[]).filter(
    (key) => !settings.includes(key) && options[key] !== undefined && String(options[key]) !== String(usual[key]),
  );
  if (unused.length === 0) return [];
  return [`${option('method', method)} has no use for ${unused.map((key) => option(key)).join(', ')}.`];
}
