import type { Command } from 'commander';
import { listDevices } from '../../../kernels/devices.js';
import { devicePhrase } from '../../report/phrases.js';
import { facts } from '../../report/terminal/text.js';
import { addExamples, addFlags, outputFlags } from '../flags.js';
import { type OutputFlags, printResult } from '../output.js';

async function run(flags: OutputFlags): Promise<void> {
  const reports = await listDevices();
  printResult(flags, reports, () => facts(reports.map((report) => [report.name, devicePhrase(report)])));
}

export function define(command: Command): void {
  command.description('list the back ends that this machine offers, and why not the rest').action(run);
  addFlags(command, 'Output', outputFlags());
  addExamples(command, 'devices', 'devices --json');
}
