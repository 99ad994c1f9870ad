import { messageOf } from '../graph/errors.js';
import { parameter } from '../graph/graph.js';
import { schedule } from '../routines/schedule.js';
import { openNative, openWasm } from './cpu/backend.js';
import type { Adapter } from './gpu/device.js';
import type { KernelPlatform } from './platform.js';
import { GPU_NAMES, HAS_GPU } from './select.js';

export type DeviceReport = { readonly name: 'webgpu' | 'webgl' | 'native' | 'wasm' | 'reference' } & (
  | {
      readonly available: true;
      readonly device: string;
      readonly software: boolean;
      readonly threads: number;
      /** For WebGPU: what `--device` chooses among, by number from 1 or by name. */
      readonly adapters?: readonly Adapter[];
    }
  | { readonly available: false; readonly reason: string }
);

function onCpu(platform: KernelPlatform, name: DeviceReport['name'], threads: number): DeviceReport {
  return { name, available: true, device: platform.cpuName(), software: false, threads };
}

/** Really compiles and loads a kernel, past the cache's memory of an earlier success. */
async function tryCpu(platform: KernelPlatform, name: 'native' | 'wasm'): Promise<DeviceReport> {
  const trivial = schedule({
    results: [parameter(0)],
    columns: [],
    rows: 1,
    reduce: 'sum',
    box: { lower: [0], upper: [1] },
  });
  try {
    const plan = { schedule: trivial, threads: 1 };
    const backend = await (name === 'native' ? openNative(platform, plan, 'always') : openWasm(platform, plan));
    await backend.close();
    return onCpu(platform, name, platform.cores());
  } catch (error) {
    return { name, available: false, reason: messageOf(error) };
  }
}

/** Every back end, with its device or the reason why it cannot run. */
export async function listDevices(platform: KernelPlatform, device?: string): Promise<DeviceReport[]> {
  const gpus = GPU_NAMES.map(async (name): Promise<DeviceReport> => {
    const probe = await (await platform.gpu()).probe(name, { thorough: true, device });
    if ('device' in probe && !probe.software) platform.remember(HAS_GPU, 'yes');
    return 'reason' in probe ? { name, available: false, ...probe } : { name, available: true, ...probe, threads: 1 };
  });
  return Promise.all([
    ...gpus,
    await tryCpu(platform, 'native'),
    tryCpu(platform, 'wasm'),
    onCpu(platform, 'reference', 1),
  ]);
}
