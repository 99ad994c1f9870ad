import { emitC } from '../../emit/c/emit.js';
import { kernelRoutines } from '../../routines/kernel.js';
import type { Schedule } from '../../routines/schedule.js';
import type { Backend } from '../backend.js';
import type { KernelPlatform, WhenToCompile } from '../platform.js';
import { openCpu } from './backend.js';

export const nativeSource = (schedule: Schedule): string => emitC(kernelRoutines(schedule));

export function openNative(
  platform: KernelPlatform,
  schedule: Schedule,
  threads: number,
  when: WhenToCompile,
): Promise<Backend> {
  return openCpu(platform, schedule, threads, async () => ({
    library: await platform.compileLibrary(nativeSource(schedule), when),
  }));
}
