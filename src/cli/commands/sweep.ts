import type { Command } from 'commander';
import { listOf } from '../../base/lists.js';
import { runSweep } from '../../library/runs.js';
import { FUNCTION_OPTIONS } from '../../options/table/problem.js';
import { MACHINE_OPTIONS } from '../../options/table/search.js';
import {
  CONTROL_OPTIONS,
  FOLDER_OPTIONS,
  PLAN_OPTIONS,
  QUEUE_OPTIONS,
  RUN_OPTIONS,
} from '../../options/table/sweep.js';
import { type SweepOptions, withSpec } from '../../sweep/options.js';
import { amount } from '../../views/kit/numbers.js';
import { dryRunText, sweepText } from '../../views/sweep/text.js';
import { holdsOtherWork, tablesOf } from '../files.js';
import { addExamples, addFlags, addOutput, addProblem } from '../flags.js';
import { commandLine, type OutputFlags, printNote, printResult, printWarnings } from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';
import { type Watch, watched } from '../progress.js';

interface Flags extends Omit<SweepOptions, 'queue'>, OutputFlags, PageFlags {
  queue?: string | true;
}

/** A JSON file that opens with a bracket is a table of rows. */
const isSweepFile = (path = ''): boolean =>
  /\.ya?ml$/i.test(path) || (/\.json$/i.test(path) && !holdsOtherWork(path, (start) => !/^\s*\[/.test(start)));

function sweepOptions(args: readonly string[], flags: Flags): SweepOptions {
  const isSpec = flags.spec === undefined && args.length === 1 && isSweepFile(args[0]);
  const spec = isSpec ? args[0] : flags.spec;
  const { table } = tablesOf(isSpec ? [] : args);
  const queue = flags.queue === true ? (process.env.SWARMFIT_QUEUE ?? '') : flags.queue;
  const onMessage: SweepOptions['onMessage'] = (text, kind) =>
    kind === 'note' ? printNote(flags, text) : printWarnings([text]);
  return { ...flags, table, spec, queue, onMessage };
}

function reportingTo({ signal, progress }: Watch): Pick<SweepOptions, 'signal' | 'onProgress'> {
  const started = performance.now();
  const rate = (runs: number): string => amount((1000 * runs) / (performance.now() - started));
  return {
    signal,
    onProgress: ({ fraction, runs, newRuns }) =>
      progress(fraction, () => `${amount(runs)} runs, ${rate(newRuns)} a second`),
  };
}

async function run(args: string[], flags: Flags): Promise<void> {
  const options = await withSpec(sweepOptions(args, flags));
  const { filesOf } = await import('../../sweep/folder.js');
  if (flags.dryRun) {
    const estimate = await (await import('../../sweep/sweep.js')).dryRun(options);
    return printResult(flags, estimate, () => dryRunText(estimate));
  }
  const folder = options.out ?? '';
  checkPage(
    flags,
    [...args, flags.spec, ...tablesOf(listOf(options.table as string[] | undefined)).paths, ...filesOf(folder)],
    folder,
  );
  const { result, results, page } = await watched(flags, (watch) =>
    runSweep({ ...options, ...reportingTo(watch) }, commandLine()),
  );
  printResult(flags, result, () => sweepText(result, results));
  if (result.complete) await writePage(flags, () => page(null));
}

export function define(command: Command): void {
  addProblem(command.description('many fits: every combination of settings, times seeds').action(run));
  addFlags(command, 'Sweep', { ...PLAN_OPTIONS, ...CONTROL_OPTIONS });
  addFlags(command, 'Search', RUN_OPTIONS);
  addFlags(command, 'A function in place of a table', FUNCTION_OPTIONS);
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addFlags(command, 'Queue', QUEUE_OPTIONS);
  addOutput(command, FOLDER_OPTIONS);
  addExamples(
    command,
    'sweep --setup 4 --vary c1=0.5..2.5:9 --vary c2=0.5..2.5:9 --seeds 1000 --out pulls',
    'sweep --setup 4 --vary inertia=0.3..0.9 --vary swarm=10..200:log --samples 500 --seeds 100 --dry-run',
    'sweep --problem rastrigin --vary method=pso,ga,de,cmaes --evaluations 50000 --seeds 25 --out methods',
    'sweep --spec study.yaml --queue redis://localhost:6379',
  );
}
