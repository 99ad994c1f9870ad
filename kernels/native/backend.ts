import { openCpu } from '../cpu/backend.js';
import { type Backend, messageOf, UnavailableError } from '../program/backend.js';
import { kernelRoutines } from '../vector/kernel.js';
import type { Schedule } from '../vector/score.js';
import { libraryFor, type WhenToCompile } from './cache.js';
import { emitC } from './emit.js';

const UNROLL = Number(process.env.NU ?? 2);

export const nativeSource = (schedule: Schedule): string => emitC(kernelRoutines(schedule, UNROLL));

export async function openNative(schedule: Schedule, threads: number, when: WhenToCompile): Promise<Backend> {
  const library = await libraryFor(nativeSource(schedule), when);
  if (!library) throw new UnavailableError('the job is too small to repay a compile');
  try {
    return await openCpu(schedule, { library }, threads);
  } catch (error) {
    throw new UnavailableError(`the compiled kernel did not load: ${messageOf(error).split('\n')[0]}`);
  }
}
