// The adapters that WebGPU offers, and the choice among them.
import { UnavailableError } from '../../../graph/errors.js';
import type { Adapter } from '../device.js';

const SOFTWARE_ADAPTERS = /swiftshader|llvmpipe|lavapipe|software|basic render/i;

export function describeAdapter({ info }: GPUAdapter): Adapter {
  const device = info.description || [info.vendor, info.architecture, info.device].filter(Boolean).join(' ');
  return {
    device,
    software: info.isFallbackAdapter || SOFTWARE_ADAPTERS.test(`${device} ${info.architecture} ${info.device}`),
  };
}

/** The fast one first. WebGPU has no list of adapters, only these two preferences. */
export async function findAdapters(gpu: GPU): Promise<GPUAdapter[]> {
  const found = new Map<string, GPUAdapter>();
  for (const powerPreference of ['high-performance', 'low-power'] as const) {
    const adapter = await gpu.requestAdapter({ powerPreference });
    if (!adapter) break;
    if (!found.has(describeAdapter(adapter).device)) found.set(describeAdapter(adapter).device, adapter);
  }
  return [...found.values()];
}

/** `wanted` is a number from 1, or a part of a name. */
export function chooseAdapter(adapters: readonly Adapter[], wanted = '1'): number {
  if (adapters.length === 0)
    throw new UnavailableError(
      'no WebGPU adapter was found. It needs a GPU with a Vulkan, Metal or Direct3D 12 driver',
    );
  const at = /^\d$/.test(wanted)
    ? Number(wanted) - 1
    : adapters.findIndex(({ device }) => device.toLowerCase().includes(wanted.toLowerCase()));
  if (adapters[at]) return at;
  throw new UnavailableError(
    `there is no device "${wanted}". The devices are ${adapters.map(({ device }, i) => `${i + 1}: ${device}`).join(', ')}`,
  );
}
