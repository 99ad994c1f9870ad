// The one memory of a thread's kernels. Each WebAssembly memory reserves gigabytes of addresses, so all back ends, the
// polish and the screening share this one, and so do the threads that help them. It is handed out in blocks.
import { MAX_PAGES } from '../../emit/wasm/assembler.js';
import { roundUp } from '../../graph/arrays.js';
import { UnavailableError } from '../../graph/errors.js';

const PAGE_BYTES = 65_536;
const CACHE_LINE = 64;
const FIRST_PAGES = 16;
/** A 32-bit system or a phone may refuse the whole of what an address can reach. */
const PAGE_LIMITS = [MAX_PAGES, MAX_PAGES / 4, MAX_PAGES / 16];
/** A memory cannot shrink. One that has grown past this is dropped when it falls empty. */
const MOST_IDLE_BYTES = 128 * 2 ** 20;
/** Without WebAssembly, a plain block takes this share of the process's room. Its pages cost nothing until they are used. */
const PLAIN_SHARE = 1 / 3;

/** WebAssembly's memory, or a plain block that only native code can use. */
export type Memory = WebAssembly.Memory | { readonly buffer: SharedArrayBuffer };

/** In bytes. */
export interface Block {
  readonly start: number;
  readonly end: number;
}

function webAssemblyMemory(): WebAssembly.Memory | null {
  for (const maximum of PAGE_LIMITS) {
    try {
      return new WebAssembly.Memory({ initial: FIRST_PAGES, maximum, shared: true });
    } catch {
      // Under `ulimit -v`, all of them fail.
    }
  }
  return null;
}

export class KernelMemory {
  /** Null once WebAssembly has refused. */
  private static compiling: KernelMemory | null | undefined;
  private static plain: KernelMemory | undefined;

  /** In order of address. */
  private readonly taken: Block[] = [];
  /** Nothing from here on has been written. */
  private untouched = 0;
  private bench: Block | undefined;
  /** Whose data lie on the workbench. It is a number, so that it keeps no table alive. */
  benchHolder = 0;

  private constructor(readonly memory: Memory) {}

  /** Null where WebAssembly or its memory cannot be had. */
  static forWebAssembly(): KernelMemory | null {
    if (KernelMemory.compiling === undefined) {
      const memory = webAssemblyMemory();
      KernelMemory.compiling = memory && new KernelMemory(memory);
    }
    return KernelMemory.compiling;
  }

  /** WebAssembly's where there is one. `room` gives the bytes that the process may use. */
  static forAnyCode(room: () => number): KernelMemory {
    const compiling = KernelMemory.forWebAssembly();
    if (compiling) return compiling;
    const pages = Math.min(MAX_PAGES - 1, Math.floor((PLAIN_SHARE * room()) / PAGE_BYTES));
    KernelMemory.plain ??= new KernelMemory({ buffer: new SharedArrayBuffer(pages * PAGE_BYTES) });
    return KernelMemory.plain;
  }

  /** Whether later work will get another memory. */
  get isDropped(): boolean {
    return this !== KernelMemory.compiling && this !== KernelMemory.plain;
  }

  /** The first gap that is large enough, filled with zeros. */
  allocate(bytes: number): Block {
    const size = roundUp(Math.max(1, bytes), CACHE_LINE);
    // No block begins at 0, so that an address can be told from none.
    let start = CACHE_LINE;
    let place = 0;
    for (; place < this.taken.length && this.taken[place].start < start + size; place++) start = this.taken[place].end;
    const block = { start, end: start + size };
    this.growTo(block.end);
    if (start < this.untouched) {
      new Uint8Array(this.memory.buffer, start, Math.min(size, this.untouched - start)).fill(0);
    }
    this.untouched = Math.max(this.untouched, block.end);
    this.taken.splice(place, 0, block);
    return block;
  }

  free(block: Block): void {
    this.taken.splice(this.taken.indexOf(block), 1);
  }

  /** Drops a large memory that only the workbench still uses. */
  dropIfIdle(): void {
    if (this.untouched <= MOST_IDLE_BYTES || this.taken.some((block) => block !== this.bench)) return;
    if (this === KernelMemory.compiling) KernelMemory.compiling = undefined;
    if (this === KernelMemory.plain) KernelMemory.plain = undefined;
  }

  /**
   * A block for synchronous work, which has nothing to close. Whoever takes it may overwrite it, so a user that finds
   * another `benchHolder` writes its data again.
   */
  workbench(bytes: number): Block {
    if (this.bench && this.bench.end - this.bench.start >= bytes) return this.bench;
    if (this.bench) this.free(this.bench);
    this.bench = undefined;
    this.benchHolder = 0;
    this.bench = this.allocate(bytes);
    return this.bench;
  }

  /** A spare page follows, since vector code reads a little past its data. */
  private growTo(bytes: number): void {
    const { memory } = this;
    const pages = Math.ceil(bytes / PAGE_BYTES) + 1;
    if (pages > MAX_PAGES) {
      throw new UnavailableError('The CPU kernels address 4 GiB, and this job needs more. Use a smaller swarm.');
    }
    const missing = pages - memory.buffer.byteLength / PAGE_BYTES;
    if (missing <= 0) return;
    if (!('grow' in memory)) {
      throw new UnavailableError('This job needs more memory than ulimit -v leaves. Raise it, or use a smaller swarm.');
    }
    try {
      memory.grow(missing);
    } catch {
      throw new UnavailableError('This job needs more memory than the system gives. Use a smaller swarm.');
    }
  }
}
