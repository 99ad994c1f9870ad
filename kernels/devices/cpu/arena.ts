import type { Allocator, Floats, Precision } from '../../graph/arrays.js';
import { FLOAT_TYPES } from '../../language/types.js';
import type { Block, KernelMemory } from './memory.js';

/** Arrays in the kernels' memory that are given up together. */
export class Arena implements Allocator {
  private readonly blocks: Block[] = [];

  constructor(
    private readonly shared: KernelMemory,
    private readonly precision: Precision,
  ) {}

  /** The address of so many bytes. */
  bytes(count: number): number {
    const block = this.shared.allocate(count);
    this.blocks.push(block);
    return block.start;
  }

  floats(length: number): Floats {
    const start = this.bytes(length * FLOAT_TYPES[this.precision].bytes);
    const { buffer } = this.shared.memory;
    return this.precision === 'float32'
      ? new Float32Array(buffer, start, length)
      : new Float64Array(buffer, start, length);
  }

  ints(length: number): Int32Array {
    const start = this.bytes(length * Int32Array.BYTES_PER_ELEMENT);
    return new Int32Array(this.shared.memory.buffer, start, length);
  }

  copyOf(words: ArrayLike<number>): Int32Array {
    const copy = this.ints(words.length);
    copy.set(words);
    return copy;
  }

  /** Its arrays may then be overwritten at any time. It can be used again. */
  release(): void {
    for (const block of this.blocks.splice(0)) this.shared.free(block);
  }
}
