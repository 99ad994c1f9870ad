// `--backend auto` on a machine with a GPU: both sides are timed once for each kind of job, and the answer is kept.

import { messageOf } from '../graph/errors.js';
import { costPerParticle } from '../graph/lower.js';
import type { Program } from '../graph/program.js';
import type { Backend } from './backend.js';
import { withFailover } from './failover.js';
import type { BackendRequest } from './request.js';

/** Finding, starting and timing a GPU takes a second or two. */
export const REPAYS_GPU_SECONDS = 3;
/** A driver compiles most kernels in well under a second, and can take minutes over a very long one. */
const LONGEST_COMPILE_SECONDS = 10;
const KEPT_SECONDS = 30 * 86_400;
/** The CPU gives the same bits on every machine, so it keeps a near tie. */
const MARGIN = 1.2;

export interface Contest {
  /** The GPU's name. */
  readonly device: string;
  /** How long `openGpu` may take. */
  readonly compileSeconds?: number;
  openGpu(): Promise<Backend>;
  openCpu(): Promise<Backend>;
}

/** Jobs of one kind are within a factor of four in cost, dimensions and batch size. */
function kindOf(lowered: Program, { batchSize, threads, platform }: BackendRequest): string {
  const sizes = [costPerParticle(lowered), lowered.box.lower.length, Math.min(batchSize, 2 ** 20)];
  return [threads ?? platform.cores(), ...sizes.map((size) => Math.floor(Math.log2(size) / 2))].join(' ');
}

/** A compiler cannot be stopped, so a back end that comes too late is closed when it does. */
function inTime(opening: Promise<Backend>, seconds: number): Promise<Backend> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new Error(`its driver had not compiled the kernel after ${seconds} s`));
      opening.then((late) => late.close()).catch(() => {});
    }, 1000 * seconds);
    opening.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export async function openFaster(
  lowered: Program,
  request: BackendRequest,
  { device, openGpu, openCpu, compileSeconds = LONGEST_COMPILE_SECONDS }: Contest,
): Promise<Backend> {
  const { platform, trial, warn } = request;
  const key = `faster: ${device}, ${platform.cpuName()}, ${kindOf(lowered, request)}`;
  const known = platform.recall(key, KEPT_SECONDS);
  if (known === 'cpu' || !trial) return openCpu();
  let gpu: Backend | undefined;
  try {
    gpu = await inTime(openGpu(), compileSeconds);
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
