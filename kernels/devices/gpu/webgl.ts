// The scoring kernel on headless OpenGL. It has no compute shaders, so the host adds up the blocks of rows.
import { GRID_WIDTH, positionRows, rowBlocks } from '../../emit/gpujs/layout.js';
import { scalarsFor } from '../../emit/gpujs/source.js';
import { UnavailableError } from '../../graph/errors.js';
import type { Program } from '../../graph/program.js';
import type { GpuPlatform } from '../platform.js';
import type { Device } from './device.js';
import { createKernel, positionsSize } from './gpujs.js';
import type { Launcher } from './launcher.js';

const RGBA = 0x1908;
const FLOAT = 0x1406;
const NO_ERROR = 0;
/** A result is the first of a pixel's numbers. */
const CHANNELS = 4;

/** gpu.js gives the result of a short table the shape of the grid. Every desktop driver takes a texture this long. */
const LONGEST_TEXTURE = 8192;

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
    const kernel = createKernel(gpuJs, gpu, program, capacity, 'Input');
    const run = (positions: Float32Array, count: number): unknown =>
      kernel(gpuJs.input(positions, positionsSize(program, capacity)), ...scalarsFor(count));
    const texture = run(new Float32Array(positionRows(program) * capacity), 0) as { size: ArrayLike<number> };
    // gpu.js drops to its CPU mode without a word.
    if (kernel.kernel.constructor.mode !== 'gpu') throw new UnavailableError('gpu.js did not run on OpenGL');
    const gl = kernel.context as Context;
    const [width, height] = Array.from(texture.size);
    const pixels = new Float32Array(CHANNELS * width * height);
    const losses = new Float32Array(capacity);
    const blocks = rowBlocks(program);
    const isMax = program.reduce === 'max';
    return {
      launch(positions, count) {
        run(positions, count);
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
          let loss = pixels[CHANNELS * i];
          for (let block = 1; block < blocks; block++) {
            const part = pixels[CHANNELS * (block * capacity + i)];
            loss = isMax ? Math.max(loss, part) : loss + part;
          }
          losses[i] = Number.isFinite(Math.fround(loss)) ? loss : Infinity;
        }
        use(losses);
      },
    };
  };
  return {
    ...host.identifyGl(),
    mostPoints: GRID_WIDTH * LONGEST_TEXTURE,
    load: async (program) => ({ createLauncher: (capacity) => createLauncher(program, capacity) }),
    close: () => gpu.destroy(),
  };
}
