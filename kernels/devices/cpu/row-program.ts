import type { Expr } from '../../graph/graph.js';
import { simplifyAll } from '../../graph/simplify.js';
import { type RowReduction, rowsRoutine } from '../../routines/rows.js';
import type { KernelPlatform, WhenToCompile } from '../platform.js';
import { compileNative } from './compile.js';
import { LazyWasm, LinkedCode } from './lazy-wasm.js';
import type { Entry } from './link.js';
import type { KernelMemory } from './memory.js';

/** The graphs are built and compiled when they are first used. */
export class RowProgram {
  private built: readonly Expr[] | undefined;
  private readonly wasm = new LazyWasm(() => rowsRoutine(this.results, this.reduction));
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
    return this.wasm.entryIn(shared);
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
