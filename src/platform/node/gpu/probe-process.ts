// Looks for an adapter, and prints what it found as its last line.

import { lookAt } from '../../../../kernels/devices/gpu/backend.js';
import type { GpuName } from '../../../../kernels/devices/gpu/device.js';
import { gpuPlatform } from './index.js';

const probe = await lookAt(gpuPlatform, process.argv[2] as GpuName, JSON.parse(process.argv[3]));
process.stdout.write(`\n${JSON.stringify(probe)}`, () => process.exit(0));
