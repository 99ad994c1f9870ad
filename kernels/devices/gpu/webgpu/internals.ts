// All that leans on gpu.js's internals. test/kernels/device.test.ts fails if they change.

import { GRID_WIDTH, rowBlocks } from '../../../emit/gpujs/layout.js';
import { scalarsFor } from '../../../emit/gpujs/source.js';
import { UnavailableError } from '../../../graph/errors.js';
import type { Program } from '../../../graph/program.js';
import { createKernel, type GpuJs, positionsSize } from '../gpujs.js';

/** gpu.js's compiled kernel, to be dispatched among passes of our own. */
export interface CompiledKernel {
  readonly pipeline: GPUComputePipeline;
  /** The uniform block, the positions, the sums and the constants, in that order. */
  readonly layout: GPUBindGroupLayout;
  readonly constants: readonly GPUBuffer[];
  destroy(): void;
}

interface Internals {
  compiledSource: string;
  _buildAsync(): Promise<void>;
  readonly bindGroupLayout: GPUBindGroupLayout;
  readonly constantBuffers?: GPUBuffer[];
  readonly paramsLayout?: { readonly scalarArgs: readonly { readonly offset: number }[] };
  readonly workgroupSize?: readonly number[];
}

/** The points that one of the kernel's workgroups scores. */
export const KERNEL_WORKGROUP = GRID_WIDTH ** 2;
/** In words of the uniform block, after the sizes of the output and of the positions. */
const SCALARS_AT = 8;

/** gpu.js asks for an adapter with no preference, so for that one call it is handed the chosen one. */
export function acquireOn(gpuJs: GpuJs, gpu: GPU, adapter: GPUAdapter): ReturnType<GpuJs['WebGPUContext']['acquire']> {
  const original = Object.getOwnPropertyDescriptor(gpu, 'requestAdapter');
  Object.defineProperty(gpu, 'requestAdapter', { configurable: true, value: async () => adapter });
  try {
    return gpuJs.WebGPUContext.acquire();
  } finally {
    if (original) Object.defineProperty(gpu, 'requestAdapter', original);
    else Reflect.deleteProperty(gpu, 'requestAdapter');
  }
}

/** The kernel's uniform block, to score `count` points in buffers that have room for `capacity`. */
export function uniformsFor(program: Program, capacity: number, count: number): Uint32Array {
  const words = new Uint32Array(2 * SCALARS_AT);
  const [points, ...floats] = scalarsFor(count);
  words.set([GRID_WIDTH, capacity / GRID_WIDTH, rowBlocks(program), 0, ...positionsSize(program, capacity), 1, points]);
  new Float32Array(words.buffer).set(floats, SCALARS_AT + 1);
  return words;
}

const EMPTY_SHADER = '@compute @workgroup_size(1) fn main() {}';

/**
 * gpu.js would compile with a call that holds Node's one thread until the driver is done, so that no time limit and no
 * Ctrl-C could end the wait. It is left an empty shader to compile. The function that is returned gives its real one.
 */
function withholdSource(internals: Internals): () => string | undefined {
  const build = internals._buildAsync.bind(internals);
  let source: string | undefined;
  internals._buildAsync = () => {
    source = internals.compiledSource;
    internals.compiledSource = EMPTY_SHADER;
    return build();
  };
  return () => source;
}

/** gpu.js writes a kernel's WGSL and uploads its constants when it first runs, so it is run once on no points. */
export async function compileKernel(gpuJs: GpuJs, program: Program, placeholder: GPUBuffer): Promise<CompiledKernel> {
  const context = await gpuJs.WebGPUContext.acquire();
  const kernel = createKernel(gpuJs, new gpuJs.GPU({ mode: 'webgpu' }), program, GRID_WIDTH, 'WebGPUBuffer');
  const internals = kernel.kernel as unknown as Internals;
  const writtenSource = withholdSource(internals);
  const positions = new gpuJs.WebGPUBufferResult({ buffer: placeholder, output: [1], context });
  const result = (await kernel(positions, ...scalarsFor(0))) as { buffer: GPUBuffer };
  result.buffer?.destroy();
  const { bindGroupLayout, constantBuffers, paramsLayout, workgroupSize } = internals;
  const code = writtenSource();
  const isAsKnown =
    paramsLayout?.scalarArgs[0].offset === 4 * SCALARS_AT &&
    String(workgroupSize) === String([GRID_WIDTH, GRID_WIDTH, 1]);
  if (!code || !constantBuffers || !isAsKnown)
    throw new UnavailableError('gpu.js did not build the WebGPU kernel that swarmfit expects');
  const { device } = context;
  const pipeline = await device.createComputePipelineAsync({
    layout: device.createPipelineLayout({ bindGroupLayouts: [bindGroupLayout] }),
    compute: { module: device.createShaderModule({ code }), entryPoint: 'main' },
  });
  return {
    pipeline,
    layout: bindGroupLayout,
    constants: constantBuffers,
    destroy: () => kernel.destroy(),
  };
}
