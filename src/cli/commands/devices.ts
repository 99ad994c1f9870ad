import type { Command } from 'commander';
import { platform } from '#platform';
import { listDevices } from '../../../kernels/devices/list.js';
import { devicePhrase } from '../../views/kit/phrases.js';
import { facts } from '../../views/kit/text.js';
import { addExamples, addFlags, PRINT_FLAGS } from '../flags.js';
import { type OutputFlags, printResult } from '../output.js';

async function run(flags: OutputFlags): Promise<void> {
  const reports = await listDevices(platform);
  printResult(flags, reports, () => facts(reports.map((report) => [report.name, devicePhrase(report)])));
}

export function define(command: Command): void {
  command.description('list the back ends that this machine offers, and why not the rest').action(run);
  addFlags(command, 'Output', PRINT_FLAGS);
  addExamples(command, 'devices', 'devices --json');
}
