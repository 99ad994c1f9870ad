import type { Backend, Batch } from '../../../kernels/devices/backend.js';
import type { Floats } from '../../../kernels/graph/arrays.js';
import type { Box } from '../../../kernels/graph/program.js';
import { isYieldDue, stopsAfterYield, yieldNow } from '../../../kernels/graph/yield.js';
import { mean } from '../statistics.js';
import { Sequence } from './sequence.js';
import { addBlock, type Estimates, emptySums, estimate, type Frame, REPLICATES } from './sobol-sums.js';

export type Scorer = Pick<Backend, 'createBatch' | 'score' | 'gpu' | 'failOver'>;

export interface Sampling {
  /** Each costs two points, and one more for each input. It is rounded up to a multiple of 32. */
  readonly samples: number;
  readonly seed: number;
  /** How many samples are scored at a time, at most. */
  readonly block?: number;
  /** Whether to draw and sum on the device, where the scorer can. */
  readonly onDevice?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  /** Is lent the values at each block's plain, unmixed points. */
  readonly onValues?: (values: Floats) => void;
}

export interface Sampled extends Estimates {
  readonly samples: number;
  readonly evaluations: number;
}

interface Block {
  readonly batch: Batch;
  readonly replicate: number;
  readonly first: number;
  readonly count: number;
}

const MAX_BATCH_FLOATS = 2 ** 23;
const PILOT_SAMPLES = 64;

/** Saltelli's design: `count` points A, as many B, and then A once for each input, with that input taken from B. */
function layOut({ batch: { positions, stride }, first, count }: Block, box: Box, sequence: Sequence): void {
  const inputs = box.lower.length;
  for (let d = 0; d < inputs; d++) {
    const start = (part: number): number => d * stride + part * count;
    for (const part of [0, 1]) {
      const values = positions.subarray(start(part), start(part + 1));
      sequence.fill(2 * d + part, first, values, box.lower[d], box.upper[d]);
    }
    for (let input = 0; input < inputs; input++) {
      const source = input === d ? 1 : 0;
      positions.copyWithin(start(2 + input), start(source), start(source + 1));
    }
  }
}

function frameOf(values: Floats): Frame | undefined {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return undefined;
  const centre = mean(finite);
  const spread = mean(Float64Array.from(finite, (value) => Math.abs(value - centre)));
  return { centre, scale: spread > 1e-300 ? 1 / spread : 1 };
}

/** Each replicate's sums over one block of its samples, or none if the signal has aborted. */
type Round = (first: number, count: number) => Promise<readonly Float64Array[]>;

function hostRounds(scorer: Scorer, box: Box, block: number, sampling: Sampling, framed: { frame?: Frame }): Round {
  const inputs = box.lower.length;
  const batches = [0, 1].map(() => scorer.createBatch(block * (inputs + 2)));
  const sequences = sequencesFor(inputs, sampling.seed);
  return async (first, count) => {
    const sums = sequences.map(() => emptySums(inputs));
    const collect = ({ batch, replicate }: Block): void => {
      const plain = batch.losses.subarray(0, 2 * count);
      framed.frame ??= frameOf(plain);
      if (framed.frame) addBlock(sums[replicate], batch.losses, count, framed.frame);
      sampling.onValues?.(plain);
    };
    // While one block is scored, the one before it is summed and the next is laid out.
    let scoring: Promise<void> | undefined;
    let inFlight: Block | undefined;
    for (const [replicate, sequence] of sequences.entries()) {
      const next: Block = { batch: batches.reverse()[0], replicate, first, count };
      layOut(next, box, sequence);
      await scoring;
      if (isYieldDue()) await yieldNow();
      if (sampling.signal?.aborted) return [];
      scoring = scorer.score(next.batch, count * (inputs + 2));
      if (inFlight) collect(inFlight);
      inFlight = next;
    }
    await scoring;
    collect(inFlight as Block);
    return sums;
  };
}

/** A round that overflows the device's float32 sums, or loses the device, is made by `onHost`. */
async function deviceRounds(
  scorer: Scorer,
  box: Box,
  block: number,
  { seed, signal }: Sampling,
  framed: { frame?: Frame },
  onHost: Round,
): Promise<{ round: Round; close(): void } | undefined> {
  const inputs = box.lower.length;
  const sequences = sequencesFor(inputs, seed);
  const pilot = scorer.createBatch(PILOT_SAMPLES * (inputs + 2));
  layOut({ batch: pilot, replicate: 0, first: 0, count: PILOT_SAMPLES }, box, sequences[0]);
  await scorer.score(pilot, 2 * PILOT_SAMPLES);
  const frame = frameOf(pilot.losses.subarray(0, 2 * PILOT_SAMPLES));
  if (!frame) return undefined;
  framed.frame = { centre: Math.fround(frame.centre), scale: Math.fround(Math.min(frame.scale, 1e37)) };
  const directions = Int32Array.from(sequences.flatMap((sequence) => sequence.table()));
  const { sobolOnDevice } = await import('../../../kernels/devices/gpu/webgpu/sobol.js');
  const device = scorer.gpu && (await sobolOnDevice(scorer.gpu, { inputs, box, block, directions, ...framed.frame }));
  if (!device) return undefined;
  const round: Round = async (first, count) => {
    if (await stopsAfterYield(() => signal?.aborted ?? false)) return [];
    const sums =
      scorer.gpu && (await device.round(first, count, () => signal?.aborted ?? false).catch(scorer.failOver));
    if (!sums?.every(Number.isFinite)) return onHost(first, count);
    const length = sums.length / REPLICATES;
    return sequences.map((_, replicate) =>
      Float64Array.from(sums.subarray(replicate * length, (replicate + 1) * length)),
    );
  };
  return { round, close: device.close };
}

const sequencesFor = (inputs: number, seed: number): Sequence[] =>
  Array.from({ length: REPLICATES }, (_, replicate) => new Sequence(2 * inputs, seed, replicate));

/**
 * Sobol indices of what `scorer` computes, with every input uniform in the box. Memory does not grow with the samples.
 * After an interruption they come from the rounds that were finished, and it throws only if there is none.
 */
export async function sampleSobol(scorer: Scorer, box: Box, sampling: Sampling): Promise<Sampled> {
  const inputs = box.lower.length;
  const each = Math.ceil(sampling.samples / REPLICATES);
  const block = Math.min(each, sampling.block ?? 4096, Math.floor(MAX_BATCH_FLOATS / inputs / (inputs + 2)));
  const framed: { frame?: Frame } = {};
  const onHost = hostRounds(scorer, box, block, sampling, framed);
  const device = sampling.onDevice ? await deviceRounds(scorer, box, block, sampling, framed, onHost) : undefined;
  const replicates = Array.from({ length: REPLICATES }, () => emptySums(inputs));
  let done = 0;
  while (done < each) {
    const count = Math.min(block, each - done);
    const added = await (device?.round ?? onHost)(done, count);
    if (added.length === 0) break;
    for (const [replicate, sums] of added.entries())
      for (const [at, sum] of sums.entries()) replicates[replicate][at] += sum;
    done += count;
    sampling.onProgress?.(done / each);
  }
  device?.close();
  if (done === 0) sampling.signal?.throwIfAborted();
  const samples = done * REPLICATES;
  return {
    ...estimate(replicates, framed.frame ?? { centre: NaN, scale: 1 }),
    samples,
    evaluations: samples * (inputs + 2),
  };
}
