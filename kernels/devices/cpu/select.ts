// Chooses between `native` and `wasm`, and how many threads a job repays.

import { UnavailableError } from '../../graph/errors.js';
import { costPerParticle } from '../../graph/lower.js';
import type { Program } from '../../graph/program.js';
import { schedule } from '../../routines/schedule.js';
import type { Backend } from '../backend.js';
import type { WhenToCompile } from '../platform.js';
import type { BackendRequest } from '../request.js';

// Rough rates of one core, in costPerParticle's units a second. They decide what is worth starting, and no result.
const WASM_RATE = 3e10;
const NATIVE_RATE = 1.5e11;
const UPDATE_COST_PER_DIMENSION = 50;
// What a job must take, in seconds on one `wasm` thread, to repay each.
const REPAYS_LOADING_NATIVE = 0.03;
const REPAYS_THREADS = 0.1;
const REPAYS_COMPILE = 0.5;
const WASM_ADDRESSES = 10 * 2 ** 30;
const MIN_SECONDS_PER_THREAD_AND_BATCH = 1e-5;

function wasmSecondsPerParticle(lowered: Program): number {
  return (costPerParticle(lowered) + UPDATE_COST_PER_DIMENSION * lowered.box.lower.length) / WASM_RATE;
}

function threadsFor(lowered: Program, request: BackendRequest): number {
  const perParticle = wasmSecondsPerParticle(lowered);
  if (perParticle * request.evaluations < REPAYS_THREADS) return 1;
  const worthSharing = Math.floor((perParticle * request.batchSize) / MIN_SECONDS_PER_THREAD_AND_BATCH);
  const tiles = Math.ceil(request.batchSize / 64);
  return Math.max(1, Math.min(request.threads ?? request.platform.cores(), worthSharing, tiles));
}

/** An estimate, on all the threads that the job would get. */
export const nativeSecondsPerParticle = (lowered: Program, request: BackendRequest): number =>
  (wasmSecondsPerParticle(lowered) * WASM_RATE) / NATIVE_RATE / threadsFor(lowered, request);

const orReason = (opening: Promise<Backend>): Promise<Backend | string> =>
  opening.catch((error: unknown) => (error instanceof UnavailableError ? error.message : Promise.reject(error)));

export async function openBestCpu(lowered: Program, request: BackendRequest): Promise<Backend> {
  const { platform, backend, warn } = request;
  const plan = schedule(lowered);
  const threads = threadsFor(lowered, request);
  const seconds = wasmSecondsPerParticle(lowered) * request.evaluations;
  const native = async (when: WhenToCompile): Promise<Backend> =>
    (await import('./native.js')).openNative(platform, plan, threads, when);
  const wasm = async (): Promise<Backend> => (await import('./wasm.js')).openWasm(platform, plan, threads);
  if (backend === 'native') return native('if-missing');
  if (backend === 'wasm') return wasm();
  if (seconds > REPAYS_LOADING_NATIVE && platform.addressSpace() > WASM_ADDRESSES) {
    const opened = await orReason(native(seconds > REPAYS_COMPILE ? 'if-missing' : 'never'));
    if (typeof opened !== 'string') return opened;
  }
  const usual = await orReason(wasm());
  if (typeof usual !== 'string') return usual;
  const compiled = await orReason(native('if-missing'));
  if (typeof compiled !== 'string') {
    warn(`${usual}. The native back end ran instead.`);
    return compiled;
  }
  warn(`${usual}, and native cannot run either (${compiled}). The much slower reference back end ran instead.`);
  return (await import('../reference/backend.js')).openReference(platform, lowered);
}
