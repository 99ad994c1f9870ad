// The back end that defines what a program means: the float64 interpreter, one point after another.
import { type LossFunction, referenceLoss } from '../../graph/interpret.js';
import { type Program, rowsBetween, rowsPerPoint } from '../../graph/program.js';
import { isYieldDue, stopsAfterYield } from '../../graph/yield.js';
import { type Backend, plainBatch, shapeOf } from '../backend.js';
import type { KernelPlatform } from '../platform.js';

/** Reading the clock costs about as much as a few rows. */
const ROWS_BETWEEN_CHECKS = 20_000;

/** The interpreters of a range's results. Neighbouring points have the same range, so only the last one's are kept. */
function interpreters(program: Program): (range: number) => readonly LossFunction[] {
  const { ranges = Uint32Array.of(0, program.rows) } = program;
  let last: { range: number; results: LossFunction[] } | undefined;
  return (range) => {
    if (last?.range !== range) {
      const data = rowsBetween(program, ranges[range], ranges[range + 1]);
      const results = program.results.map((result) => referenceLoss({ ...program, ...data, results: [result] }));
      last = { range, results };
    }
    return last.results;
  };
}

export function openReference(platform: KernelPlatform, program: Program): Backend {
  const point = new Float64Array(program.box.lower.length);
  const pointsBetweenChecks = Math.ceil(ROWS_BETWEEN_CHECKS / rowsPerPoint(program));
  const resultsOn = interpreters(program);
  return {
    info: { name: 'reference', device: platform.cpuName(), software: false, threads: 1 },
    precision: 'float64',
    createBatch: (capacity) => plainBatch('float64', shapeOf(program), capacity),
    async score({ positions, losses, ranges, stride }, count, interrupted) {
      for (let row = 0; row < losses.length; row += stride) losses.fill(Infinity, row, row + count);
      for (let i = 0; i < count; i++) {
        for (let d = 0; d < point.length; d++) point[d] = positions[d * stride + i];
        const results = resultsOn(ranges?.[i] ?? 0);
        for (let k = 0; k < results.length; k++) losses[k * stride + i] = results[k](point);
        if ((i + 1) % pointsBetweenChecks === 0 && isYieldDue() && (await stopsAfterYield(interrupted))) return;
      }
    },
    reset() {},
    async close() {},
  };
}
