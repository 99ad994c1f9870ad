// Made by scripts/web.js: gpu.js as a module for browsers.
import type { GpuJs } from '../../../kernels/devices/gpu/gpujs.js';

declare const gpuJs: GpuJs;
export default gpuJs;
