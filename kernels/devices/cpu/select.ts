// Chooses between `native` and `wasm`, and how many threads a job repays.

import { UnavailableError } from '../../graph/errors.js';
import { costPerParticle } from '../../graph/lower.js';
import type { Program } from '../../graph/program.js';
import { FLOAT_TYPES } from '../../language/types.js';
import { SCORE_SPAN } from '../../routines/layout.js';
import { schedule } from '../../routines/schedule.js';
import type { Backend } from '../backend.js';
import type { BackendRequest } from '../request.js';
import { openNative, openWasm, UPDATE_COST_PER_DIMENSION } from './backend.js';

// Rough rates of one core in float32, in costPerParticle's units a second. They decide what is worth starting, and no result.
const WASM_RATE = 3e10;
const NATIVE_RATE = 1.5e11;
// What a job must take, in seconds on one `wasm` thread, to repay each.
const REPAYS_LOADING_NATIVE = 0.03;
const REPAYS_THREADS = 0.1;
const REPAYS_COMPILE = 0.5;
/** A compiler's process inherits `ulimit -v`. Below what WebAssembly reserves, it is only the last resort. */
const WASM_ADDRESSES = 10 * 2 ** 30;
/** A smaller share of a batch takes less time than handing it over. */
const MIN_SECONDS_PER_THREAD_AND_BATCH = 1e-5;

function wasmSecondsPerParticle(lowered: Program, { precision = 'float32' }: BackendRequest): number {
  const cost = costPerParticle(lowered) + UPDATE_COST_PER_DIMENSION * lowered.box.lower.length;
  const narrowing = FLOAT_TYPES[precision].bytes / FLOAT_TYPES.float32.bytes;
  return (narrowing * cost) / WASM_RATE;
}

function threadsFor(lowered: Program, request: BackendRequest): number {
  const perParticle = wasmSecondsPerParticle(lowered, request);
  if (perParticle * request.evaluations < REPAYS_THREADS) return 1;
  const worthSharing = Math.floor((perParticle * request.batchSize) / MIN_SECONDS_PER_THREAD_AND_BATCH);
  const tiles = Math.ceil(request.batchSize / SCORE_SPAN);
  return Math.max(1, Math.min(request.threads ?? request.platform.cores(), worthSharing, tiles));
}

/** An estimate, on all the threads that the job would get. */
export const nativeSecondsPerParticle = (lowered: Program, request: BackendRequest): number =>
  (wasmSecondsPerParticle(lowered, request) * WASM_RATE) / NATIVE_RATE / threadsFor(lowered, request);

const orReason = (opening: Promise<Backend>): Promise<Backend | string> =>
  opening.catch((error: unknown) => (error instanceof UnavailableError ? error.message : Promise.reject(error)));

export async function openBestCpu(lowered: Program, request: BackendRequest): Promise<Backend> {
  const { platform, backend, warn } = request;
  const scheduled = schedule(lowered, request.precision);
  const update = request.update?.suits(scheduled) ? request.update : undefined;
  const plan = { schedule: scheduled, update, threads: threadsFor(lowered, request) };
  if (backend === 'native') return openNative(platform, plan, 'if-missing');
  if (backend === 'wasm') return openWasm(platform, plan);

  const seconds = wasmSecondsPerParticle(lowered, request) * request.evaluations;
  if (seconds > REPAYS_LOADING_NATIVE && platform.addressSpace() > WASM_ADDRESSES) {
    const native = await orReason(openNative(platform, plan, seconds > REPAYS_COMPILE ? 'if-missing' : 'never'));
    if (typeof native !== 'string') return native;
  }
  const wasm = await orReason(openWasm(platform, plan));
  if (typeof wasm !== 'string') return wasm;
  const native = await orReason(openNative(platform, plan, 'if-missing'));
  if (typeof native !== 'string') {
    warn(`${wasm}. The native back end ran instead.`);
    return native;
  }
  warn(`${wasm}, and native cannot run either (${native}). The much slower reference back end ran instead.`);
  return (await import('../reference/backend.js')).openReference(platform, lowered);
}
