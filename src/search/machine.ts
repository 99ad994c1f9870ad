// Opens the back end that the user's options and the size of a job ask for.

import { platform } from '#platform';
import { type Backend, type BackendInfo, isGpu } from '../../kernels/devices/backend.js';
import type { BackendChoice } from '../../kernels/devices/request.js';
import { openBackend } from '../../kernels/devices/select.js';
import type { Precision } from '../../kernels/graph/arrays.js';
import type { Program } from '../../kernels/graph/program.js';
import { InputError, option } from '../base/errors.js';
import type { UpdatePlace } from '../options/choices.js';
import type { MachineOptions } from '../options/table/search.js';
import { canShareMemory } from '../platform/pool/team.js';
import type { Work } from './job.js';
import { updateOn } from './update-place.js';

export type CpuName = 'native' | 'wasm' | 'reference';

/** `name` is what scored the search's points. */
export interface BackendReport extends BackendInfo {
  readonly update: UpdatePlace;
  /** What ran the float64 local search that finished the result, where there was one. */
  readonly polish?: CpuName;
}

/** The option that only WebGPU can serve, if any is given. */
function optionForWebGpu({ device, update }: MachineOptions): string | undefined {
  if (device !== undefined) return option('device');
  return update === 'device' ? option('update', 'device') : undefined;
}

function checkPrecision(backend: BackendChoice, precision: MachineOptions['precision']): void {
  if (precision === 'float64' && isGpu(backend)) {
    throw new InputError(
      `A GPU has no float64. Drop ${option('precision', 'float64')}, or use ${option('backend', 'cpu')}.`,
    );
  }
  if (precision === 'float32' && backend === 'reference') {
    throw new InputError(
      `${option('backend', 'reference')} has only float64. Drop ${option('precision', 'float32')}, or use ${option('backend', 'cpu')}.`,
    );
  }
}

/** Refuses options that cannot go together, and settles the back end that they imply. */
export function checkMachine(options: MachineOptions): MachineOptions {
  const { backend: asked = 'auto', precision, threads, update, device } = options;
  const needsWebGpu = optionForWebGpu(options);
  if (needsWebGpu && !['auto', 'gpu', 'webgpu'].includes(asked)) {
    throw new InputError(
      `${needsWebGpu} is for WebGPU, and the back end is ${asked}. Drop it, or use ${option('backend', 'webgpu')}.`,
    );
  }
  const backend = needsWebGpu ? 'webgpu' : asked;
  checkPrecision(backend, precision);
  return { backend, precision, threads: canShareMemory() ? threads : threads && 1, update, device };
}

/** The precision of a method that has no preference. */
export const precisionOf = ({ backend, precision }: MachineOptions): Precision =>
  backend === 'reference' || precision === 'float64' ? 'float64' : 'float32';

/** Whether the choice of back end was left to the program. */
export const isOpenChoice = ({ backend = 'auto' }: MachineOptions): boolean => backend === 'auto' || backend === 'cpu';

/** Whether nothing that the user asked for stands against float64. */
export const allowsFloat64 = ({ backend = 'auto', precision }: MachineOptions): boolean =>
  precision !== 'float32' && !isGpu(backend);

export function open(
  program: Program,
  options: MachineOptions,
  { evaluations, batchSize, precision, update, trial }: Work,
  warn: (text: string) => void,
): Promise<Backend> {
  return openBackend(program, {
    platform,
    backend: options.backend ?? 'auto',
    precision,
    evaluations,
    batchSize,
    update: options.update === 'host' ? undefined : update,
    threads: options.threads,
    device: options.device?.toString(),
    trial: trial && ((opened) => trial(opened, program.box, batchSize, options.update)),
    warn,
  });
}

export async function using<Result>(
  opening: Promise<Backend>,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const backend = await opening;
  try {
    return await work(backend);
  } finally {
    await backend.close();
  }
}

export function reportOn(backend: Backend, options: MachineOptions): BackendReport {
  return { ...backend.info, update: updateOn(backend, options.update) };
}

/** For work that ran on the CPU without a swarm. */
export const cpuReport = (name: CpuName, threads = 1): BackendReport => ({
  name,
  device: platform.cpuName(),
  software: false,
  threads,
  update: 'host',
});
