import { ENTRIES, type Entries, type Entry } from '../../routines/layout.js';

export const MAX_THREADS = 256;

export interface Job {
  readonly entry: Entry;
  readonly tiles: number;
  readonly tilesPerTask: number;
  readonly threads: number;
  /** Thread t's scratch area starts at `scratch + t * scratchBytes`. */
  readonly scratch: number;
  readonly scratchBytes: number;
}

// Words that change often get a cache line each.
const LINE = 16;
const [KERNEL, ENTRY, TILES, TILES_PER_TASK, TASKS, THREADS, SCRATCH, SCRATCH_BYTES] = [0, 1, 2, 3, 4, 5, 6, 7];
const [JOB_NUMBER, UNFINISHED, UNCLAIMED] = [LINE, 2 * LINE, 3 * LINE];
/** Sleeping and waking takes longer than the pause between two iterations of a swarm. */
const SPINS_BEFORE_SLEEP = 40_000;
/** A page's own thread may not. */
const MAY_SLEEP = !('document' in globalThis && 'crossOriginIsolated' in globalThis);

/**
 * The shared words through which threads divide a job. Each thread has a queue of consecutive tasks, which keeps
 * its particles in its own cache, and takes from the others' when its own is empty. So a thread that is late or
 * slow holds nobody up. A job stays as posted until all its tasks are finished, so it is read after a claim.
 */
export class WorkQueue {
  private readonly words: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(4 * (UNCLAIMED + MAX_THREADS * LINE))) {
    this.words = new Int32Array(buffer);
  }

  get jobNumber(): number {
    return Atomics.load(this.words, JOB_NUMBER);
  }

  /** Which of the kernels sent to the threads the job is for. */
  get kernel(): number {
    return Atomics.load(this.words, KERNEL);
  }

  post(kernel: number, job: Job): void {
    const { words } = this;
    const tasks = Math.ceil(job.tiles / job.tilesPerTask);
    words[KERNEL] = kernel;
    words[ENTRY] = ENTRIES.indexOf(job.entry);
    words[TILES] = job.tiles;
    words[TILES_PER_TASK] = job.tilesPerTask;
    words[TASKS] = tasks;
    words[THREADS] = job.threads;
    words[SCRATCH] = job.scratch;
    words[SCRATCH_BYTES] = job.scratchBytes;
    Atomics.store(words, UNFINISHED, tasks);
    for (let queue = 0; queue < job.threads; queue++) {
      Atomics.store(words, UNCLAIMED + queue * LINE, this.queueStart(queue + 1) - this.queueStart(queue));
    }
    Atomics.add(words, JOB_NUMBER, 1);
    Atomics.notify(words, JOB_NUMBER);
  }

  /** A task that is now this thread's to finish, or −1. */
  claim(thread: number): number {
    const threads = Atomics.load(this.words, THREADS);
    for (let turn = 0; turn < threads && thread < threads; turn++) {
      const queue = (thread + turn) % threads;
      const left = Atomics.sub(this.words, UNCLAIMED + queue * LINE, 1);
      if (left > 0) return this.queueStart(queue + 1) - left;
    }
    return -1;
  }

  perform(task: number, thread: number, entries: Entries): void {
    const { words } = this;
    const first = task * words[TILES_PER_TASK];
    const end = Math.min(first + words[TILES_PER_TASK], words[TILES]);
    entries[ENTRIES[words[ENTRY]]](first, end, (words[SCRATCH] >>> 0) + thread * words[SCRATCH_BYTES]);
  }

  /** Called once, when a thread finds nothing more to claim: every write to a shared word stalls the other cores. */
  finish(tasks: number): void {
    if (tasks > 0 && Atomics.sub(this.words, UNFINISHED, tasks) === tasks) Atomics.notify(this.words, UNFINISHED);
  }

  awaitJobAfter(seen: number): void {
    for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (this.jobNumber !== seen) return;
    Atomics.wait(this.words, JOB_NUMBER, seen);
  }

  awaitFinish(timeoutMs: number): boolean {
    for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (Atomics.load(this.words, UNFINISHED) === 0) return true;
    const unfinished = Atomics.load(this.words, UNFINISHED);
    if (unfinished > 0 && MAY_SLEEP) Atomics.wait(this.words, UNFINISHED, unfinished, timeoutMs);
    return Atomics.load(this.words, UNFINISHED) === 0;
  }

  private queueStart(queue: number): number {
    return Math.ceil((this.words[TASKS] * queue) / this.words[THREADS]);
  }
}
