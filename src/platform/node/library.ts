// Loads compiled kernels into this thread.
import { createRequire } from 'node:module';
import type { NativeFunction } from '../../../kernels/devices/cpu/link.js';
import { messageOf, UnavailableError } from '../../../kernels/graph/errors.js';
import { loadingNativeCode } from './thread.js';

/** Those of a NativeFunction. */
const PARAMETER_TYPES = ['void *', 'uint32_t', 'uint32_t', 'uint32_t', 'uint32_t'];

const libraries = new Map<string, NativeFunction[]>();

function load(path: string, functions: readonly string[]): NativeFunction[] {
  try {
    const koffi: typeof import('koffi') = createRequire(import.meta.url)('koffi');
    const library = koffi.load(path);
    return functions.map((name) => library.func(name, 'void', PARAMETER_TYPES));
  } catch (error) {
    throw new UnavailableError(`the compiled kernel did not load: ${messageOf(error).split('\n')[0]}`);
  }
}

export function loadLibrary(path: string, functions: readonly string[]): NativeFunction[] {
  const loaded = libraries.get(path) ?? loadingNativeCode(() => load(path, functions));
  libraries.set(path, loaded);
  return loaded;
}
