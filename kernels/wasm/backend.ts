import { openCpu } from '../cpu/backend.js';
import type { Backend } from '../program/backend.js';
import { kernelRoutines } from '../vector/kernel.js';
import type { Schedule } from '../vector/score.js';
import { emitWasm } from './emit.js';

export function openWasm(schedule: Schedule, threads: number): Promise<Backend> {
  return openCpu(schedule, threads, async () => ({
    module: new WebAssembly.Module(emitWasm(kernelRoutines(schedule))),
  }));
}
