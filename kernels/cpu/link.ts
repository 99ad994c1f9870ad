import { createRequire } from 'node:module';
import { messageOf, UnavailableError } from '../program/backend.js';
import { ENTRIES, type Entries } from '../vector/layout.js';
import { loadingNativeCode } from './thread.js';

/** Compiled code, in a form that can be sent to another thread. */
export type Compiled = { readonly module: WebAssembly.Module } | { readonly library: string };

type NativeFunction = (memory: Uint8Array, first: number, end: number, scratch: number) => void;
const libraries = new Map<string, NativeFunction[]>();

function loadLibrary(path: string): NativeFunction[] {
  try {
    const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
    const library = koffi.load(path);
    return ENTRIES.map((name) => library.func(name, 'void', ['void *', 'uint32_t', 'uint32_t', 'uint32_t']));
  } catch (error) {
    throw new UnavailableError(`the compiled kernel did not load: ${messageOf(error).split('\n')[0]}`);
  }
}

/** Makes compiled code callable on this thread. */
export function link(compiled: Compiled, memory: WebAssembly.Memory): Entries {
  if ('module' in compiled) return new WebAssembly.Instance(compiled.module, { host: { memory } }).exports as Entries;
  const functions = libraries.get(compiled.library) ?? loadingNativeCode(() => loadLibrary(compiled.library));
  libraries.set(compiled.library, functions);
  // A shared memory never moves when it grows, so its first byte locates all of it.
  const base = new Uint8Array(memory.buffer, 0, 1);
  const bound = ENTRIES.map((name, i) => [
    name,
    (first: number, end: number, scratch: number) => functions[i](base, first, end, scratch),
  ]);
  return Object.fromEntries(bound);
}
