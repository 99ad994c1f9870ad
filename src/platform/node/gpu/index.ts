import { createRequire } from 'node:module';
import type { GpuPlatform } from '../../../../kernels/devices/platform.js';
import { provideWebGpu } from './dawn.js';
import { identifyGl, whyNoGl } from './headless-gl.js';
import { probeGpu } from './probe.js';

export const gpuPlatform: GpuPlatform = {
  probe: probeGpu,
  // Loading takes 0.2 s, so it waits until a GPU is really used.
  loadGpuJs: async () => createRequire(import.meta.url)('./gpu-js.cjs'),
  provideWebGpu,
  identifyGl,
  whyNoGl,
};
