import { MAX_PAGES } from '../../emit/wasm/emit.js';
import { roundUp } from '../../graph/arrays.js';
import { UnavailableError } from '../../graph/errors.js';
import { HEADER_FIELDS, type HeaderField } from '../../routines/layout.js';
import type { Allocator } from '../../routines/swarm/population.js';

const PAGE_BYTES = 65_536;
const CACHE_LINE = 64;

/** What kernels and threads share: WebAssembly's memory, or a plain block that only native code can use. */
export type Memory = WebAssembly.Memory | { readonly buffer: SharedArrayBuffer };

/** WebAssembly reserves 10 GiB of addresses for any memory, which `ulimit -v` may forbid. A plain block takes a share of the rest. */
function createMemory(room: () => number): Memory {
  try {
    return new WebAssembly.Memory({ initial: 16, maximum: MAX_PAGES, shared: true });
  } catch {
    return { buffer: new SharedArrayBuffer(PAGE_BYTES * Math.min(MAX_PAGES - 1, Math.floor(room() / 3 / PAGE_BYTES))) };
  }
}

/** Hands out the shared memory that kernels and threads work on, from the bottom up. */
export class SharedMemory implements Allocator {
  readonly memory: Memory;
  private readonly header: Uint32Array;
  /** The first free byte. Setting it back frees all that was allocated since. */
  top = 0;
  /** The most that was ever in use. */
  highest = 0;

  constructor(room: () => number) {
    this.memory = createMemory(room);
    this.header = new Uint32Array(this.memory.buffer, 0, HEADER_FIELDS.length);
  }

  clear(): void {
    this.top = roundUp(this.header.byteLength, CACHE_LINE);
  }

  describe(fields: Partial<Record<HeaderField, number>>): void {
    for (const [field, value] of Object.entries(fields)) {
      this.header[HEADER_FIELDS.indexOf(field as HeaderField)] = value;
    }
  }

  floats(length: number): Float32Array {
    const offset = this.allocate(length);
    return new Float32Array(this.memory.buffer, offset, length);
  }

  ints(length: number): Int32Array {
    const offset = this.allocate(length);
    return new Int32Array(this.memory.buffer, offset, length);
  }

  private allocate(words: number): number {
    const offset = this.top;
    const end = offset + roundUp(4 * words, CACHE_LINE);
    const pages = Math.ceil(end / PAGE_BYTES);
    if (pages >= MAX_PAGES) {
      throw new UnavailableError('The CPU kernels address 4 GiB, and this job needs more. Use a smaller --swarm.');
    }
    const missing = pages - this.memory.buffer.byteLength / PAGE_BYTES;
    if (missing > 0) {
      if (!('grow' in this.memory))
        throw new UnavailableError(
          'This job needs more memory than ulimit -v leaves. Raise it, or use a smaller --swarm.',
        );
      this.memory.grow(missing);
    }
    this.highest = Math.max(this.highest, end);
    this.top = end;
    return offset;
  }
}
