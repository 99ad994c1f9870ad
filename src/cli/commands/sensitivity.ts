import { statSync } from 'node:fs';
import type { Command } from 'commander';
import type { SensitivityOptions } from '../../analysis/sensitivity/sensitivity.js';
import { InputError } from '../../base/errors.js';
import { runSensitivity, runSweepSensitivity } from '../../library/runs.js';
import { without } from '../../options/option.js';
import { FUNCTION_OPTIONS } from '../../options/table/problem.js';
import { MACHINE_OPTIONS, SEARCH_OPTIONS } from '../../options/table/search.js';
import { SENSITIVITY_OPTIONS } from '../../options/table/studies.js';
import { sensitivityText, sharesText } from '../../views/sensitivity/text.js';
import { type IsOwn, jsonWith, tablesOf } from '../files.js';
import { addExamples, addFlags, addOutput, addProblem, outFlag } from '../flags.js';
import {
  checkResultFile,
  commandLine,
  mayReplace,
  printResult,
  printWarnings,
  type ResultFlags,
  saveResult,
} from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';
import { reportingTo, watched } from '../progress.js';

interface Flags extends SensitivityOptions, ResultFlags, PageFlags {}

const isOwnResult: IsOwn = (start) => jsonWith('sobol')(start) || jsonWith('runs', 'problems')(start);

async function ofSweep(folder: string, flags: Flags): Promise<void> {
  const stray = Object.keys(flags).find(
    (flag) => !['json', 'quiet', 'out', 'report', 'charts', 'force'].includes(flag),
  );
  if (stray) throw new InputError(`A sweep's folder is analysed as it is. Drop all flags but those for output.`);
  const { filesOf } = await import('../../sweep/folder.js');
  checkResultFile(flags, filesOf(folder), isOwnResult, true);
  checkPage(flags, filesOf(folder));
  const { result, results, page } = await runSweepSensitivity(folder);
  printResult(flags, result, () => sharesText(results, result.problems));
  await saveResult(flags, result);
  await writePage(flags, () => page(null));
}

async function run(args: string[], flags: Flags): Promise<void> {
  const { table, paths } = tablesOf(args);
  if (typeof table === 'string' && statSync(table, { throwIfNoEntry: false })?.isDirectory())
    return ofSweep(table, flags);
  checkResultFile(flags, paths, isOwnResult, true);
  checkPage(flags, [...paths, flags.out]);
  const { result, page } = await watched(flags, (watch) => runSensitivity({ ...flags, table, ...reportingTo(watch) }));
  printWarnings(result.warnings);
  printResult(flags, result, () => sensitivityText(result));
  if (mayReplace(flags.out, result.partial)) await saveResult(flags, result);
  await writePage(flags, () => page(commandLine(result.seed)));
}

export function define(command: Command): void {
  addProblem(
    command
      .description("which coefficients matter, and how well the data fix them; or a sweep folder's settings")
      .action(run),
  );
  addFlags(command, 'Analysis', { ...FUNCTION_OPTIONS, ...SENSITIVITY_OPTIONS });
  addFlags(command, 'Search', without(SEARCH_OPTIONS, 'checkpoint', 'swarmOut'));
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addOutput(command, outFlag('<result.json>', 'save what --json prints'));
  addExamples(
    command,
    'sensitivity --setup 4 --report sensitivity.html',
    'sensitivity --setup 4 --around 10% --up-to sobol',
    "sensitivity --function 'sin(x) + 7*sin(y)^2 + 0.1*z^4*sin(x)' --param x=-pi..pi --param y=-pi..pi --param z=-pi..pi",
    'sensitivity SWEEP-FOLDER',
  );
}
