import type { Command } from 'commander';
import { SWITCH } from '../../options/kinds.js';
import { MACHINE_OPTIONS } from '../../options/table/search.js';
import { REPRODUCE_OPTIONS } from '../../options/table/studies.js';
import { type ReproduceOptions, reproduce } from '../../patch/reproduce.js';
import { reproduceText } from '../../views/reproduce/text.js';
import { addExamples, addFlags, addOutput } from '../flags.js';
import { commandLine, type OutputFlags, printResult, printWarnings } from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';
import { watched } from '../progress.js';

interface Flags extends ReproduceOptions, OutputFlags, PageFlags {
  table4?: boolean;
}

async function run(flags: Flags): Promise<void> {
  checkPage(flags);
  const study = await watched(flags, ({ signal, progress }) => reproduce({ ...flags, signal, onProgress: progress }));
  printWarnings(study.warnings);
  printResult(flags, study, () => reproduceText(study, flags.table4 ?? false));
  if (process.exitCode) return;
  await writePage(flags, async () =>
    (await import('../../views/reproduce/page.js')).reproducePage(study, commandLine()),
  );
}

export function define(command: Command): void {
  command.description("recompute the paper's tables, and run its four setups").action(run);
  addFlags(command, 'Study', {
    ...REPRODUCE_OPTIONS,
    table4: { kind: SWITCH, help: 'print Table 4 and its misprints' },
  });
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addOutput(command);
  addExamples(command, 'reproduce', 'reproduce --table4', 'reproduce --seeds 10000 --report study.html');
}
