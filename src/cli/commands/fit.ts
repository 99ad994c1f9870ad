import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import type { FitOptions } from '../../fit/fit.js';
import type { GroupOptions } from '../../fit/groups/groups.js';
import { loadProblem } from '../../fit/load/load.js';
import { wantsPage } from '../../library/report.js';
import { type GroupFitRun, runFit, type SingleFitRun, wantsFigures } from '../../library/runs.js';
import { choice } from '../../options/kinds.js';
import {
  EXPORT_OPTIONS,
  FIGURE_OPTIONS,
  type FigureOptions,
  GROUP_OPTIONS,
  INTERVAL_OPTIONS,
} from '../../options/table/problem.js';
import { MACHINE_OPTIONS, SEARCH_OPTIONS } from '../../options/table/search.js';
import { documentText } from '../../read/documents.js';
import { fitText } from '../../views/fit/text.js';
import { significant } from '../../views/kit/numbers.js';
import { checkOutput, checkRecords, csvWith, type IsOwn, jsonWith, tablesOf, writeOutput } from '../files.js';
import { addExamples, addFlags, addOutput, addProblem, outFlag } from '../flags.js';
import {
  checkResultFile,
  commandLine,
  mayReplace,
  printNote,
  printResult,
  printWarnings,
  type ResultFlags,
  saveOutput,
  saveResult,
} from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';
import { watched } from '../progress.js';
import { current } from '../terminal.js';

interface Flags extends FitOptions, Partial<GroupOptions>, ResultFlags, PageFlags, FigureOptions {
  printKernel?: 'native' | 'gpu';
}

const savesCsv = ({ by, out = '', json }: Flags): boolean =>
  by !== undefined && !/\.json$/i.test(out) && !(out === '-' && json);

function isOwnResult(flags: Flags): IsOwn {
  if (flags.by === undefined) return jsonWith('format', 'swarmfit-fit');
  return savesCsv(flags) ? csvWith('loss', 'rows', 'error') : jsonWith('by', 'failedGroups');
}

async function showSingle({ result, problem, saved, page }: SingleFitRun, flags: Flags): Promise<void> {
  printResult(flags, { ...result, history: undefined }, () => fitText(problem, result));
  if (result.loss === Infinity || !result.feasible) {
    current.status ??= 1;
    return;
  }
  const command = commandLine(result.seed);
  if (flags.out !== undefined && mayReplace(flags.out, result.stopReason === 'interrupted')) {
    const document = await saved(command);
    await saveOutput(flags, () => documentText(document), 'the fit');
  }
  await writePage(flags, () => page(command));
}

async function showGroups({ result, problem, page }: GroupFitRun, flags: Flags): Promise<void> {
  const { groupsText } = await import('../../views/groups/text.js');
  const { groupsCsv } = await import('../../views/groups/tables.js');
  printResult(flags, result, () => groupsText(problem, result));
  if (result.loss === Infinity) {
    current.status ??= 1;
    return;
  }
  if (!mayReplace(flags.out, result.stopReason === 'interrupted')) return;
  if (savesCsv(flags)) await saveOutput(flags, () => groupsCsv(result), 'a row for each group');
  else await saveResult(flags, result);
  await writePage(flags, () => page(commandLine(result.seed)));
}

function checkFigureFiles({ figure, curve, force, json }: Flags, others: readonly (string | undefined)[]): void {
  if (json && (figure === '-' || curve === '-'))
    throw new InputError('--json wants standard output for itself. Give the figure and the curve files.');
  const isFigure: IsOwn = (start) => start.includes('class="swarmfit-figure"');
  const isCurve: IsOwn = (start) => /^[^\n]*fitted,[^\n]*confidence_low/.test(start);
  if (figure !== undefined) checkOutput(figure, '--figure', { isOwn: isFigure, force, others });
  if (curve !== undefined) checkOutput(curve, '--curve', { isOwn: isCurve, force, others: [...others, figure] });
}

async function writeFigures(fit: SingleFitRun | GroupFitRun, flags: Flags): Promise<void> {
  if (!wantsFigures(flags)) return;
  const { filesOf } = await import('../../library/figures.js');
  for (const { path, content, what, warnings } of await filesOf(fit, flags)) {
    printWarnings(warnings);
    if (!mayReplace(path, fit.result.stopReason === 'interrupted')) continue;
    await writeOutput(path, content);
    if (path !== '-') printNote(flags, `Wrote the ${what} to ${path}.`);
  }
}

async function printKernel(options: FitOptions, backend: 'native' | 'gpu'): Promise<void> {
  const { kernelText } = await import('../../fit/kernel-text.js');
  const { problem, warnings } = await loadProblem(options);
  printWarnings(warnings);
  current.stdout.write(kernelText(problem, backend));
}

async function run(args: string[], flags: Flags): Promise<void> {
  const { table, paths: tables } = tablesOf(args);
  const paths = [...tables, ...listOf(flags.formulaFile)];
  checkResultFile(flags, paths, isOwnResult(flags), !savesCsv(flags));
  checkPage(flags, [...paths, flags.out]);
  checkRecords(flags, [...paths, flags.out, flags.report]);
  checkFigureFiles(flags, [...paths, flags.out, flags.report]);
  if (flags.printKernel !== undefined) return printKernel({ ...flags, table }, flags.printKernel);
  const fit = await watched(flags, ({ signal, progress }) => {
    const onProgress: FitOptions['onProgress'] = ({ fraction, loss }) =>
      progress(fraction, () => (Number.isNaN(loss) ? '' : `loss ${significant(loss)}`));
    const options = { ...flags, table, history: wantsPage(flags), signal, onProgress };
    return runFit(options, ({ warnings }) => printWarnings(warnings));
  });
  printWarnings(fit.result.warnings);
  await (fit.kind === 'single' ? showSingle(fit, flags) : showGroups(fit, flags));
  if (fit.result.loss < Infinity) await writeFigures(fit, flags);
}

export function define(command: Command): void {
  addProblem(command.description('fit a formula to measurements').action(run));
  addFlags(command, 'Groups', GROUP_OPTIONS);
  addFlags(command, 'Intervals', INTERVAL_OPTIONS);
  addFlags(command, 'Figure', FIGURE_OPTIONS);
  addFlags(command, 'Search', SEARCH_OPTIONS);
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addOutput(command, {
    ...outFlag('<fit.json>', 'save the fit; with --by, a CSV row for each group'),
    ...EXPORT_OPTIONS,
    printKernel: {
      kind: choice(['native', 'gpu']),
      argument: '<backend>',
      help: 'print the code generated for native or gpu, and do not fit',
    },
  });
  addExamples(
    command,
    "fit data.csv --formula 'y ~ a*exp(-k*x) + c'",
    "fit data.csv --formula 'y ~ a*x^b' --sigma dy --report fit.html",
    "fit spectrum.txt --model 'voigt*auto + line' --where 'x > 1200' --figure fit.svg",
    "fit wells.csv --formula 'y ~ a*exp(-t/tau)' --by well --out fits.csv",
    'fit --setup 4 --method pso --swarm 1000000',
    "fit patches.xlsx --radius-formula 'a + h*(b1 + b2/eps)' --param b1=0..2 --param b2=0..2 --out fit.json",
  );
}
