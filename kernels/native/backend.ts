import { openCpu } from '../cpu/backend.js';
import type { Backend } from '../program/backend.js';
import { kernelRoutines } from '../vector/kernel.js';
import type { Schedule } from '../vector/score.js';
import { libraryFor, type WhenToCompile } from './cache.js';
import { emitC } from './emit.js';

export const nativeSource = (schedule: Schedule): string => emitC(kernelRoutines(schedule));

export function openNative(schedule: Schedule, threads: number, when: WhenToCompile): Promise<Backend> {
  return openCpu(schedule, threads, async () => ({ library: await libraryFor(nativeSource(schedule), when) }));
}
