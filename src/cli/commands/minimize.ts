import type { Command } from 'commander';
import { wantsPage } from '../../library/report.js';
import { runMinimize } from '../../library/runs.js';
import type { MinimizeOptions } from '../../minimize/minimize.js';
import { COMMAND_OPTIONS, FUNCTION_OPTIONS, MAXIMIZE_OPTIONS, PARAMETER_OPTIONS } from '../../options/table/problem.js';
import { MACHINE_OPTIONS, SEARCH_OPTIONS } from '../../options/table/search.js';
import { significant } from '../../views/kit/numbers.js';
import { minimizeText } from '../../views/minimize/text.js';
import { checkRecords, jsonWith } from '../files.js';
import { addExamples, addFlags, addOutput, outFlag } from '../flags.js';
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
import { checkPage, writePage } from '../page.js';
import { watched } from '../progress.js';
import { current } from '../terminal.js';

interface Flags extends MinimizeOptions, ResultFlags, PageFlags {}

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
    runMinimize({
      ...flags,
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
  await writePage(flags, () => minimized.page(commandLine(result.seed)));
}

export function define(command: Command): void {
  command.description('the lowest point of a formula, a built-in problem or your own program').action(run);
  addFlags(command, 'Function', { ...FUNCTION_OPTIONS, ...PARAMETER_OPTIONS, ...MAXIMIZE_OPTIONS });
  addFlags(command, 'Your program', COMMAND_OPTIONS);
  addFlags(command, 'Search', SEARCH_OPTIONS);
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addOutput(
    command,
    outFlag('<path>', 'save what --json prints; with --command, a folder that keeps every evaluation'),
  );
  addExamples(
    command,
    "minimize --function '(x - 1)^2 + (y - 2)^2' --param x=-5..5 --param y=-5..5 --subject-to 'x + y <= 1'",
    'minimize --problem rastrigin --dimensions 30 --instance 1 --method cmaes --evaluations 300000',
    "minimize --command 'python3 simulate.py' --param length=10..20 --param width=1..5 --jobs 4 --out study",
  );
}
