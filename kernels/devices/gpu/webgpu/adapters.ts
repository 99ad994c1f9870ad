// The adapters that WebGPU offers, and the choice among them.
import { UnavailableError } from '../../../graph/errors.js';
import type { Adapter } from '../device.js';

const SOFTWARE_ADAPTERS = /swiftshader|llvmpipe|lavapipe|software|basic render/i;

const UNNAMED = 'a GPU that the browser does not name';

/** Dawn writes "GeForce RTX 4090" as geforce-rtx-4090. */
const comparable = (name: string): string => name.toLowerCase().replace(/[^a-z\d]+/g, ' ');

/** By its maker and model. On some systems, `description` is only the driver's version. */
export function describeAdapter({ info }: GPUAdapter): Adapter {
  const { vendor = '', architecture = '', description = '' } = info;
  // Dawn leaves a dash where a name ended in a bracket.
  const model = (info.device || architecture).replace(/-$/, '');
  const parts = comparable(model).includes(comparable(vendor)) ? [model] : [vendor, model];
  const device = parts.join(' ').trim() || description || UNNAMED;
  const software = info.isFallbackAdapter || SOFTWARE_ADAPTERS.test(`${device} ${architecture} ${description}`);
  return { device, software, ...(description && description !== device && { driver: description }) };
}

/** Where a browser gives no names, the limits and features may still tell two adapters apart. */
function identityOf({ info, limits, features }: GPUAdapter): string {
  const { vendor, architecture, device, description } = info;
  return JSON.stringify([
    vendor,
    architecture,
    device,
    description,
    limits?.maxBufferSize,
    [...(features ?? [])].sort(),
  ]);
}

/** The fast one first. WebGPU has no list of adapters, only these two preferences. */
export async function findAdapters(gpu: GPU): Promise<GPUAdapter[]> {
  const found = new Map<string, GPUAdapter>();
  for (const powerPreference of ['high-performance', 'low-power'] as const) {
    const adapter = await gpu.requestAdapter({ powerPreference });
    if (!adapter) break;
    if (!found.has(identityOf(adapter))) found.set(identityOf(adapter), adapter);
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
    : adapters.findIndex(({ device, driver = '' }) => comparable(`${device} ${driver}`).includes(comparable(wanted)));
  if (adapters[at]) return at;
  throw new UnavailableError(
    `there is no device "${wanted}". The devices are ${adapters.map(({ device }, i) => `${i + 1}: ${device}`).join(', ')}`,
  );
}
