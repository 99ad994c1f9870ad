import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, UnrecoverableError, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { platform } from '#platform';
import { isGpu } from '../../../kernels/devices/backend.js';
import { hardwareGpu } from '../../../kernels/devices/select.js';
import { InputError, unworded } from '../../base/errors.js';
import { PUBLISHED } from '../../fit/patch/paper.js';
import { setupProblem } from '../../fit/patch/published.js';
import { openForRuns } from '../../fit/runs.js';
import type { MachineOptions } from '../../options/table/search.js';
import { TaskQueue } from '../../platform/pool/task-queue.js';
import { checkMachine, using } from '../../search/machine.js';
import { oneAtATime, oneEach, type Sharing } from '../../search/sharing.js';
import { type Computed, type Task, taskModule } from '../compute.js';
import { checkSwarms, createPool } from '../local.js';
import type { Study } from '../study.js';
import { briefly, connect, isRefusal, Outages, parseAddress, refusal } from './connection.js';
import { KEEP_SECONDS, QUEUE, resultsKey, studyKey, WORKER_SEEN } from './keys.js';
import { checkChunk, decodeStudy, type JobData, MAX_STUDY_BYTES, parseJob } from './protocol.js';
import { encodeRuns } from './results.js';

export interface WorkerWatch {
  readonly signal: AbortSignal;
  readonly note: (text: string) => void;
  readonly warn: (text: string) => void;
}

const CACHED_STUDIES = 4;
/** How often a worker shows itself, and how long it blocks on an empty queue. */
const HEARTBEAT_SECONDS = 2;

/**
 * Computing happens off the main thread, so locks are renewed on time. They can then
 * be short, and a dead worker's chunk is soon taken over. Running a chunk twice does no harm.
 */
const LOCKING = { lockDuration: 10_000, stalledInterval: 2500, maxStalledCount: 10, runRetryDelay: 1000 };

async function sharingFor(machine: MachineOptions): Promise<Sharing> {
  // A back end that was named and cannot run is refused now, and not at every job.
  await using(
    openForRuns(setupProblem(PUBLISHED[1]), machine, 1, () => {}),
    async () => {},
  );
  const usesGpu = machine.backend === 'auto' ? await hardwareGpu(platform) : isGpu(machine.backend ?? '');
  return usesGpu ? oneAtATime(machine) : oneEach(machine);
}

/** Fetches and checks each sweep's study once. It gives undefined for a sweep that Redis no longer has. */
function studyReader(redis: Redis, machine: MachineOptions): (sweep: string) => Promise<Study | undefined> {
  const cache = new Map<string, Study>();
  return async (sweep) => {
    const bytes = await redis.strlen(studyKey(sweep));
    if (bytes > MAX_STUDY_BYTES)
      throw new InputError(`The sweep has ${bytes} bytes, and the limit is ${MAX_STUDY_BYTES}.`);
    if (bytes > 0 && cache.has(sweep)) return cache.get(sweep);
    const text = await redis.get(studyKey(sweep));
    if (text === null) return undefined;
    const study = decodeStudy(text);
    checkSwarms(study, machine);
    cache.set(sweep, study);
    if (cache.size > CACHED_STUDIES) cache.delete([...cache.keys()][0]);
    return study;
  };
}

/** Takes chunks from the queue until the signal aborts, and returns how many runs it made. */
export async function work(url: string, options: MachineOptions, { signal, note, warn }: WorkerWatch): Promise<number> {
  const machine = checkMachine(options);
  const address = parseAddress(url);
  const sharing = await sharingFor(machine);
  const redis = await connect(address, { maxRetriesPerRequest: null });
  const outages = new Outages(redis, address.name, note);
  // A GPU's driver can block its thread for longer than a lock lasts.
  const pool =
    sharing.threads === 0
      ? new TaskQueue<MachineOptions, Task, Computed>(taskModule, machine, 'process')
      : createPool(sharing);
  const idleRunners = [...pool.runners];
  const studyOf = studyReader(redis, machine);
  let runs = 0;

  const perform = async ({ sweep, first, count }: JobData): Promise<void> => {
    const study = await studyOf(sweep);
    if (!study) return;
    checkChunk(study, { first, count });
    const runner = idleRunners.pop() as (typeof idleRunners)[number];
    const computed = await runner({ study, first, count }).finally(() => idleRunners.push(runner));
    const packed = await encodeRuns(computed);
    const deliver = (): Promise<unknown> =>
      Promise.all([redis.rpush(resultsKey(sweep), packed), redis.expire(resultsKey(sweep), KEEP_SECONDS)]);
    while (!(await outages.attempt(deliver))) signal.throwIfAborted();
    for (const warning of computed.warnings) warn(warning);
    runs += count;
  };
  const processor = async (job: Job): Promise<void> => {
    try {
      await perform(parseJob(job.data));
    } catch (error) {
      if (!signal.aborted) warn(`A job was not done: ${unworded(error)}`);
      throw error instanceof InputError ? new UnrecoverableError(unworded(error)) : error;
    }
  };

  const worker = new Worker(QUEUE, processor, {
    connection: redis,
    concurrency: pool.runners.length,
    drainDelay: HEARTBEAT_SECONDS,
    skipVersionCheck: true,
    ...LOCKING,
  });
  const ending = new AbortController();
  // Outages are reported elsewhere, and a lost lock only means that a chunk is run again.
  worker.on('error', (error) => isRefusal(error) && ending.abort(refusal(address.name, error)));
  const ends = AbortSignal.any([signal, ending.signal]);
  const ended = ends.aborted ? Promise.resolve() : once(ends, 'abort');
  const showPresence = async (): Promise<void> => {
    while (!ends.aborted) {
      if (await outages.attempt(() => redis.set(WORKER_SEEN, 1, 'EX', 3 * HEARTBEAT_SECONDS))) outages.end();
      await sleep(1000 * HEARTBEAT_SECONDS, undefined, { ref: false });
    }
  };
  showPresence().catch((error: unknown) => ending.abort(error));
  note(`Waiting for work from ${address.name}, ${pool.runners.length} at a time. Ctrl-C stops.`);
  await ended;
  // The chunks in hand are finished first, unless Redis could not take them.
  await Promise.race([worker.close(), outages.begun().then(() => briefly(worker.disconnect()))]);
  await pool.close();
  redis.disconnect();
  if (!signal.aborted) throw ending.signal.reason;
  return runs;
}
