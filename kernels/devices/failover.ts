import { messageOf } from '../graph/errors.js';
import type { Backend, Batch } from './backend.js';

/** Works on `gpu` until it fails, and from then on, starting with the batch that failed, on the CPU. */
export function withFailover(gpu: Backend, openCpu: () => Promise<Backend>, warn: (text: string) => void): Backend {
  let cpu: Backend | undefined;
  let copy: Batch | undefined;
  const failOver = async (error: unknown): Promise<void> => {
    warn(`The GPU was lost (${messageOf(error).split('\n')[0]}). The run went on on the CPU.`);
    cpu = await openCpu();
  };
  return {
    get info() {
      return (cpu ?? gpu).info;
    },
    get resident() {
      return cpu ? undefined : gpu.resident;
    },
    get createStepper() {
      return cpu?.createStepper;
    },
    precision: gpu.precision,
    failOver,
    createBatch: (capacity) => gpu.createBatch(capacity),
    async score(batch, count, interrupted) {
      if (!cpu) await gpu.score(batch, count, interrupted).catch(failOver);
      if (!cpu) return;
      if (!copy || copy.stride < batch.stride) copy = cpu.createBatch(batch.stride);
      for (let d = 0; d < batch.positions.length / batch.stride; d++) {
        copy.positions.set(batch.positions.subarray(d * batch.stride, d * batch.stride + count), d * copy.stride);
      }
      await cpu.score(copy, count, interrupted);
      batch.losses.set(copy.losses.subarray(0, count));
    },
    reset() {
      copy = undefined;
      (cpu ?? gpu).reset();
    },
    async close() {
      await Promise.allSettled([gpu.close(), cpu?.close()]);
    },
  };
}
