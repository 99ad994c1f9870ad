// Code that is called synchronously, without a back end around it.
import { UnavailableError } from '../../graph/errors.js';
import type { Routine } from '../../language/language.js';
import { compileWasm } from './compile.js';
import { type Compiled, type Entry, type Loader, link } from './link.js';
import type { KernelMemory } from './memory.js';

/** Compiled code, linked to the memory in which it last ran. */
export class LinkedCode {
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

/** One routine, which is written and compiled when it is first needed. */
export class LazyWasm {
  /** Null where the engine has refused it. */
  private code: LinkedCode | null | undefined;

  constructor(private readonly write: () => Routine) {}

  entryIn(shared: KernelMemory): Entry | undefined {
    if (this.code === undefined) {
      try {
        this.code = new LinkedCode(compileWasm([this.write()]));
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        this.code = null;
      }
    }
    return this.code?.entryIn(shared);
  }
}
