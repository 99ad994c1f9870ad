import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { wantsPage } from '../../library/report.js';
import { PAGE_OPTIONS } from '../../options/table/files.js';
import { wrap } from '../../views/kit/text.js';
import { storedPage } from '../../views/stored.js';
import { addExamples, addFlags, Flag, FORCE_FLAGS, PRINT_FLAGS } from '../flags.js';
import { type OutputFlags, printResult } from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';

interface Flags extends OutputFlags, PageFlags {
  out?: string;
}

async function run(source: string, given: Flags): Promise<void> {
  const flags = { ...given, report: given.out ?? given.report };
  if (!wantsPage(flags)) throw new InputError('The page needs a name. Add one, as in --out page.html.');
  const { filesOf } = await import('../../sweep/folder.js');
  checkPage(flags, [source, ...filesOf(source)], undefined, '--out');
  const page = await storedPage(source);
  await writePage(flags, async () => page);
  const { finding } = page;
  printResult(flags, { finding, page: flags.report ?? null }, () => wrap(finding));
}

export function define(command: Command): void {
  command
    .description('a page of charts for a saved fit or a sweep')
    .argument('<source>', "a saved fit, or a sweep's folder")
    .action(run);
  const { report, charts } = PAGE_OPTIONS;
  addFlags(command, 'Output', { out: { ...report, conflicts: 'report' }, charts, ...FORCE_FLAGS, ...PRINT_FLAGS });
  command.addOption(new Flag('report', report).hideHelp());
  addExamples(command, 'report fit.json --out fit.html', 'report SWEEP-FOLDER --out sweep.html --charts figures');
}
