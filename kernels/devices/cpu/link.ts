import { ENTRIES, type Entries } from '../../routines/layout.js';
import type { KernelPlatform } from '../platform.js';
import type { Memory } from './shared-memory.js';

/** Compiled code, in a form that can be sent to another thread. */
export type Compiled = { readonly module: WebAssembly.Module } | { readonly library: string };

export type NativeFunction = (memory: Uint8Array, first: number, end: number, scratch: number) => void;
export type Loader = Pick<KernelPlatform, 'loadLibrary'>;

/** Makes compiled code callable on this thread. */
export function link(compiled: Compiled, memory: Memory, loader: Loader): Entries {
  if ('module' in compiled)
    return new WebAssembly.Instance(compiled.module, { host: { memory: memory as WebAssembly.Memory } })
      .exports as Entries;
  const functions = loader.loadLibrary(compiled.library, ENTRIES);
  // A shared memory never moves when it grows, so its first byte locates all of it.
  const base = new Uint8Array(memory.buffer, 0, 1);
  const bound = ENTRIES.map((name, i) => [
    name,
    (first: number, end: number, scratch: number) => functions[i](base, first, end, scratch),
  ]);
  return Object.fromEntries(bound);
}
