// Makes compiled code callable on this thread.
import type { Memory } from './memory.js';

/** Compiled code, in a form that can be sent to another thread. `entries` are the names of its entry points. */
export type Compiled = ({ readonly module: WebAssembly.Module } | { readonly library: string }) & {
  readonly entries: readonly string[];
};

/** `context` is the address of the kernel's header. */
export type Entry = (context: number, first: number, end: number, scratch: number) => void;

export type NativeFunction = (memory: Uint8Array, ...args: Parameters<Entry>) => void;

export interface Loader {
  /** It throws an UnavailableError that says why not. */
  loadLibrary(path: string, functions: readonly string[]): NativeFunction[];
}

/** The entry points, in order. Only native code needs a `loader`. */
export function link(compiled: Compiled, memory: Memory, loader?: Loader): Entry[] {
  if ('module' in compiled) {
    const { exports } = new WebAssembly.Instance(compiled.module, { host: { memory: memory as WebAssembly.Memory } });
    return compiled.entries.map((name) => (exports as Record<string, Entry>)[name]);
  }
  // A shared memory never moves when it grows, so its first byte locates all of it.
  const base = new Uint8Array(memory.buffer, 0, 1);
  const functions = (loader as Loader).loadLibrary(compiled.library, compiled.entries);
  return functions.map((call) => (context, first, end, scratch) => call(base, context, first, end, scratch));
}
