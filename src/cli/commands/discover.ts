import type { Command } from 'commander';
import type { DiscoverOptions } from '../../discover/discover.js';
import { runDiscover } from '../../library/runs.js';
import { FORM_OPTIONS, FORM_SEARCH_OPTIONS, HOLE_OPTIONS } from '../../options/table/studies.js';
import { documentText } from '../../read/documents.js';
import { discoveryText } from '../../views/discover/text.js';
import { jsonWith, tablesOf } from '../files.js';
import { addExamples, addFlags, addOutput, addProblem, outFlag } from '../flags.js';
import type { ResultFlags } from '../output.js';
import { checkResultFile, commandLine, mayReplace, printResult, printWarnings, saveOutput } from '../output.js';
import type { PageFlags } from '../page.js';
import { checkPage, writePage } from '../page.js';
import { reportingTo, watched } from '../progress.js';

interface Flags extends DiscoverOptions, ResultFlags, PageFlags {}

async function run(args: string[], flags: Flags): Promise<void> {
  const { table, paths } = tablesOf(args);
  checkResultFile(flags, paths, jsonWith('format', 'swarmfit-fit'));
  checkPage(flags, [...paths, flags.out]);
  const { result, saved, page } = await watched(flags, (watch) =>
    runDiscover({ ...flags, table, ...reportingTo(watch) }),
  );
  printWarnings(result.warnings);
  printResult(flags, result, () => discoveryText(result));
  if (flags.out !== undefined && mayReplace(flags.out, result.stopReason === 'interrupted')) {
    const document = await saved(commandLine(result.seed));
    await saveOutput(flags, () => documentText(document), 'the recommended formula');
  }
  await writePage(flags, () => page(commandLine(result.seed)));
}

export function define(command: Command): void {
  command.description('find the formula itself').action(run);
  addFlags(command, 'Formula', FORM_OPTIONS);
  addProblem(command, HOLE_OPTIONS);
  addFlags(command, 'Search', FORM_SEARCH_OPTIONS);
  addOutput(command, outFlag('<fit.json>', 'save the recommended formula as a fit'));
  addExamples(
    command,
    'discover data.csv --response y',
    "discover data.csv --formula 'y ~ a*exp(-k*t) + ?(t, T)' --out fit.json",
    'discover patches.csv --report formulas.html',
  );
}
