// Opens the back end that the user's options and the size of a job ask for.
import { platform } from '#platform';
import type { Backend, BackendInfo } from '../../kernels/devices/backend.js';
import { BACKEND_CHOICES, type BackendChoice } from '../../kernels/devices/request.js';
import { openBackend } from '../../kernels/devices/select.js';
import type { Precision } from '../../kernels/graph/arrays.js';
import type { Program } from '../../kernels/graph/program.js';
import { checkChoice, checkWhole } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { OptionNames } from '../base/options.js';
import { secondsPerParticle } from './methods/swarm/trial.js';
import { UPDATES, type Update, updateOn } from './methods/swarm/update.js';

export interface MachineOptions {
  backend?: BackendChoice;
  /** Of the search. The result is always scored in float64. */
  precision?: 'auto' | Precision;
  /** At most this many threads. The default is one a core. It never changes a result. */
  threads?: number;
  /** Where the swarm moves: in vector code on the CPU, on the WebGPU device, or in TypeScript. The default is the back end's own. */
  update?: Update;
  /** Which WebGPU adapter: its number in `swarmfit devices`, or a part of its name. */
  device?: string | number;
}

export const MACHINE_OPTIONS: OptionNames<MachineOptions> = {
  backend: true,
  precision: true,
  threads: true,
  update: true,
  device: true,
};

export interface BackendReport extends BackendInfo {
  readonly update: Update;
}

export interface Work {
  readonly evaluations: number;
  readonly batchSize: number;
  readonly precision: Precision;
}

export function checkMachine({ backend = 'auto', precision, threads, update, device }: MachineOptions): MachineOptions {
  checkChoice(backend, '--backend', BACKEND_CHOICES);
  const needsWebGpu = device === undefined ? update === 'device' && '--update device' : '--device';
  if (needsWebGpu && !['auto', 'gpu', 'webgpu'].includes(backend)) {
    throw new InputError(
      `${needsWebGpu} is for WebGPU, and the back end is ${backend}. Drop it, or use --backend webgpu.`,
    );
  }
  return {
    backend: needsWebGpu ? 'webgpu' : backend,
    precision,
    // Threads share memory, which a page has only where it is cross-origin isolated.
    threads:
      threads === undefined
        ? undefined
        : Math.min(
            checkWhole(threads, '--threads', 1, LIMITS.threads),
            typeof SharedArrayBuffer === 'undefined' ? 1 : Infinity,
          ),
    update: update === undefined ? undefined : checkChoice(update, '--update', UPDATES),
    device,
  };
}

export const precisionOf = ({ backend }: MachineOptions): Precision =>
  backend === 'reference' ? 'float64' : 'float32';

/** Whether the choice of back end was left to the program. */
export const isOpenChoice = ({ backend = 'auto' }: MachineOptions): boolean => backend === 'auto' || backend === 'cpu';

export function open(
  program: Program,
  options: MachineOptions,
  work: Work,
  warn: (text: string) => void,
): Promise<Backend> {
  const backend = work.precision === 'float64' ? 'reference' : (options.backend ?? 'auto');
  const trial = (opened: Backend): Promise<number> =>
    secondsPerParticle(opened, program.box, work.batchSize, options.update);
  return openBackend(program, {
    ...work,
    platform,
    backend,
    threads: options.threads,
    device: options.device?.toString(),
    trial,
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

/** For work that ran in float64 on the CPU, without a swarm. */
export const float64Report = (threads = 1): BackendReport => ({
  name: 'reference',
  device: platform.cpuName(),
  software: false,
  threads,
  update: 'host',
});
