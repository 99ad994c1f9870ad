import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { UnavailableError } from '../program/backend.js';
import type { Program } from '../program/program.js';
import { type Adapter, createKernel, type Device, type Launcher, loadGpuJs } from './gpujs.js';

const [RGBA, FLOAT, NO_ERROR] = [0x1908, 0x1406, 0];

interface Context {
  flush(): void;
  finish(): void;
  getError(): number;
  readPixels(x: number, y: number, width: number, height: number, format: number, type: number, to: Float32Array): void;
}

function openFiles(): string[] {
  return readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      return [readlinkSync(`/proc/self/fd/${descriptor}`)];
    } catch {
      return [];
    }
  });
}

/** Headless GL calls every renderer "ANGLE". On Linux, the driver and the device that the process opened tell more. */
function identifyAdapter(): Adapter {
  if (process.platform !== 'linux') return { device: 'headless GL', software: false };
  const driver = /\/(\w+)_dri\.so|libGLX_(nvidia)/.exec(readFileSync('/proc/self/maps', 'utf8'));
  const name = driver?.[1] ?? driver?.[2];
  const hasDevice = openFiles().some((path) => /^\/dev\/(dri\/|nvidia|dxg)/.test(path));
  const software = !hasDevice || /swrast/.test(name ?? '') || process.env.LIBGL_ALWAYS_SOFTWARE === '1';
  return { device: name ? `headless GL, ${name} driver` : 'headless GL', software };
}

function whyUnsupported(): string {
  try {
    createRequire(createRequire(import.meta.url).resolve('gpu.js'))('gl');
  } catch {
    return 'the optional package "gl" is not built. docs/backends.md tells how to build it';
  }
  return 'no OpenGL context could be made. It needs a display; on a server, run under xvfb-run';
}

export async function openWebGl(): Promise<Device> {
  const { GPU } = loadGpuJs();
  if (!GPU.isHeadlessGLSupported) throw new UnavailableError(whyUnsupported());
  const gpu = new GPU({ mode: 'headlessgl' });

  const createLauncher = async (program: Program, capacity: number): Promise<Launcher> => {
    const argumentTypes = ['Array', 'Float', 'Float', 'Float'];
    const kernel = createKernel(gpu, program, capacity, { pipeline: true, argumentTypes });
    const warmUp = new Float32Array(Math.max(1, program.box.lower.length) * capacity);
    const texture = kernel(warmUp, 0, NaN, Infinity) as { size: ArrayLike<number> };
    // gpu.js drops to its CPU mode without a word.
    if (kernel.kernel.constructor.mode !== 'gpu') throw new UnavailableError('gpu.js did not run on OpenGL');
    const gl = kernel.context as Context;
    const [width, height] = Array.from(texture.size);
    const pixels = new Float32Array(4 * width * height);
    const sums = new Float32Array(width * height);
    return {
      launch(positions, count) {
        kernel(positions, count, NaN, Infinity);
        gl.flush();
      },
      settle: async () => gl.finish(),
      async read(use) {
        // Reading blocks the thread. Going last lets the caller work beside the device first.
        await Promise.resolve();
        gl.readPixels(0, 0, width, height, RGBA, FLOAT, pixels);
        const error = gl.getError();
        if (error !== NO_ERROR) throw new Error(`OpenGL reported error 0x${error.toString(16)}`);
        for (let i = 0; i < sums.length; i++) sums[i] = pixels[4 * i];
        use(sums);
      },
    };
  };
  return { ...identifyAdapter(), createLauncher, close: () => gpu.destroy() };
}
