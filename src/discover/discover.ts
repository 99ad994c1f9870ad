// Finds the formula itself, and not only its coefficients.

import { type Fit, fitLoaded } from '../fit/fit.js';
import { warningsOf } from '../fit/load/load.js';
import { type Problem, withParameters, withRows } from '../fit/problem.js';
import { withStarts } from '../model/parameters.js';
import type { Loss } from '../options/choices.js';
import type { Values } from '../options/option.js';
import { FORM_SEARCH_OPTIONS } from '../options/table/studies.js';
import { startClock } from '../search/driver/clock.js';
import { checkMachine } from '../search/machine.js';
import { seedFrom } from '../search/options.js';
import { threadsOf } from '../search/sharing.js';
import { Finisher } from './finisher.js';
import type { Entry, Formula, Front } from './front.js';
import { prepare } from './prepare.js';
import { type DiscoveryStop, searchForms } from './search/search.js';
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

/** The last part of the time goes into fitting the front's constants: so much, and more for each row, up to a share. */
const FINISHING = { seconds: 0.6, secondsPerRow: 5e-6, largestShare: 1 / 4 };
/** The recommended formula starts at its optimum, so its fit needs only a glance at other starts. */
const SHORT_FIT = { effort: 0.01, evaluations: 300 };

const formulasOf = ({ entries, best }: Front): Pick<Discovery, 'front' | 'best'> => ({
  front: entries.map(({ formula }) => formula),
  best: best.formula,
});

function startingAt({ problem, point }: Entry, whole: Problem): Problem {
  const starts = Object.fromEntries(problem.free.map(({ name }, d) => [name, point[d]]));
  return withRows(withParameters(problem, withStarts(problem.parameters, starts)), whole);
}

function estimatesNote(estimated: number, sampleRows: number): string[] {
  if (estimated === 0) return [];
  return [
    `The run ended before ${estimated} of the formulas were fitted to all rows. Their numbers and losses come from a sample of ${sampleRows} rows.`,
  ];
}

export async function discover(options: DiscoverOptions): Promise<Discovered> {
  const { signal, evaluations: budget = Infinity } = options;
  const timeLimit = options.timeLimit ?? (budget < Infinity ? Infinity : FORM_SEARCH_OPTIONS.timeLimit.default);
  const startedAt = performance.now();
  const clock = startClock({ signal, timeLimit }, startedAt);
  const seed = seedFrom(options.seed);
  const threads = threadsOf(checkMachine({ threads: options.threads }));
  const target = await loadTarget(options, clock);
  const { loaded } = target;
  const { problem } = loaded;
  const prepared = prepare(target, options, seed);
  const finisher = new Finisher(target, prepared);

  const finishing = Math.min(
    FINISHING.seconds + FINISHING.secondsPerRow * problem.rows,
    FINISHING.largestShare * timeLimit,
  );
  const { candidates, ...searched } = await searchForms(prepared.task, {
    seed,
    threads,
    evaluations: budget,
    externalStop: startClock({ signal, timeLimit: timeLimit - finishing }, startedAt).externalStop,
    onRound(evaluations, front) {
      const fraction = Math.max(evaluations / budget, clock.seconds() / timeLimit);
      options.onProgress?.({ fraction, evaluations, front: () => formulasOf(finisher.frontOf(front())) });
    },
  });
  const { estimated, ...front } = await finisher.onAllRows(finisher.frontOf(candidates), clock.interrupted);
  const result: Discovery = {
    ...formulasOf(front),
    chosenBy: prepared.heldOut.length > 0 ? 'held-out rows' : 'description length',
    inputs: target.inputs,
    source: problem.source,
    lossName: problem.loss,
    rows: problem.rows,
    heldOutRows: prepared.heldOut.length,
    ...searched,
    seconds: clock.seconds(),
    seed,
    warnings: [...warningsOf(loaded), ...estimatesNote(estimated, prepared.judged.rows)],
  };
  const fit = (): Promise<Fit> =>
    fitLoaded({ ...loaded, problem: startingAt(front.best, problem), inferred: [] }, { seed, threads, ...SHORT_FIT });
  return { result, entries: front.entries, fit };
}
