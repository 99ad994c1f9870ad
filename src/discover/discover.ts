// Finds the formula itself, and not only its coefficients.

import { InputError } from '../base/errors.js';
import { type Fit, fitLoaded } from '../fit/fit.js';
import { warningsOf } from '../fit/load/load.js';
import { createProblem, specOf } from '../fit/problem.js';
import { withStarts } from '../model/parameters.js';
import type { Loss } from '../options/choices.js';
import type { Values } from '../options/option.js';
import { FORM_SEARCH_OPTIONS } from '../options/table/studies.js';
import { startClock } from '../search/driver/clock.js';
import { checkMachine } from '../search/machine.js';
import { seedFrom } from '../search/options.js';
import { threadsOf } from '../search/sharing.js';
import type { Find } from './explorer.js';
import type { Entry, Formula } from './front.js';
import { Finisher } from './front.js';
import { prepare } from './prepare.js';
import type { DiscoveryStop } from './search.js';
import { searchForms } from './search.js';
import type { TargetOptions } from './target.js';
import { loadTarget } from './target.js';

export interface DiscoverProgress {
  readonly fraction: number;
  readonly evaluations: number;
  /** The formulas so far. It takes some milliseconds, so ask only when they are shown. */
  front(): Pick<Discovery, 'front' | 'best'>;
}

export interface DiscoverOptions extends TargetOptions, Values<typeof FORM_SEARCH_OPTIONS> {
  /** Ends the search early. The result then has what was found. */
  signal?: AbortSignal;
  onProgress?: (progress: DiscoverProgress) => void;
}

export interface Discovery {
  /** From the shortest to the most exact. */
  readonly front: readonly Formula[];
  readonly best: Formula;
  readonly chosenBy: 'held-out rows' | 'description length';
  readonly inputs: readonly string[];
  readonly source: string;
  readonly lossName: Loss;
  readonly rows: number;
  /** The rows that the search did not see. With none, `heldOutLoss` comes from fitting the numbers again in folds. */
  readonly heldOutRows: number;
  /** Forms fitted. */
  readonly evaluations: number;
  readonly seconds: number;
  readonly seed: number;
  readonly threads: number;
  readonly stopReason: DiscoveryStop;
  readonly warnings: readonly string[];
}

export interface Discovered {
  readonly result: Discovery;
  /** The same order as `front`. */
  readonly entries: readonly Entry[];
  /** The recommended formula as an ordinary fit. */
  fit(): Promise<Fit>;
}

export async function discover(options: DiscoverOptions): Promise<Discovered> {
  const started = performance.now();
  const seed = seedFrom(options.seed);
  const budget = options.evaluations ?? Infinity;
  const seconds = options.timeLimit ?? (budget < Infinity ? Infinity : FORM_SEARCH_OPTIONS.timeLimit.default);
  const threads = threadsOf(checkMachine({ threads: options.threads }));
  const target = await loadTarget(options);
  const prepared = prepare(target, options, seed);
  const finisher = new Finisher(target, prepared);
  const chosen = (finds: readonly Find[]): { entries: Entry[]; best: Entry } => {
    const { front, best } = finisher.choose(finds);
    if (!best)
      throw new InputError('No value of the hole gives the formula a finite loss. Check the formula around it.');
    return { entries: front, best };
  };
  const told = ({ entries, best }: ReturnType<typeof chosen>): Pick<Discovery, 'front' | 'best'> => ({
    front: entries.map(({ formula }) => formula),
    best: best.formula,
  });
  const elapsed = (): number => (performance.now() - started) / 1000;
  const { finds, ...searched } = await searchForms(prepared.task, {
    ...{ seed, threads, evaluations: budget },
    // The last part of the time goes into fitting the front's constants to all rows.
    externalStop: startClock({ signal: options.signal, timeLimit: seconds - Math.min(0.6, seconds / 4) }, started)
      .externalStop,
    onRound: (evaluations, front) =>
      options.onProgress?.({
        fraction: Math.max(evaluations / budget, elapsed() / seconds),
        evaluations,
        front: () => told(chosen(front())),
      }),
  });
  const { entries, best } = chosen(finds);
  const { loaded } = target;
  const result: Discovery = {
    ...told({ entries, best }),
    chosenBy: prepared.heldOut.length > 0 ? 'held-out rows' : 'description length',
    inputs: target.inputs,
    source: loaded.problem.source,
    lossName: loaded.problem.loss,
    rows: loaded.problem.rows,
    heldOutRows: prepared.heldOut.length,
    ...searched,
    seconds: elapsed(),
    seed,
    warnings: warningsOf(loaded),
  };
  const fit = (): Promise<Fit> => {
    const starts = Object.fromEntries(best.problem.free.map(({ name }, d) => [name, best.point[d]]));
    const problem = createProblem({ ...specOf(best.problem), parameters: withStarts(best.problem.parameters, starts) });
    return fitLoaded({ ...loaded, problem, inferred: [] }, { seed, threads, effort: 0.01, evaluations: 300 });
  };
  return { result, entries, fit };
}
