import { openCpu } from '../cpu/backend.js';
import type { Backend } from '../program/backend.js';
import { kernelRoutines } from '../vector/kernel.js';
import type { Schedule } from '../vector/score.js';
import { emitWasm } from './emit.js';

const UNROLL = Number(process.env.WU ?? 2);

export function openWasm(schedule: Schedule, threads: number): Promise<Backend> {
  const module = new WebAssembly.Module(emitWasm(kernelRoutines(schedule, UNROLL)));
  return openCpu(schedule, { module }, threads);
}
