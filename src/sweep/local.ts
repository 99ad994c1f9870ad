// Runs a sweep on this machine.
import { type BackendInfo, isGpu } from '../../kernels/devices/backend.js';
import { openForRuns } from '../fit/runs.js';
import type { MachineOptions } from '../options/table/search.js';
import { TaskQueue } from '../platform/pool/task-queue.js';
import { using } from '../search/machine.js';
import { checkSwarmFits } from '../search/methods/swarm/room.js';
import { oneAtATime, oneEach, type Sharing, threadsOf } from '../search/sharing.js';
import { pendingChunks, runsCosting, typicalCost } from './chunks.js';
import { type Computed, studySize, type Task, taskModule } from './compute.js';
import type { Journal } from './journal.js';
import { Combinations } from './plan.js';
import { createSubject, runCount, type Study } from './study.js';

// In runs of the paper's size.
const CHUNK_COST = 1000;
const GPU_CHUNK_COST = 10_000;
const REPAYS_THREADS = 5000;
/** A swarm this large keeps all threads busy by itself, and one for each thread might not fit in memory. */
const LARGE_SWARM = 2 ** 17;

export interface Placement extends Sharing {
  readonly backend: BackendInfo;
}

export const createPool = ({ machine, threads }: Sharing): TaskQueue<MachineOptions, Task, Computed> =>
  new TaskQueue(taskModule, machine, threads);

/** Refuses swarms that do not fit this machine, and returns the size of the largest. */
export function checkSwarms(study: Study, machine: MachineOptions): number {
  const extremes = new Combinations(study.plan).extremes();
  const dimensions = Math.max(...study.problems.map(({ parameters }) => parameters.length));
  for (const settings of extremes) checkSwarmFits(dimensions, settings, machine);
  return extremes.reduce((most, { swarm }) => Math.max(most, swarm), 0);
}

/** Opens the back end once before any work, which shows what it is, and compiles its kernel for all threads. */
export async function place(study: Study, machine: MachineOptions, warn: Watch['warn']): Promise<Placement> {
  const largest = checkSwarms(study, machine);
  const opening = openForRuns(createSubject(study.problems[0]), machine, studySize(study), warn);
  const backend = await using(opening, async ({ info }) => info);
  const isSmall = typicalCost(study) * runCount(study) < REPAYS_THREADS;
  if (isGpu(backend.name) || largest >= LARGE_SWARM || isSmall || threadsOf(machine) === 1) {
    return { ...oneAtATime(machine), backend };
  }
  const sharing = oneEach(machine, runCount(study));
  return { ...sharing, backend: { ...backend, threads: sharing.threads } };
}

export interface Watch {
  readonly signal?: AbortSignal;
  readonly note: (text: string) => void;
  readonly warn: (text: string) => void;
}

export async function runLocally(study: Study, journal: Journal, placement: Placement, watch: Watch): Promise<void> {
  const size = runsCosting(study, isGpu(placement.backend.name) ? GPU_CHUNK_COST : CHUNK_COST);
  function* tasks(): Generator<Task> {
    for (const chunk of pendingChunks(study, journal.losses, size)) yield { ...chunk, study };
  }
  const pool = createPool(placement);
  const deliver = (computed: Computed): void => {
    journal.append(computed);
    for (const warning of computed.warnings) watch.warn(warning);
  };
  try {
    await pool.each(tasks(), deliver, watch.signal);
  } finally {
    await pool.close();
  }
}
