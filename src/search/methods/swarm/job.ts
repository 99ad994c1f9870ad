// What swarms ask of a back end.

import type { Backend } from '../../../../kernels/devices/backend.js';
import type { Box } from '../../../../kernels/graph/program.js';
import { SWARM_UPDATE } from '../../../../kernels/routines/swarm/update.js';
import type { UpdatePlace } from '../../../options/choices.js';
import type { Job } from '../../job.js';
import { runSwarms } from './run.js';
import { PAPER_SETTINGS } from './settings.js';

/** A longer trial is more exact, and delays the real search. */
const TRIAL_MS = 60;
const FIRST_PARTICLES = 1024;
/** The first size is multiplied by this until a trial is long enough. */
const GROWTH = 4;
const MOST_PARTICLES = 2 ** 20;

/** Times a short search, with the swarm moved as it would be in the real one. The size grows only while that is quick. */
export async function secondsPerParticle(
  backend: Backend,
  box: Box,
  batchSize: number,
  update?: UpdatePlace,
): Promise<number> {
  const largest = Math.min(batchSize, MOST_PARTICLES);
  const time = async (swarm: number, iterations: number): Promise<number> => {
    const started = performance.now();
    await runSwarms(backend, [{ settings: { ...PAPER_SETTINGS, swarm, iterations }, seed: 0, box }], { update });
    return performance.now() - started;
  };
  let swarm = Math.min(largest, FIRST_PARTICLES);
  let iterations = GROWTH;
  // The first run compiles.
  await time(swarm, 2);
  while ((await time(swarm, iterations)) < TRIAL_MS) {
    if (swarm < largest) swarm = Math.min(largest, GROWTH * swarm);
    else iterations *= GROWTH;
  }
  return (await time(swarm, iterations)) / 1000 / swarm / iterations;
}

export const swarmJob = (evaluations: number, batchSize: number): Job => ({
  evaluations,
  batchSize,
  update: SWARM_UPDATE,
  trial: secondsPerParticle,
  keepsBits: true,
});
