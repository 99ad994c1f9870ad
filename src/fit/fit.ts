import { cpuName } from '../../kernels/cpu/machine.js';
import { checkBetween, checkChoice } from '../checks.js';
import { PAPER_SETTINGS, type SwarmSettings, swarmSettings } from '../swarm/settings.js';
import { checkMachine, type MachineOptions } from './machine.js';
import type { Problem } from './problem.js';
import { checkSwarmFits, searchPso } from './pso.js';
import { type FitResult, type FitSettings, METHODS, type Method, scorePoint } from './result.js';
import { beginSearch, type FitSearch, type FoundFit, type SearchOptions } from './search.js';

export interface MethodOptions extends SearchOptions, MachineOptions {
  /** `auto`, the default, runs many swarms and polishes their results. `pso` is one plain swarm. */
  method?: Method;
  /** Multiplies how long `auto` searches before it trusts its best. */
  effort?: number;
}

/** Small, short swarms with local neighbourhoods: `auto` wants many different answers, and the polish finishes them. */
const AUTO_SETTINGS: SwarmSettings = {
  ...PAPER_SETTINGS,
  swarm: 32,
  iterations: 150,
  inertia: [0.8, 0.5],
  boundary: 'damping',
};

export function fitSettings(options: MethodOptions): FitSettings {
  const method = checkChoice(options.method ?? 'auto', '--method', METHODS);
  return {
    method,
    ...swarmSettings(options, method === 'auto' ? AUTO_SETTINGS : PAPER_SETTINGS),
    effort: checkBetween(options.effort ?? 1, '--effort', 0.01, 1000),
    target: options.target ?? null,
    stall: options.stall ?? null,
    timeLimit: options.timeLimit ?? null,
  };
}

async function searchProblem(problem: Problem, settings: FitSettings, search: FitSearch): Promise<FoundFit> {
  if (problem.free.length === 0) {
    return {
      point: [],
      evaluations: 1,
      stopReason: 'all-fixed',
      convergence: [],
      precision: 'float64',
      backend: { name: 'reference', device: cpuName(), software: false, threads: 1, update: 'host' },
      searches: { total: 0, agreed: 0 },
    };
  }
  checkSwarmFits(problem.free.length, settings, search.machine);
  if (settings.method === 'pso') return searchPso(problem, search);
  return (await import('./auto/search.js')).searchAuto(problem, search, settings.effort);
}

export async function fitProblem(problem: Problem, options: MethodOptions = {}): Promise<FitResult> {
  const started = performance.now();
  const settings = fitSettings(options);
  const warnings: string[] = [];
  const warn = (text: string): void => void warnings.push(text);
  const search = { ...beginSearch(options), settings, machine: checkMachine(options), warn };
  if (problem.free.length > problem.rows) {
    warn(`${problem.free.length} free parameters are more than ${problem.rows} rows can fix. Add rows, or fix some.`);
  }
  const { point, convergence, ...found } = await searchProblem(problem, settings, search);
  const score = scorePoint(problem, point);
  return {
    ...score,
    ...found,
    stopReason: score.loss === Infinity && found.stopReason !== 'interrupted' ? 'no-finite-loss' : found.stopReason,
    seconds: (performance.now() - started) / 1000,
    seed: search.seed,
    settings,
    skippedRows: 0,
    warnings,
    convergence,
  };
}
