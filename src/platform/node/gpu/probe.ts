import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { GpuName, Probe } from '../../../../kernels/devices/gpu/device.js';
import type { ProbeOptions } from '../../../../kernels/devices/platform.js';

const PROBE_TIMEOUT_MS = 30_000;
const probes = new Map<string, Promise<Probe>>();

/** Looks for an adapter in a process of its own: drivers print warnings while they are searched, and some crash. */
export function probeGpu(name: GpuName, options: ProbeOptions = {}): Promise<Probe> {
  const args = [name, JSON.stringify(options)];
  const script = fileURLToPath(new URL('./probe-process.js', import.meta.url));
  const probe =
    probes.get(args.join()) ??
    new Promise<Probe>((resolve) => {
      execFile(
        process.execPath,
        [script, ...args],
        { timeout: PROBE_TIMEOUT_MS, windowsHide: true },
        (error, output) => {
          if (error)
            resolve({ reason: `the search for an adapter ended with ${error.signal ?? `status ${error.code}`}` });
          else resolve(JSON.parse(output.slice(output.lastIndexOf('\n'))));
        },
      );
    });
  probes.set(args.join(), probe);
  return probe;
}
