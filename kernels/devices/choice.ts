// `--backend auto` on a machine with a GPU: both sides are timed once for each kind of job, and the answer is kept.

import { messageOf } from '../graph/errors.js';
import { costPerParticle } from '../graph/lower.js';
import type { Program } from '../graph/program.js';
import type { Backend } from './backend.js';
import { withFailover } from './failover.js';
import type { BackendRequest } from './request.js';

/** Finding, starting and timing a GPU takes a second or two. */
export const REPAYS_GPU_SECONDS = 3;
const KEPT_SECONDS = 30 * 86_400;
/** The CPU gives the same bits on every machine, so it keeps a near tie. */
const MARGIN = 1.2;

export interface Contest {
  /** The GPU's name. */
  readonly device: string;
  openGpu(): Promise<Backend>;
  openCpu(): Promise<Backend>;
}

/** Jobs of one kind are within a factor of four in cost, dimensions and batch size. */
function kindOf(lowered: Program, { batchSize, threads, platform }: BackendRequest): string {
  const sizes = [costPerParticle(lowered), lowered.box.lower.length, Math.min(batchSize, 2 ** 20)];
  return [threads ?? platform.cores(), ...sizes.map((size) => Math.floor(Math.log2(size) / 2))].join(' ');
}

export async function openFaster(
  lowered: Program,
  request: BackendRequest,
  { device, openGpu, openCpu }: Contest,
): Promise<Backend> {
  const { platform, trial, warn } = request;
  const key = `faster: ${device}, ${platform.cpuName()}, ${kindOf(lowered, request)}`;
  const known = platform.recall(key, KEPT_SECONDS);
  if (known === 'cpu' || !trial) return openCpu();
  let gpu: Backend | undefined;
  try {
    gpu = await openGpu();
    if (known === 'gpu') return withFailover(gpu, openCpu, warn);
    const onGpu = await trial(gpu);
    const cpu = await openCpu();
    const wins = MARGIN * onGpu < (await trial(cpu));
    platform.remember(key, wins ? 'gpu' : 'cpu');
    await (wins ? cpu : gpu).close();
    return wins ? withFailover(gpu, openCpu, warn) : cpu;
  } catch (error) {
    await gpu?.close();
    warn(`The GPU did not start (${messageOf(error)}). The CPU ran instead.`);
    return openCpu();
  }
}
