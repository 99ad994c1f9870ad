import type { Backend } from '../../../../kernels/devices/backend.js';
import type { Box } from '../../../../kernels/graph/program.js';
import { runSwarms } from './run.js';
import { PAPER_SETTINGS } from './settings.js';
import type { Update } from './update.js';

const TRIAL_MS = 60;
const MOST_PARTICLES = 2 ** 20;

/** Times a short search, with the swarm moved as it would be in the real one. The size grows only while that is quick. */
export async function secondsPerParticle(
  backend: Backend,
  box: Box,
  batchSize: number,
  update?: Update,
): Promise<number> {
  const largest = Math.min(batchSize, MOST_PARTICLES);
  const time = async (swarm: number, iterations: number): Promise<number> => {
    const started = performance.now();
    await runSwarms(backend, [{ settings: { ...PAPER_SETTINGS, swarm, iterations }, seed: 0, box }], { update });
    return performance.now() - started;
  };
  let [swarm, iterations] = [Math.min(largest, 1024), 4];
  // The first run compiles.
  await time(swarm, 2);
  while ((await time(swarm, iterations)) < TRIAL_MS) {
    if (swarm < largest) swarm = Math.min(largest, 4 * swarm);
    else iterations *= 4;
  }
  return (await time(swarm, iterations)) / 1000 / swarm / iterations;
}
