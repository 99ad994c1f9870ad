import { isGpu } from '../../../kernels/devices/backend.js';
import type { DeviceReport } from '../../../kernels/devices/list.js';
import { counted } from './numbers.js';

interface Ran {
  readonly name: string;
  readonly device: string;
  readonly software: boolean;
  readonly threads: number;
  readonly update?: string;
  readonly polish?: string;
}

export function backendPhrase(ran: Ran): string {
  const isPolishedElsewhere = ran.polish !== undefined && ran.polish !== ran.name;
  return searchedOn(ran) + (isPolishedElsewhere ? `; polished on ${ran.polish}` : '');
}

function searchedOn({ name, device, software, threads, update }: Ran): string {
  if (name === 'command') return `your command, ${threads} at a time`;
  const where = update ? `, ${update} update` : '';
  if (software) return `${name} on ${device} (a software adapter, not a GPU)${where}`;
  if (isGpu(name)) return `${name} on ${device}${where}`;
  return `${name} on ${device}, ${counted(threads, 'thread')}${update === 'host' && name !== 'reference' ? ', host update' : ''}`;
}

export function devicePhrase(report: DeviceReport): string {
  if (!report.available) return `not available: ${report.reason}`;
  if (report.adapters && report.adapters.length > 1) {
    return report.adapters
      .map(({ device, software }, at) => `--device ${at + 1}: ${device}${software ? ' (software)' : ''}`)
      .join('; ');
  }
  if (report.software) return `${report.device}: a software adapter, not a GPU. Only used when asked for by name`;
  if (isGpu(report.name)) return report.device;
  return `${report.device}, ${counted(report.threads, 'thread')}${report.name === 'reference' ? ', float64' : ''}`;
}

export const PARTIAL = 'This result is partial: the work was interrupted.';

/** swarmfit with these arguments, as a shell would take it. */
export function shellCommand(args: readonly string[]): string {
  const quoted = (arg: string): string => (/^[\w@%+=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`);
  return ['swarmfit', ...args.map(quoted)].join(' ');
}
