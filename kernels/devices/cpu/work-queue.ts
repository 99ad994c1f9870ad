// The shared words through which threads divide a kernel's job. Each thread has a queue of consecutive tasks, which
// keeps its points in its own cache, and takes from the others' when its own is empty. So a thread that is late, slow or
// busy with other work holds nobody up. A job stays as posted until all its tasks are finished, so it is read after a claim.
import type { Entry } from './link.js';

export const MAX_THREADS = 256;

export interface Job {
  /** The place of the entry point among the kernel's. */
  readonly entry: number;
  readonly tiles: number;
  readonly tilesPerTask: number;
}

/** What one thread needs to perform tasks. */
export interface Workplace {
  readonly entries: readonly Entry[];
  readonly context: number;
  readonly scratch: number;
}

/** Words that change often get a cache line each. */
const LINE = 16;
const WORD = { entry: 0, tiles: 1, tilesPerTask: 2, tasks: 3, jobNumber: LINE, unfinished: 2 * LINE } as const;
const unclaimedOf = (thread: number): number => (3 + 2 * thread) * LINE;
const presenceOf = (thread: number): number => (4 + 2 * thread) * LINE;

/** Sleeping and waking takes longer than the pause between two iterations of a swarm. */
const SPINS_BEFORE_SLEEP = 40_000;
/** A page's own thread may not. */
const MAY_SLEEP = !('document' in globalThis && 'crossOriginIsolated' in globalThis);

export class WorkQueue {
  private readonly words: Int32Array;

  constructor(
    private readonly threads: number,
    readonly buffer = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * unclaimedOf(threads)),
  ) {
    this.words = new Int32Array(buffer);
  }

  get jobNumber(): number {
    return Atomics.load(this.words, WORD.jobNumber);
  }

  post({ entry, tiles, tilesPerTask }: Job): void {
    const { words } = this;
    const tasks = Math.ceil(tiles / tilesPerTask);
    words[WORD.entry] = entry;
    words[WORD.tiles] = tiles;
    words[WORD.tilesPerTask] = tilesPerTask;
    words[WORD.tasks] = tasks;
    Atomics.store(words, WORD.unfinished, tasks);
    for (let queue = 0; queue < this.threads; queue++) {
      Atomics.store(words, unclaimedOf(queue), this.queueStart(queue + 1) - this.queueStart(queue));
    }
    Atomics.add(words, WORD.jobNumber, 1);
    Atomics.notify(words, WORD.jobNumber);
  }

  /** Marks a thread as watching this queue, or as on its way. False if it was already. */
  markPresent(thread: number): boolean {
    const word = presenceOf(thread);
    return Atomics.load(this.words, word) === 0 && Atomics.exchange(this.words, word, 1) === 0;
  }

  markAbsent(thread: number): void {
    Atomics.store(this.words, presenceOf(thread), 0);
  }

  /** A task that is now this thread's to finish, or −1. */
  claim(thread: number): number {
    for (let turn = 0; turn < this.threads; turn++) {
      const queue = (thread + turn) % this.threads;
      const left = Atomics.sub(this.words, unclaimedOf(queue), 1);
      if (left > 0) return this.queueStart(queue + 1) - left;
    }
    return -1;
  }

  perform(task: number, { entries, context, scratch }: Workplace): void {
    const { words } = this;
    const first = task * words[WORD.tilesPerTask];
    const end = Math.min(first + words[WORD.tilesPerTask], words[WORD.tiles]);
    entries[words[WORD.entry]](context, first, end, scratch);
  }

  /** Called once, when a thread finds nothing more to claim: every write to a shared word stalls the other cores. */
  finish(tasks: number): void {
    const { words } = this;
    if (tasks > 0 && Atomics.sub(words, WORD.unfinished, tasks) === tasks) Atomics.notify(words, WORD.unfinished);
  }

  /** False if no job came in time. */
  awaitJobAfter(seen: number, timeoutMs: number): boolean {
    for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (this.jobNumber !== seen) return true;
    return Atomics.wait(this.words, WORD.jobNumber, seen, timeoutMs) !== 'timed-out';
  }

  /** False if the job did not end in time. */
  awaitFinish(timeoutMs: number): boolean {
    const unfinished = (): number => Atomics.load(this.words, WORD.unfinished);
    for (let spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) if (unfinished() === 0) return true;
    const left = unfinished();
    if (left > 0 && MAY_SLEEP) Atomics.wait(this.words, WORD.unfinished, left, timeoutMs);
    return unfinished() === 0;
  }

  private queueStart(queue: number): number {
    return Math.ceil((this.words[WORD.tasks] * queue) / this.threads);
  }
}
