// A float64 back end for a function without rows. The points take the place of rows in the polish's compiled code.

import type { Backend, Batch } from '../devices/backend.js';
import { plainBatch } from '../devices/backend.js';
import { RowProgram } from '../devices/cpu/row-program.js';
import type { KernelPlatform } from '../devices/platform.js';
import type { Expr } from '../graph/graph.js';
import { column, postorder, rewrite } from '../graph/graph.js';
import { memo } from '../graph/memo.js';
import { multipliedOut } from '../graph/prepare.js';
import { Tape } from '../graph/tape.js';
import { BLOCK_ROWS } from './emit.js';
import { KernelMemory } from './memory.js';

/** A longer graph takes longer to compile than the interpreter loses. */
const LONGEST_COMPILED = 4000;

const onPoints = memo((term: Expr): RowProgram => {
  const tidy = multipliedOut(term);
  return new RowProgram('none', () => [rewrite(tidy, (node) => (node.op === 'parameter' ? column(node.value) : node))]);
});

export function openFloat64(platform: KernelPlatform, term: Expr, dimensions: number): Backend {
  const program = onPoints(term);
  const memory = postorder(program.roots).length <= LONGEST_COMPILED ? KernelMemory.get() : null;
  const kernel = memory && program.kernel(memory);
  const tapes = new WeakMap<Batch, Tape>();
  const interpret = (batch: Batch, count: number): void => {
    const { positions, stride, losses } = batch;
    const columns = Array.from(
      { length: dimensions },
      (_, d) => positions.subarray(d * stride, (d + 1) * stride) as Float64Array,
    );
    const tape = tapes.get(batch) ?? new Tape(program.roots, { columns, rows: stride });
    tapes.set(batch, tape);
    tape.renew(count);
    tape.run([], (first, length) => losses.set(tape.outputs[0].subarray(0, length), first));
  };
  return {
    info: { name: kernel ? 'wasm' : 'reference', device: platform.cpuName(), software: false, threads: 1 },
    precision: 'float64',
    createBatch: (capacity) => plainBatch('float64', dimensions, capacity),
    async score(batch, count) {
      const { positions, stride, losses } = batch;
      if (kernel && memory.reserve(BLOCK_ROWS + positions.length + 2)) {
        memory.holder = 0;
        memory.numbers.set(positions, BLOCK_ROWS);
        for (let first = 0; first < count; first += BLOCK_ROWS) {
          const end = Math.min(count, first + BLOCK_ROWS);
          kernel(0, 0, 8 * (BLOCK_ROWS + first), 8 * (BLOCK_ROWS + end), 8 * stride);
          for (let i = first; i < end; i++) losses[i] = memory.numbers[i - first];
        }
      } else interpret(batch, count);
      for (let i = 0; i < count; i++) if (!Number.isFinite(losses[i])) losses[i] = Infinity;
    },
    reset() {},
    async close() {},
  };
}
