import { messageOf } from '../graph/errors.js';
import { type Backend, type Batch, copyRows } from './backend.js';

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
    get gpu() {
      return cpu ? undefined : gpu.gpu;
    },
    get cpu() {
      return cpu?.cpu;
    },
    precision: gpu.precision,
    failOver,
    createBatch: (capacity) => gpu.createBatch(capacity),
    async score(batch, count, interrupted) {
      if (!cpu) await gpu.score(batch, count, interrupted).catch(failOver);
      if (!cpu) return;
      if (!copy || copy.stride < batch.stride) copy = cpu.createBatch(batch.stride);
      copyRows(batch.positions, batch.stride, copy.positions, copy.stride, count);
      if (batch.ranges) copy.ranges?.set(batch.ranges.subarray(0, count));
      await cpu.score(copy, count, interrupted);
      copyRows(copy.losses, copy.stride, batch.losses, batch.stride, count);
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
