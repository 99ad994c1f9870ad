import type { Command } from 'commander';
import type { ReadOptions } from '../../options/table/files.js';
import { READ_OPTIONS } from '../../options/table/files.js';
import { inspect } from '../../read/table/inspect.js';
import { inspectionText } from '../../views/inspect/text.js';
import { tablesOf } from '../files.js';
import { addExamples, addFlags, PRINT_FLAGS } from '../flags.js';
import { type OutputFlags, printResult } from '../output.js';

async function run(args: string[], flags: ReadOptions & OutputFlags): Promise<void> {
  const inspection = await inspect({ ...flags, table: tablesOf(args).table ?? [] });
  printResult(flags, inspection, () => inspectionText(inspection));
}

export function define(command: Command): void {
  command
    .description('show how a table is read: its header, its columns, and every line left out')
    .argument('<tables...>', 'several are joined; - reads standard input')
    .action(run);
  addFlags(command, 'Table', READ_OPTIONS);
  addFlags(command, 'Output', PRINT_FLAGS);
  addExamples(command, 'inspect data.csv', 'inspect log.txt --skip-lines 12 --columns t,v');
}
