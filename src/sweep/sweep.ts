import { checkBetween } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { isFunction } from '../minimize/function.js';
import { FOLDER_OPTIONS } from '../options/table/sweep.js';
import { checkMachine } from '../search/machine.js';
import { estimateSeconds } from './estimate.js';
import { fillFolder, mergedManifest } from './folder.js';
import { type Journal, readRuns } from './journal.js';
import { place, runLocally, type Watch } from './local.js';
import { changedMethods, type Manifest, toManifest } from './manifest.js';
import type { WholeOptions } from './options.js';
import { Combinations } from './plan.js';
import { type DryRun, problemResult, type SweepResult } from './result.js';
import { createStudy, loadStudy, runCount, type Study } from './study.js';
import type { Results } from './summary.js';

export interface Swept {
  readonly result: SweepResult;
  /** Every run's loss, which the views need. */
  readonly results: Results;
}

interface Prepared {
  readonly study: Study;
  readonly manifest: Manifest;
  readonly watch: Watch;
  readonly warnings: ReadonlySet<string>;
}

async function prepare(options: WholeOptions, command: string | null): Promise<Prepared> {
  const { out, target, signal, onMessage } = options;
  if (target !== undefined)
    checkBetween(
      target,
      option('target'),
      isFunction(options) || options.vary?.some((own) => own.startsWith('problem')) ? -Number.MAX_VALUE : 0,
      Number.MAX_VALUE,
    );
  const warnings = new Set<string>();
  const warn = (text: string): void => {
    if (!warnings.has(text)) onMessage?.(text, 'warning');
    warnings.add(text);
  };
  const watch: Watch = { signal, warn, note: (text) => onMessage?.(text, 'note') };
  const study = await loadStudy(options, warn);
  const wanted = toManifest(study, target ?? null, command);
  const manifest = out === undefined ? wanted : mergedManifest(out, wanted);
  if (out !== undefined) changedMethods(manifest, out).forEach(warn);
  if (manifest.seeds > study.seeds) watch.note(`${out} has ${manifest.seeds} seeds, and keeps them all.`);
  return { study, manifest, watch, warnings };
}

export async function dryRun(options: WholeOptions): Promise<DryRun> {
  const machine = checkMachine(options);
  const { study, manifest, watch } = await prepare(options, null);
  const runs = runCount(manifest);
  const runsDone = options.out === undefined ? 0 : readRuns(options.out, manifest).done;
  const placement = await place(study, machine, watch.warn);
  return {
    runs,
    combinations: new Combinations(study.plan).count,
    seeds: manifest.seeds,
    runsDone,
    estimatedSeconds: await estimateSeconds(study, runs - runsDone, placement),
    backend: placement.backend,
  };
}

/** What makes the runs: this machine, or a queue's workers. */
interface Maker {
  readonly backend: SweepResult['backend'];
  run(study: Study, journal: Journal, folder: string): Promise<void>;
  close?(): Promise<void>;
}

async function openMaker(options: WholeOptions, { study, watch }: Prepared): Promise<Maker> {
  if (options.queue !== undefined) return (await import('#queue')).openSubmitter(options, watch);
  const placement = await place(study, checkMachine(options), watch.warn);
  return { backend: placement.backend, run: (whole, journal) => runLocally(whole, journal, placement, watch) };
}

/** Makes the runs that the folder lacks. `command` is how the sweep was asked for, to be kept in its folder. */
export async function sweep(options: WholeOptions, command: string | null): Promise<Swept> {
  const started = performance.now();
  const top = options.top ?? FOLDER_OPTIONS.top.default;
  checkMachine(options);
  const prepared = await prepare(options, command);
  const { study, manifest, warnings } = prepared;
  const { out } = options;
  if (out === undefined)
    throw new InputError(`A sweep needs a folder for its runs. Add one, as in ${option('out', 'study')}.`);
  const maker = await openMaker(options, prepared);
  const { results, newRuns } = await fillFolder(
    out,
    manifest,
    (journal, { seeds }) => maker.run(createStudy(study.plan, seeds, study.problems), journal, out),
    (runs, planned, before) => options.onProgress?.({ fraction: runs / planned, runs, newRuns: runs - before }),
  ).finally(() => maker.close?.());
  const result: SweepResult = {
    folder: out,
    complete: results.done === results.planned,
    runs: results.done,
    plannedRuns: results.planned,
    combinations: results.combinations.count,
    seeds: results.manifest.seeds,
    newRuns,
    seconds: (performance.now() - started) / 1000,
    backend: maker.backend,
    problems: study.problems.map((_, problem) => problemResult(results, problem, top)),
    warnings: [...warnings],
  };
  return { result, results };
}
