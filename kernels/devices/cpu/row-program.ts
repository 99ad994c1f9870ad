// Graphs to evaluate at one point on the rows of any table, in float64, and their compiled code.
import { UnavailableError } from '../../graph/errors.js';
import type { Expr } from '../../graph/graph.js';
import { simplifyAll } from '../../graph/simplify.js';
import { type RowReduction, rowsRoutine } from '../../routines/rows.js';
import type { KernelPlatform, WhenToCompile } from '../platform.js';
import { compileNative, compileWasm } from './compile.js';
import { type Compiled, type Entry, type Loader, link } from './link.js';
import type { KernelMemory } from './memory.js';

/** Compiled code, linked to the memory in which it last ran. */
class LinkedCode {
  private linked: { readonly to: KernelMemory; readonly entry: Entry } | undefined;

  constructor(
    private readonly compiled: Compiled,
    private readonly loader?: Loader,
  ) {}

  entryIn(shared: KernelMemory): Entry {
    if (this.linked?.to !== shared) {
      this.linked = { to: shared, entry: link(this.compiled, shared.memory, this.loader)[0] };
    }
    return this.linked.entry;
  }
}

/** The graphs are built and compiled when they are first used. */
export class RowProgram {
  private built: readonly Expr[] | undefined;
  /** Null where the engine has refused it. */
  private wasm: LinkedCode | null | undefined;
  private native: LinkedCode | undefined;

  constructor(
    readonly reduction: RowReduction,
    private readonly build: () => readonly Expr[],
  ) {}

  get results(): readonly Expr[] {
    this.built ??= simplifyAll(this.build());
    return this.built;
  }

  /** WebAssembly is compiled at once, so that a small fit waits for nothing. */
  wasmEntry(shared: KernelMemory): Entry | undefined {
    if (this.wasm === undefined) {
      try {
        this.wasm = new LinkedCode(compileWasm([rowsRoutine(this.results, this.reduction)]));
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        this.wasm = null;
      }
    }
    return this.wasm?.entryIn(shared);
  }

  /** Only after `compileNative`. It gives the same bits as WebAssembly. */
  nativeEntry(shared: KernelMemory): Entry | undefined {
    return this.native?.entryIn(shared);
  }

  /** It throws an UnavailableError that says why not. */
  async compileNative(platform: KernelPlatform, when: WhenToCompile): Promise<void> {
    if (this.native) return;
    const compiled = await compileNative(platform, [rowsRoutine(this.results, this.reduction)], when);
    platform.loadLibrary((compiled as { library: string }).library, compiled.entries);
    this.native = new LinkedCode(compiled, platform);
  }
}
