import type { Backend } from '../../kernels/devices/backend.js';
import type { Box } from '../../kernels/graph/program.js';
import { secondsPerParticle } from './methods/swarm/job.js';

/** The trial of a job whose points come from the host. A swarm that the host moves stands in for it. */
export const secondsPerScoredPoint = (backend: Backend, box: Box, batchSize: number): Promise<number> =>
  secondsPerParticle(backend, box, batchSize, 'host');
