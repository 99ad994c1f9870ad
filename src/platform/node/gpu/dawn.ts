// WebGPU for Node, from the `webgpu` package, which is Dawn.
import { messageOf, UnavailableError } from '../../../../kernels/graph/errors.js';

const scope = globalThis as { navigator?: { gpu?: unknown } };
let users = 0;
let ownsNavigator = false;
/** Never given up: Dawn aborts the process if this is collected before all that it made. */
let instance: unknown;

function withdraw(): void {
  // A caller's own WebGPU stays.
  if (--users > 0 || instance === undefined || scope.navigator?.gpu !== instance) return;
  delete scope.navigator?.gpu;
  if (ownsNavigator) delete scope.navigator;
}

/** What the binaries of webgpu 0.6.2 were built for. test/kernels/device.test.ts reads these from them. */
export const FLOORS = { glibc: '2.34', libstdcxx: '3.4.30', macOs: '26' } as const;

/** Why the package did not load, in terms of the system where that is the cause. */
export function whyNoDawn(message: string): string {
  if (/GLIBC|CXXABI|ld-linux/.test(message)) {
    return `the package "webgpu" needs glibc ${FLOORS.glibc} and a libstdc++ with GLIBCXX_${FLOORS.libstdcxx}, or newer, and this system's C library is older or of another kind`;
  }
  if (/newer than running OS|Symbol not found/.test(message))
    return `the package "webgpu" needs macOS ${FLOORS.macOs} or newer`;
  return `the optional package "webgpu" did not load: ${message.split('\n')[0]}`;
}

export async function provideWebGpu(): Promise<() => void> {
  const dawn = await import('webgpu').catch((error) => {
    throw new UnavailableError(whyNoDawn(messageOf(error)));
  });
  users++;
  if (scope.navigator?.gpu) return withdraw;
  ownsNavigator = !scope.navigator;
  scope.navigator ??= {};
  instance ??= dawn.create([]);
  scope.navigator.gpu = instance;
  return withdraw;
}
