import { rowBlocks, scalarsFor } from '../../emit/gpujs/source.js';
import { UnavailableError } from '../../graph/errors.js';
import type { Program } from '../../graph/program.js';
import type { GpuPlatform } from '../platform.js';
import { createKernel, type Device, type Launcher } from './gpujs.js';

const [RGBA, FLOAT, NO_ERROR] = [0x1908, 0x1406, 0];

interface Context {
  flush(): void;
  finish(): void;
  getError(): number;
  readPixels(x: number, y: number, width: number, height: number, format: number, type: number, to: Float32Array): void;
}

export async function openWebGl(host: GpuPlatform): Promise<Device> {
  const gpuJs = await host.loadGpuJs();
  const { GPU } = gpuJs;
  if (!GPU.isHeadlessGLSupported) throw new UnavailableError(host.whyNoGl());
  const gpu = new GPU({ mode: 'headlessgl' });

  const createLauncher = async (program: Program, capacity: number): Promise<Launcher> => {
    const argumentTypes = ['Array', ...scalarsFor(0, capacity).map(() => 'Float')];
    const kernel = createKernel(gpuJs, gpu, program, capacity, { pipeline: true, argumentTypes });
    const warmUp = new Float32Array(Math.max(1, program.box.lower.length) * capacity);
    const texture = kernel(warmUp, ...scalarsFor(0, capacity)) as { size: ArrayLike<number> };
    // gpu.js drops to its CPU mode without a word.
    if (kernel.kernel.constructor.mode !== 'gpu') throw new UnavailableError('gpu.js did not run on OpenGL');
    const gl = kernel.context as Context;
    const [width, height] = Array.from(texture.size);
    const pixels = new Float32Array(4 * width * height);
    const losses = new Float32Array(capacity);
    const [end, isMax] = [4 * capacity * rowBlocks(program), program.reduce === 'max'];
    return {
      launch(positions, count) {
        kernel(positions, ...scalarsFor(count, capacity));
        gl.flush();
      },
      settle: async () => gl.finish(),
      async read(use) {
        // Reading blocks the thread. Going last lets the caller work beside the device first.
        await Promise.resolve();
        gl.readPixels(0, 0, width, height, RGBA, FLOAT, pixels);
        const error = gl.getError();
        if (error !== NO_ERROR) throw new Error(`OpenGL reported error 0x${error.toString(16)}`);
        for (let i = 0; i < capacity; i++) {
          let loss = pixels[4 * i];
          for (let at = 4 * (capacity + i); at < end; at += 4 * capacity)
            loss = isMax ? Math.max(loss, pixels[at]) : loss + pixels[at];
          losses[i] = Number.isFinite(Math.fround(loss)) ? loss : Infinity;
        }
        use(losses);
      },
    };
  };
  return {
    ...host.identifyGl(),
    load: async (program) => ({ createLauncher: (capacity) => createLauncher(program, capacity) }),
    close: () => gpu.destroy(),
  };
}
