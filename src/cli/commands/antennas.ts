import type { Command } from 'commander';
import { antennasCsv } from '../../fit/patch/antennas.js';
import { checkOutput, writeOutput } from '../files.js';
import { addExamples, addFlags, FORCE_FLAGS, outFlag } from '../flags.js';

async function run({ out = '-', force }: { out?: string; force?: boolean }): Promise<void> {
  const csv = antennasCsv();
  checkOutput(out, '--out', { force, isOwn: (start) => start === csv });
  await writeOutput(out, csv);
}

export function define(command: Command): void {
  command.description("write the paper's 36 antennas as CSV, to start a table of your own from").action(run);
  addFlags(command, 'Output', {
    ...outFlag('<table.csv>', 'write to this file, and not to standard output'),
    ...FORCE_FLAGS,
  });
  addExamples(command, 'antennas --out patches.csv');
}
