import { existsSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { Fit } from '../../fit/fit.js';
import { fitLoaded } from '../../fit/fit.js';
import { loadProblem } from '../../fit/load/load.js';
import type { Loaded } from '../../fit/options.js';
import type { Language } from '../../options/choices.js';
import { documentText } from '../../read/documents.js';
import { type MethodOptions, searchSettings } from '../../search/options.js';
import { fitText } from '../../views/fit/text.js';
import { significant } from '../../views/kit/numbers.js';
import { csvWith, jsonWith } from '../files.js';
import { addExamples, addFlags, choiceFlag, listFlag } from '../flags/kit.js';
import { machineFlags } from '../flags/machine.js';
import { addOutput } from '../flags/output.js';
import { addProblem, type ProblemFlags, problemOptions } from '../flags/problem.js';
import { checkRecords, searchFlags } from '../flags/search.js';
import {
  checkResultFile,
  commandLine,
  mayReplace,
  type OutputFlags,
  printResult,
  printWarnings,
  saveOutput,
  saveResult,
} from '../output.js';
import { checkPage, type PageFlags, wantsPage, writePage } from '../page.js';
import { reportingTo, watched } from '../progress.js';
import { current } from '../terminal.js';

interface Flags extends ProblemFlags, MethodOptions, OutputFlags, PageFlags {
  out?: string;
  printKernel?: string;
  by?: string;
  shared?: string[];
  export?: Language;
}

async function writeFiles(fit: Fit, flags: Flags): Promise<void> {
  const { withBasis } = await import('../../fit/saved/basis.js');
  const result = withBasis(fit);
  const { toSavedFit } = await import('../../fit/saved/document.js');
  const saved = toSavedFit(result, commandLine(result.seed));
  if (flags.out !== undefined && result.stopReason === 'interrupted' && existsSync(flags.out)) {
    printWarnings([`${flags.out} was left as it was, since this search was interrupted.`]);
  } else await saveOutput(flags, () => documentText(saved), 'the fit');
  await writePage(flags, async () => (await import('../../views/fit/page.js')).fitPage(saved));
}

async function runByGroup(loaded: Loaded, flags: Flags & { by: string }): Promise<void> {
  const [{ fitGroups }, { groupsText }, { groupsCsv }] = await Promise.all([
    import('../../fit/groups/groups.js'),
    import('../../views/groups/text.js'),
    import('../../views/groups/tables.js'),
  ]);
  const { result, grouping } = await watched(flags, (watch) =>
    fitGroups(loaded, { ...problemOptions(undefined, flags), ...reportingTo(watch) }),
  );
  printWarnings(result.warnings);
  printResult(flags, result, () => groupsText(grouping.problem, result));
  if (result.loss === Infinity) current.status ??= 1;
  else if (mayReplace(flags.out, result.stopReason === 'interrupted')) {
    await (savesCsv(flags)
      ? saveOutput(flags, () => groupsCsv(result), 'a row for each group')
      : saveResult(flags, result));
    await writePage(flags, async () =>
      (await import('../../views/groups/page.js')).groupsPage(result, grouping, commandLine(result.seed)),
    );
  }
}

const savesCsv = ({ by, out = '', json }: Flags): boolean =>
  by !== undefined && !/\.json$/i.test(out) && !(out === '-' && json);

async function run(table: string | undefined, flags: Flags): Promise<void> {
  searchSettings(flags);
  const isOwn =
    flags.by === undefined
      ? jsonWith('format', 'swarmfit-fit')
      : savesCsv(flags)
        ? csvWith('loss', 'rows', 'error')
        : jsonWith('by', 'failedGroups');
  checkResultFile(flags, [table], isOwn, !savesCsv(flags));
  checkPage(flags, [table, flags.out]);
  checkRecords(flags, [table, flags.out, flags.report]);
  const loaded = await loadProblem(problemOptions(table, flags));
  printWarnings(loaded.warnings);
  if (flags.printKernel !== undefined) {
    return void current.stdout.write(
      (await import('../../fit/kernel-text.js')).kernelText(loaded.problem, flags.printKernel),
    );
  }
  if (flags.by !== undefined) return runByGroup(loaded, { ...flags, by: flags.by });
  const fit = await watched(flags, ({ signal, progress }) =>
    fitLoaded(loaded, {
      ...flags,
      history: wantsPage(flags),
      signal,
      onProgress: ({ fraction, loss }) => progress(fraction, () => `loss ${significant(loss)}`),
    }),
  );
  const { result } = fit;
  printWarnings(result.warnings);
  printResult(flags, { ...result, history: undefined }, () => fitText(loaded.problem, result));
  if (result.loss === Infinity || !result.feasible) current.status ??= 1;
  else if (flags.out !== undefined || wantsPage(flags)) await writeFiles(fit, flags);
}

export function define(command: Command): void {
  addProblem(command.description('fit a formula to measurements').action(run));
  addFlags(command, 'Groups', [
    new Option('--by <column>', 'fit the rows with each value of this column on their own'),
    listFlag('--shared <name>', 'a parameter that is common to all groups'),
  ]);
  addFlags(command, 'Search', searchFlags());
  addFlags(command, 'Machine', machineFlags());
  addOutput(
    command,
    new Option('--out <fit.json>', 'save the fit; with --by, a CSV row for each group'),
    choiceFlag('--export <language>', ['latex', 'python', 'c', 'spreadsheet'], 'also print the fitted formula as %'),
    new Option('--print-kernel <backend>', 'print the code generated for native or gpu, and do not fit'),
  );
  addExamples(
    command,
    "fit data.csv --formula 'y ~ a*exp(-k*x) + c'",
    "fit data.csv --formula 'y ~ a*x^b' --sigma dy --report fit.html",
    "fit wells.csv --formula 'y ~ a*exp(-t/tau)' --by well --out fits.csv",
    'fit --setup 4 --method pso --swarm 1000000',
    "fit patches.xlsx --radius-formula 'a + h*(b1 + b2/eps)' --param b1=0..2 --param b2=0..2 --out fit.json",
  );
}
