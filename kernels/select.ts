import { availableParallelism } from 'node:os';
import type { GpuName } from './gpu/backend.js';
import type { Probe } from './gpu/probe.js';
import { type Backend, messageOf, UnavailableError } from './program/backend.js';
import { costPerParticle, lower } from './program/lower.js';
import type { Program } from './program/program.js';
import { schedule } from './vector/score.js';

export const BACKEND_CHOICES = ['auto', 'gpu', 'webgpu', 'webgl', 'cpu', 'native', 'wasm', 'reference'] as const;
export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export const GPU_NAMES: readonly GpuName[] = ['webgpu', 'webgl'];

export interface BackendRequest {
  readonly backend: BackendChoice;
  /** At most this many. The default is one a core. */
  readonly threads?: number;
  /** How many points the whole job scores, and how many of them at a time. */
  readonly evaluations: number;
  readonly batchSize: number;
  readonly warn: (text: string) => void;
}

// Rough rates of one core, in costPerParticle's units a second. They decide what is worth starting, and no result.
const WASM_RATE = 3e10;
const NATIVE_RATE = 1.5e11;
const UPDATE_COST_PER_DIMENSION = 50;
const HOST_UPDATE_SECONDS_PER_DIMENSION = 15e-9;
// What a job must take, in seconds on one `wasm` thread, to repay each.
const REPAYS_LOADING_NATIVE = 0.03;
const REPAYS_THREADS = 0.1;
const REPAYS_COMPILE = 0.5;
const MIN_SECONDS_PER_THREAD_AND_BATCH = 1e-5;
// A GPU takes about a second to find and to start, and each launch some 0.1 ms.
const REPAYS_GPU_SECONDS = 3;
const MIN_GPU_BATCH_SECONDS = 1e-3;

function wasmSecondsPerParticle(lowered: Program): number {
  return (costPerParticle(lowered) + UPDATE_COST_PER_DIMENSION * lowered.box.lower.length) / WASM_RATE;
}

function threadsFor(lowered: Program, request: BackendRequest): number {
  const perParticle = wasmSecondsPerParticle(lowered);
  if (perParticle * request.evaluations < REPAYS_THREADS) return 1;
  const worthSharing = Math.floor((perParticle * request.batchSize) / MIN_SECONDS_PER_THREAD_AND_BATCH);
  const tiles = Math.ceil(request.batchSize / 64);
  return Math.max(1, Math.min(request.threads ?? availableParallelism(), worthSharing, tiles));
}

/** The host moves the swarm for a GPU, so a GPU wins only where scoring on the CPU would cost well more than that. */
function repaysGpu(lowered: Program, request: BackendRequest): boolean {
  const perParticle = (wasmSecondsPerParticle(lowered) * WASM_RATE) / NATIVE_RATE / threadsFor(lowered, request);
  return (
    perParticle > 2 * HOST_UPDATE_SECONDS_PER_DIMENSION * lowered.box.lower.length &&
    perParticle * request.evaluations > REPAYS_GPU_SECONDS &&
    perParticle * request.batchSize > MIN_GPU_BATCH_SECONDS
  );
}

async function openCpu(lowered: Program, request: BackendRequest): Promise<Backend> {
  const plan = schedule(lowered);
  const threads = threadsFor(lowered, request);
  const seconds = wasmSecondsPerParticle(lowered) * request.evaluations;
  const named = request.backend === 'native';
  if (named || (request.backend !== 'wasm' && seconds > REPAYS_LOADING_NATIVE)) {
    try {
      const { openNative } = await import('./native/backend.js');
      return await openNative(plan, threads, named || seconds > REPAYS_COMPILE ? 'if-missing' : 'never');
    } catch (error) {
      if (named || !(error instanceof UnavailableError)) throw error;
    }
  }
  return (await import('./wasm/backend.js')).openWasm(plan, threads);
}

async function firstGpu(names: readonly GpuName[], hardwareOnly: boolean): Promise<GpuName | Probe[]> {
  const { probeGpu } = await import('./gpu/probe.js');
  const probes: Probe[] = [];
  for (const name of names) {
    const probe = await probeGpu(name);
    if ('device' in probe && !probe.software) return name;
    probes.push(probe);
  }
  const emulated = hardwareOnly ? -1 : probes.findIndex((probe) => 'device' in probe);
  return emulated < 0 ? probes : names[emulated];
}

export async function hardwareGpu(): Promise<GpuName | undefined> {
  const found = await firstGpu(GPU_NAMES, true);
  return typeof found === 'string' ? found : undefined;
}

async function openNamedGpu(lowered: Program, names: readonly GpuName[]): Promise<Backend> {
  const found = await firstGpu(names, false);
  if (typeof found === 'string') return (await import('./gpu/backend.js')).openGpu(found, lowered);
  const reasons = found.map(
    (probe, i) => `${names.length > 1 ? `${names[i]}: ` : ''}${'reason' in probe && probe.reason}`,
  );
  throw new UnavailableError(reasons.join('; '));
}

async function openBest(lowered: Program, request: BackendRequest): Promise<Backend> {
  const found = repaysGpu(lowered, request) && (await hardwareGpu());
  if (!found) return openCpu(lowered, request);
  const [{ openGpu }, { withFailover }] = await Promise.all([import('./gpu/backend.js'), import('./failover.js')]);
  try {
    return withFailover(await openGpu(found, lowered), () => openCpu(lowered, request), request.warn);
  } catch (error) {
    request.warn(`The GPU did not start (${messageOf(error)}). The CPU ran instead.`);
    return openCpu(lowered, request);
  }
}

/** Loads a program on the back end that was asked for, or on the best one for a job of this size. */
export async function openBackend(program: Program, request: BackendRequest): Promise<Backend> {
  const { backend } = request;
  if (backend === 'reference') return (await import('./reference/backend.js')).openReference(program);
  const lowered = lower(program);
  try {
    if (backend === 'auto') return await openBest(lowered, request);
    if (backend === 'gpu') return await openNamedGpu(lowered, GPU_NAMES);
    if (backend === 'webgpu' || backend === 'webgl') return await openNamedGpu(lowered, [backend]);
    return await openCpu(lowered, request);
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    throw new UnavailableError(
      `--backend ${backend} cannot run here: ${error.message}. "swarmfit devices" lists what can.`,
    );
  }
}
