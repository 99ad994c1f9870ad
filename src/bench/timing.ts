import { Bench } from 'tinybench';
import type { Backend, Batch } from '../../kernels/devices/backend.js';
import type { Box } from '../../kernels/graph/program.js';
import { Sequence } from '../numerics/sampling/sequence.js';
import type { UpdatePlace } from '../options/choices.js';
import { runSwarms } from '../search/methods/swarm/run.js';
import { PAPER_SETTINGS } from '../search/methods/swarm/settings.js';

/** Something to time, and how many particles it scores each time. It ends only when the device has. */
export interface Workload {
  readonly particles: number;
  run(): Promise<unknown>;
}

export interface Rate {
  /** Particles a second. */
  readonly rate: number;
  /** Half the width of its 95 % interval, in percent. */
  readonly spreadPercent: number;
}

export async function timed({ particles, run }: Workload, seconds: number): Promise<Rate> {
  const time = 1000 * seconds;
  const bench = new Bench({ time, iterations: 3, warmupTime: time / 3, warmupIterations: 1, throws: true });
  const [{ result }] = await bench.add('work', run, { async: true }).run();
  if (result.state !== 'completed') throw new Error(`A timing ended as ${result.state}.`);
  return { rate: (1000 * particles) / result.latency.mean, spreadPercent: result.latency.rme };
}

/** Points spread evenly over the box. They are the same in float32 and float64. */
export function filledBatch(backend: Backend, { lower, upper }: Box, count: number): Batch {
  backend.reset();
  const batch = backend.createBatch(count);
  const sequence = new Sequence(lower.length, 0);
  const values = new Float32Array(count);
  for (const d of lower.keys()) {
    sequence.fill(d, 0, values, lower[d], upper[d]);
    batch.positions.set(values, d * batch.stride);
  }
  return batch;
}

export function scoring(backend: Backend, box: Box, particles: number): Workload {
  const batch = filledBatch(backend, box, particles);
  return { particles, run: () => backend.score(batch, particles) };
}

/** The paper's swarm, from its start. */
export function searching(
  backend: Backend,
  box: Box,
  swarm: number,
  iterations: number,
  update?: UpdatePlace,
): Workload {
  const plans = [{ settings: { ...PAPER_SETTINGS, swarm, iterations }, seed: 0, box }];
  return { particles: swarm * iterations, run: () => runSwarms(backend, plans, { update }) };
}
