// Opens the back end that was asked for.

import { UnavailableError } from '../graph/errors.js';
import { lower, lowerToFloat64 } from '../graph/lower.js';
import type { Program } from '../graph/program.js';
import { type Backend, isGpu } from './backend.js';
import { openFaster, REPAYS_GPU_SECONDS } from './choice.js';
import { nativeSecondsPerParticle, openBestCpu } from './cpu/select.js';
import type { Adapter, GpuName } from './gpu/device.js';
import type { KernelPlatform } from './platform.js';
import type { BackendRequest } from './request.js';

export const GPU_NAMES: readonly GpuName[] = ['webgpu', 'webgl'];
export const HAS_GPU = 'has a hardware GPU';
/** A machine that had none is not searched again for this long, unless `devices` finds one. */
const NO_GPU_KEPT_SECONDS = 86_400;

type Found = Adapter & { readonly name: GpuName };

/** Hardware before software. Without either, it gives the reasons. */
async function findGpu(platform: KernelPlatform, names: readonly GpuName[], device?: string): Promise<Found | string> {
  const gpu = await platform.gpu();
  const reasons: string[] = [];
  let emulated: Found | undefined;
  for (const name of names) {
    const probe = await gpu.probe(name, { device });
    if ('reason' in probe) reasons.push(names.length > 1 ? `${name}: ${probe.reason}` : probe.reason);
    else if (probe.software) emulated ??= { name, ...probe };
    else return { name, ...probe };
  }
  return emulated ?? reasons.join('; ');
}

export async function hardwareGpu(platform: KernelPlatform): Promise<Found | undefined> {
  if (platform.recall(HAS_GPU, NO_GPU_KEPT_SECONDS) === 'no') return undefined;
  const found = await findGpu(platform, GPU_NAMES);
  if (typeof found !== 'string' && !found.software) return found;
  platform.remember(HAS_GPU, 'no');
  return undefined;
}

async function openNamedGpu(
  lowered: Program,
  { platform, device }: BackendRequest,
  names: readonly GpuName[],
): Promise<Backend> {
  const found = await findGpu(platform, names, device);
  if (typeof found === 'string') throw new UnavailableError(found);
  return (await import('./gpu/backend.js')).openGpu(platform, found.name, lowered, device);
}

async function openBest(lowered: Program, request: BackendRequest): Promise<Backend> {
  const openCpu = (): Promise<Backend> => openBestCpu(lowered, request);
  const isLarge = nativeSecondsPerParticle(lowered, request) * request.evaluations > REPAYS_GPU_SECONDS;
  const found = isLarge && (await hardwareGpu(request.platform));
  if (!found) return openCpu();
  return openFaster(lowered, request, {
    device: found.device,
    openCpu,
    openGpu: () => openNamedGpu(lowered, request, [found.name]),
  });
}

/** Loads a program on the back end that was asked for, or on the best one for a job of this size. */
export async function openBackend(program: Program, request: BackendRequest): Promise<Backend> {
  const { backend, platform } = request;
  if (backend === 'reference') return (await import('./reference/backend.js')).openReference(platform, program);
  const isFloat64 = request.precision === 'float64';
  const lowered = isFloat64 ? lowerToFloat64(program) : lower(program);
  try {
    if (isFloat64 && isGpu(backend)) throw new UnavailableError('a GPU has no float64');
    if (isFloat64) return await openBestCpu(lowered, request);
    if (backend === 'auto') return await openBest(lowered, request);
    if (backend === 'gpu') return await openNamedGpu(lowered, request, GPU_NAMES);
    if (backend === 'webgpu' || backend === 'webgl') return await openNamedGpu(lowered, request, [backend]);
    return await openBestCpu(lowered, request);
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    throw new UnavailableError(
      `The back end ${backend} cannot run here: ${error.message}. "swarmfit devices" lists what can.`,
    );
  }
}
