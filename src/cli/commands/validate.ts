import type { Command } from 'commander';
import type { ValidateOptions, Validation } from '../../analysis/validate/validate.js';
import { runValidate } from '../../library/runs.js';
import { without } from '../../options/option.js';
import { MACHINE_OPTIONS, SEARCH_OPTIONS } from '../../options/table/search.js';
import { CONTENDER_OPTIONS, VALIDATION_OPTIONS } from '../../options/table/studies.js';
import type { Cell } from '../../read/table/write.js';
import { validationText } from '../../views/validate/text.js';
import { csvWith, jsonWith, tablesOf } from '../files.js';
import { addExamples, addFlags, addOutput, addProblem, outFlag } from '../flags.js';
import {
  checkResultFile,
  commandLine,
  mayReplace,
  printResult,
  printWarnings,
  type ResultFlags,
  saveOutput,
  saveResult,
} from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';
import { reportingTo, watched } from '../progress.js';

interface Flags extends ValidateOptions, ResultFlags, PageFlags {}

async function saveRows(flags: Flags, { predictions, bootstrap }: Validation): Promise<void> {
  const { csvPieces } = await import('../../read/table/write.js');
  const headers = [
    'line',
    'fold',
    'measured',
    'held_out',
    'held_out_error_percent',
    'in_sample',
    'in_sample_error_percent',
  ];
  const rows = predictions.map((row, at): Cell[] => [
    ...[row.line, row.fold, row.measured, row.heldOut, row.heldOutErrorPercent, row.inSample, row.inSampleErrorPercent],
    ...(bootstrap?.predictions[at].interval ?? []),
  ]);
  const intervals = bootstrap ? ['bootstrap_low', 'bootstrap_high'] : [];
  await saveOutput(flags, () => csvPieces([...headers, ...intervals], rows), 'every row');
}

async function run(args: string[], flags: Flags): Promise<void> {
  const { table, paths } = tablesOf(args);
  const isJson = /\.json$/i.test(flags.out ?? '') || (flags.out === '-' && flags.json);
  checkResultFile(flags, paths, isJson ? jsonWith('meanErrorPercent', 'folds') : csvWith('fold', 'held_out'), isJson);
  checkPage(flags, [...paths, flags.out]);
  const { result: validation, page } = await watched(flags, (watch) =>
    runValidate({ ...flags, table, ...reportingTo(watch) }),
  );
  printWarnings(validation.warnings);
  printResult(flags, validation, () => validationText(validation));
  if (flags.out !== undefined && mayReplace(flags.out, validation.partial))
    await (isJson ? saveResult : saveRows)(flags, validation);
  await writePage(flags, () => page(commandLine(validation.seed)));
}

export function define(command: Command): void {
  addProblem(command.description('the error on rows that the fit did not see').action(run), CONTENDER_OPTIONS);
  addFlags(command, 'Validation', VALIDATION_OPTIONS);
  addFlags(command, 'Search', without(SEARCH_OPTIONS, 'checkpoint', 'swarmOut'));
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addOutput(command, outFlag('<rows.csv>', "write every row's errors, or to a .json file the whole result"));
  addExamples(
    command,
    'validate --setup 4 --by source',
    'validate --model eq4,smooth,shen --by source --report models.html',
    "validate data.csv --formula 'y ~ b1*x^b2' --param b1=0..100 --param b2=0..3 --folds 5 --bootstrap",
  );
}
