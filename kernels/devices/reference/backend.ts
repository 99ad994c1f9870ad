import type { LossFunction } from '../../graph/interpret.js';
import { referenceLoss } from '../../graph/interpret.js';
import type { Program } from '../../graph/program.js';
import { isYieldDue, stopsAfterYield } from '../../graph/yield.js';
import type { BackendInfo } from '../backend.js';
import { type Backend, plainBatch } from '../backend.js';
import type { KernelPlatform } from '../platform.js';

const ROWS_BETWEEN_CHECKS = 20_000;

export function openReference(platform: KernelPlatform, program: Program): Backend {
  const info = { name: 'reference', device: platform.cpuName(), software: false, threads: 1 } as const;
  return pointwiseBackend(info, program.box.lower.length, program.rows, referenceLoss(program));
}

/** A float64 back end that scores one point at a time. */
export function pointwiseBackend(info: BackendInfo, dimensions: number, rows: number, lossAt: LossFunction): Backend {
  const point = new Float64Array(dimensions);
  const pointsBetweenChecks = Math.ceil(ROWS_BETWEEN_CHECKS / rows);
  return {
    info,
    precision: 'float64',
    createBatch: (capacity) => plainBatch('float64', point.length, capacity),
    async score({ positions, losses, stride }, count, interrupted) {
      losses.fill(Infinity, 0, count);
      for (let i = 0; i < count; i++) {
        for (let d = 0; d < point.length; d++) point[d] = positions[d * stride + i];
        losses[i] = lossAt(point);
        if ((i + 1) % pointsBetweenChecks === 0 && isYieldDue() && (await stopsAfterYield(interrupted))) return;
      }
    },
    reset() {},
    async close() {},
  };
}
