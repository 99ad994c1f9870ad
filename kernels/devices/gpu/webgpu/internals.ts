// All that leans on gpu.js's internals. test/kernels/device.test.ts fails if they change.

import { scalarsFor } from '../../../emit/gpujs/source.js';
import { UnavailableError } from '../../../graph/errors.js';
import type { Program } from '../../../graph/program.js';
import { createKernel, type GpuJs } from '../gpujs.js';

/** gpu.js's compiled kernel, to be dispatched among passes of our own. */
export interface CompiledKernel {
  readonly pipeline: GPUComputePipeline;
  /** The uniform block, the positions, the sums and the table, in that order. */
  readonly layout: GPUBindGroupLayout;
  readonly table: GPUBuffer;
  destroy(): void;
}

interface Internals {
  readonly computePipeline?: GPUComputePipeline;
  readonly bindGroupLayout: GPUBindGroupLayout;
  readonly constantBuffers?: GPUBuffer[];
  readonly paramsLayout?: { readonly scalarArgs: readonly { readonly offset: number }[] };
  readonly workgroupSize?: readonly number[];
}

export const KERNEL_WORKGROUP = 64;
const SCALARS_AT = 8;

/** gpu.js asks for an adapter with no preference, so for that one call it is handed the chosen one. */
export function acquireOn(gpuJs: GpuJs, gpu: GPU, adapter: GPUAdapter): ReturnType<GpuJs['WebGPUContext']['acquire']> {
  const own = Object.getOwnPropertyDescriptor(gpu, 'requestAdapter');
  Object.defineProperty(gpu, 'requestAdapter', { configurable: true, value: async () => adapter });
  try {
    return gpuJs.WebGPUContext.acquire();
  } finally {
    if (own) Object.defineProperty(gpu, 'requestAdapter', own);
    else Reflect.deleteProperty(gpu, 'requestAdapter');
  }
}

/** The kernel's uniform block. Threads are numbered along rows of `width`. */
export function uniformsFor(threads: number, width: number, scalars: readonly number[]): Uint32Array {
  const words = new Uint32Array(16);
  words.set([threads, 1, 1, width, 1, 1, 1, 1]);
  new Float32Array(words.buffer).set(scalars, SCALARS_AT);
  return words;
}

export async function compileKernel(gpuJs: GpuJs, program: Program, placeholder: GPUBuffer): Promise<CompiledKernel> {
  const context = await gpuJs.WebGPUContext.acquire();
  const scalars = scalarsFor(0, 1);
  const argumentTypes = ['WebGPUBuffer', ...scalars.map(() => 'Float')];
  const kernel = createKernel(gpuJs, new gpuJs.GPU({ mode: 'webgpu' }), program, 1, { pipeline: true, argumentTypes });
  const positions = new gpuJs.WebGPUBufferResult({ buffer: placeholder, output: [1], context });
  const result = (await kernel(positions, ...scalars)) as { buffer: GPUBuffer };
  result.buffer?.destroy();
  const { computePipeline, bindGroupLayout, constantBuffers, paramsLayout, workgroupSize } =
    kernel.kernel as unknown as Internals;
  const isAsKnown = paramsLayout?.scalarArgs[0].offset === 4 * SCALARS_AT && workgroupSize?.[0] === KERNEL_WORKGROUP;
  if (!computePipeline || constantBuffers?.length !== 1 || !isAsKnown)
    throw new UnavailableError('gpu.js did not build the WebGPU kernel that swarmfit expects');
  return {
    pipeline: computePipeline,
    layout: bindGroupLayout,
    table: constantBuffers[0],
    destroy: () => kernel.destroy(),
  };
}
