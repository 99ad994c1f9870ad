import { emitWasm } from '../../emit/wasm/emit.js';
import { UnavailableError } from '../../graph/errors.js';
import { kernelRoutines } from '../../routines/kernel.js';
import type { Schedule } from '../../routines/schedule.js';
import type { Backend } from '../backend.js';
import type { KernelPlatform } from '../platform.js';
import { openCpu } from './backend.js';

const NO_WASM_MEMORY = 'WebAssembly needs 10 GiB of addresses, which is more than ulimit -v allows';

export function openWasm(platform: KernelPlatform, schedule: Schedule, threads: number): Promise<Backend> {
  return openCpu(platform, schedule, threads, async (memory) => {
    if (!('grow' in memory)) throw new UnavailableError(NO_WASM_MEMORY);
    return { module: new WebAssembly.Module(emitWasm(kernelRoutines(schedule))) };
  });
}
