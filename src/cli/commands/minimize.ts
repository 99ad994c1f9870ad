import { type Command, Option } from 'commander';
import { type MinimizeOptions, minimize } from '../../minimize/minimize.js';
import { significant } from '../../views/kit/numbers.js';
import { minimizeText } from '../../views/minimize/text.js';
import { jsonWith } from '../files.js';
import { functionFlags } from '../flags/function.js';
import { addExamples, addFlags, numberFlag } from '../flags/kit.js';
import { machineFlags } from '../flags/machine.js';
import { addOutput } from '../flags/output.js';
import type { ProblemFlags } from '../flags/problem.js';
import { parameterFlags, problemOptions } from '../flags/problem.js';
import { checkRecords, searchFlags } from '../flags/search.js';
import type { ResultFlags } from '../output.js';
import {
  checkResultFile,
  commandLine,
  mayReplace,
  printNote,
  printResult,
  printWarnings,
  saveResult,
} from '../output.js';
import type { PageFlags } from '../page.js';
import { checkPage, wantsPage, writePage } from '../page.js';
import { watched } from '../progress.js';
import { current } from '../terminal.js';

interface Flags extends Omit<MinimizeOptions, 'start'>, Pick<ProblemFlags, 'param' | 'start'>, ResultFlags, PageFlags {}

const LOGGED_FAILURES = 10;

async function run(flags: Flags): Promise<void> {
  const file = flags.command === undefined ? flags : { ...flags, out: undefined };
  checkResultFile(file, [], jsonWith('parameters', 'maximize'), true);
  checkPage(flags, [flags.out], flags.command === undefined ? undefined : flags.out);
  checkRecords(flags, [flags.out, flags.report]);
  let failures = 0;
  const onFailure = (message: string): void => {
    if (++failures <= LOGGED_FAILURES) printNote(flags, message);
  };
  const minimized = await watched(flags, ({ signal, progress }) =>
    minimize({
      ...problemOptions(undefined, flags),
      history: wantsPage(flags),
      signal,
      onFailure,
      onProgress: ({ fraction, loss }) => progress(fraction, () => `best ${significant(loss)}`),
    }),
  );
  const result = { ...minimized.result, history: undefined };
  printWarnings(result.warnings);
  printResult(flags, result, () => minimizeText(minimized));
  if (!result.feasible || !Number.isFinite(result.loss)) current.status ??= 1;
  if (mayReplace(file.out, result.stopReason === 'interrupted')) await saveResult(file, result);
  await writePage(flags, async () =>
    (await import('../../views/minimize/page.js')).minimizePage(minimized, commandLine(result.seed)),
  );
}

export function define(command: Command): void {
  command.description('the lowest point of a formula, a built-in problem or your own program').action(run);
  addFlags(command, 'Function', [
    ...functionFlags(),
    ...parameterFlags(),
    new Option('--maximize', 'find the highest point'),
  ]);
  addFlags(command, 'Your program', [
    new Option('--command <text>', 'it gets a JSON object of parameters on standard input, and prints the loss last'),
    numberFlag('--jobs <n>', 'how many run at a time (default: 1)'),
    numberFlag('--timeout <seconds>', 'a run that takes longer ranks worst'),
    new Option('--job-folders', 'run each in a folder of its own, under --out'),
  ]);
  addFlags(command, 'Search', searchFlags());
  addFlags(command, 'Machine', machineFlags());
  addOutput(
    command,
    new Option('--out <path>', 'save what --json prints; with --command, a folder that keeps every evaluation'),
  );
  addExamples(
    command,
    "minimize --function '(x - 1)^2 + (y - 2)^2' --param x=-5..5 --param y=-5..5 --subject-to 'x + y <= 1'",
    'minimize --problem rastrigin --dimensions 30 --instance 1 --method cmaes --evaluations 300000',
    "minimize --command 'python3 simulate.py' --param length=10..20 --param width=1..5 --jobs 4 --out study",
  );
}
