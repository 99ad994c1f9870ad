import type { Command } from 'commander';
import { type DeviceReport, listDevices } from '../../../kernels/devices.js';
import { isGpu } from '../../../kernels/program/backend.js';
import { counted } from '../../report/numbers.js';
import { facts } from '../../report/terminal/text.js';
import { addExamples, addFlags, outputFlags } from '../flags.js';
import { type OutputFlags, printResult } from '../output.js';

function describe(report: DeviceReport): string {
  if (!report.available) return `not available: ${report.reason}`;
  if (report.software) return `${report.device}: a software adapter, not a GPU. Only used when asked for by name`;
  if (isGpu(report.name)) return report.device;
  return `${report.device}, ${counted(report.threads, 'thread')}${report.name === 'reference' ? ', float64' : ''}`;
}

async function run(flags: OutputFlags): Promise<void> {
  const reports = await listDevices();
  printResult(flags, reports, () => facts(reports.map((report) => [report.name, describe(report)])));
}

export function define(command: Command): void {
  command.description('list the back ends that this machine offers, and why not the rest').action(run);
  addFlags(command, 'Output', outputFlags());
  addExamples(command, 'devices', 'devices --json');
}
