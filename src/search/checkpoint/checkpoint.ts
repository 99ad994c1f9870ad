// `--checkpoint`: which run a file belongs to, and when it is written.
import { platform } from '#platform';
import { InputError, option } from '../../base/errors.js';
import type { MachineOptions } from '../../options/table/search.js';
import type { CurvePoint } from '../curve.js';
import type { HistoryState } from '../history.js';
import { precisionOf } from '../machine.js';
import { METHODS } from '../methods/index.js';
import type { Objective } from '../objective.js';
import { type SearchSettings, seedFrom } from '../options.js';
import { readCheckpoint, writeCheckpoint } from './format.js';
import { migratedState } from './version-1.js';

/** A shorter interval loses less work in a crash, and wears the disk more. */
const LEAST_INTERVAL_MS = 250;
/** Writing takes at most about one part in this many of a run. */
const WORK_PER_SAVE = 20;

export interface Saved {
  readonly evaluations: number;
  readonly convergence: CurvePoint[];
  readonly history: HistoryState;
  /** A SwarmState or a StrategyRunState. */
  readonly state: unknown;
}

/** All that decides a result, by the names of the options. */
type Run = Record<string, unknown> & { readonly seed: number };

interface Stored extends Saved {
  readonly version: number;
  readonly run: Run;
  /** Of the method. Version 1 has none, and all its methods were at their first. */
  readonly revision?: number;
}

function difference(key: string, stored: unknown, wanted: unknown): string {
  if (key === 'problem') return 'another problem: the function, the data, a range or a constraint differs';
  if (key === 'precision') return `a run in ${stored}, and this one is in ${wanted}`;
  const shown = (value: unknown): string => (Array.isArray(value) ? value.join('..') : String(value ?? 'none'));
  return `a run with ${option(key)} ${shown(stored)}, and this one has ${shown(wanted)}`;
}

function fingerprintOf(objective: Objective): string {
  const ranges = objective.free.map(({ name, lower, upper, scale, start }) => [name, lower, upper, scale, start]);
  const constraints = objective.constraints?.map(({ text }) => text) ?? [];
  return platform.sha256([JSON.stringify([ranges, constraints, objective.identity?.()])]);
}

export class Checkpoint {
  readonly saved: Saved | undefined;
  readonly run: Run;
  /** Set where the run goes on under a method that has changed since the file was written. */
  readonly warning: string | undefined;
  private readonly revision: number;
  private nextSave = 0;

  /** Without a seed, the run takes the one in the file. */
  constructor(
    private readonly path: string,
    objective: Objective,
    { timeLimit: _, method, evaluations, ...settings }: SearchSettings,
    machine: MachineOptions,
    seed: number | undefined,
  ) {
    const stored = readCheckpoint(path) as Stored | undefined;
    this.revision = METHODS[method].revision;
    this.run = {
      problem: fingerprintOf(objective),
      method,
      evaluations,
      ...settings,
      precision: precisionOf(machine),
      seed: seedFrom(seed ?? stored?.run.seed),
    };
    if (!stored) {
      // A file that cannot be written should fail the run now.
      this.write({ evaluations: 0 });
      return;
    }
    this.checkSameRun(stored.run);
    const isConstrained = objective.constrained !== undefined;
    const state = stored.version === 1 ? migratedState(method, stored.state, isConstrained) : stored.state;
    this.saved = { ...stored, state };
    if (state !== undefined && (stored.revision ?? 1) !== this.revision) {
      this.warning = `The method ${method} has changed since ${path} was written. The search goes on from there, and may end elsewhere than an unbroken one.`;
    }
  }

  get isDue(): boolean {
    return performance.now() >= this.nextSave;
  }

  async save(gather: () => Promise<Saved>): Promise<void> {
    const started = performance.now();
    this.write(await gather());
    const now = performance.now();
    this.nextSave = now + Math.max(LEAST_INTERVAL_MS, WORK_PER_SAVE * (now - started));
  }

  private write(saved: Partial<Saved>): void {
    writeCheckpoint(this.path, { run: this.run, revision: this.revision, ...saved });
  }

  private checkSameRun(stored: Run): void {
    for (const [key, value] of Object.entries(stored)) {
      if (JSON.stringify(value) === JSON.stringify(this.run[key])) continue;
      throw new InputError(
        `${option('checkpoint', this.path)} belongs to ${difference(key, value, this.run[key])}. ` +
          'Repeat the first command, or name another file to start again.',
      );
    }
  }
}
