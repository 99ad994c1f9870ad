// From routines of the vector language to code that this thread, or another, can call.
import { emitWasm } from '../../emit/wasm/emit.js';
import { messageOf, UnavailableError } from '../../graph/errors.js';
import type { Routine } from '../../language/language.js';
import type { KernelPlatform, WhenToCompile } from '../platform.js';
import type { Compiled } from './link.js';

const entriesOf = (routines: readonly Routine[]): string[] =>
  routines.filter(({ isEntry }) => isEntry).map(({ name }) => name);

export function compileWasm(routines: readonly Routine[]): Compiled {
  const bytes = emitWasm(routines);
  try {
    return { module: new WebAssembly.Module(bytes), entries: entriesOf(routines) };
  } catch (error) {
    // The engine has no vector instructions, a policy forbids it to compile, or the code is too large.
    throw new UnavailableError(`WebAssembly refused the kernel (${messageOf(error)})`);
  }
}

export async function compileNative(
  platform: KernelPlatform,
  routines: readonly Routine[],
  when: WhenToCompile,
): Promise<Compiled> {
  const { emitC } = await import('../../emit/c/emit.js');
  return { library: await platform.compileLibrary(emitC(routines), when), entries: entriesOf(routines) };
}
