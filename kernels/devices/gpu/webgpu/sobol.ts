// Saltelli's design, drawn and summed on the device. It is the twin of src/numerics/sampling/sobol.ts and sobol-sums.ts.

import { roundUp } from '../../../graph/arrays.js';
import type { Box } from '../../../graph/program.js';
import type { Interrupted } from '../../../graph/yield.js';
import { MAX_BUFFER_FLOATS } from '../sizing.js';
import type { GpuKernel } from './kernel.js';
import { Pacer, type Stage } from './pacing.js';
import { DIRECTIONS, ROUND, SAMPLES, sobolShaders, sumCount } from './sobol-shaders.js';

export interface SobolDesign {
  readonly inputs: number;
  readonly box: Box;
  /** The most samples of each replicate in one round. */
  readonly block: number;
  /** For each replicate, and each of its 2 × inputs dimensions: 30 direction numbers and a shift. */
  readonly directions: Int32Array;
  readonly centre: number;
  readonly scale: number;
}

export interface DeviceSobol {
  /** Each replicate's 3 + 2 × inputs sums, one replicate after another. Undefined after an interruption. */
  round(first: number, count: number, interrupted: Interrupted): Promise<Float32Array | undefined>;
  close(): void;
}

/** Undefined where there are too many inputs for the device's buffers. */
export async function sobolOnDevice(kernel: GpuKernel, design: SobolDesign): Promise<DeviceSobol | undefined> {
  const { commands } = kernel;
  const { inputs, box, block, directions, centre, scale } = design;
  const pointsPerSample = inputs + 2;
  const leastCapacity = 2 ** Math.ceil(Math.log2(SAMPLES * pointsPerSample));
  if (leastCapacity * inputs > MAX_BUFFER_FLOATS) return undefined;
  const capacity = Math.max(await kernel.capacityFor(block * pointsPerSample), leastCapacity);
  const samplesPerPiece = SAMPLES * Math.floor(capacity / pointsPerSample / SAMPLES);
  const replicates = directions.length / (2 * inputs * DIRECTIONS);

  const [{ buffers, pieces, total }, close] = commands.owning(() => {
    const scoring = kernel.createScoring(capacity);
    const shaders = sobolShaders(kernel.program);
    const buffers = {
      round: commands.storage(ROUND.box + 2 * inputs),
      directions: commands.storage(directions.length),
      partials: commands.storage(Math.ceil(block / SAMPLES) * sumCount(inputs)),
      totals: commands.storage(replicates * sumCount(inputs)),
      candidates: scoring.candidates,
      sums: scoring.sums,
    };
    commands.write(buffers.directions, 0, directions);
    const pieceAt = (offset: number): Stage => {
      const job = { capacity, offset, count: Math.min(samplesPerPiece, roundUp(block - offset, SAMPLES)) };
      const points = job.count * pointsPerSample;
      const draw = commands.pass(shaders.draw)(job, buffers, job.count / SAMPLES);
      const sum = commands.pass(shaders.sum)(job, buffers, job.count / SAMPLES);
      return { dispatches: [draw, ...scoring.dispatches(points), sum], points };
    };
    return {
      buffers,
      pieces: Array.from({ length: Math.ceil(block / samplesPerPiece) }, (_, at) => pieceAt(at * samplesPerPiece)),
      total: { dispatches: [commands.pass(shaders.total)({}, buffers, 1)], points: 0 },
    };
  });

  const pacer = new Pacer(commands, capacity);
  return {
    async round(first, samples, interrupted) {
      const floats = new Float32Array(ROUND.box + 2 * inputs);
      const words = new Uint32Array(floats.buffer);
      words[ROUND.first] = first;
      words[ROUND.count] = samples;
      floats[ROUND.centre] = centre;
      floats[ROUND.scale] = scale;
      floats.set([...box.lower, ...box.upper], ROUND.box);
      commands.write(buffers.round, 0, words);

      const replicate = [...pieces.slice(0, Math.ceil(samples / samplesPerPiece)), total];
      const stages = Array.from({ length: replicates }, () => replicate).flat();
      const ran = await pacer.run(stages, [[buffers.totals, 0, replicates * sumCount(inputs)]], interrupted);
      return ran.isWhole ? new Float32Array(ran.words.buffer) : undefined;
    },
    close,
  };
}
