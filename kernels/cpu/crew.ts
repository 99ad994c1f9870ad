import type { Worker } from 'node:worker_threads';
import type { Interrupted } from '../program/backend.js';
import { breathe, needsBreath, stopsAfterBreath } from '../program/breathe.js';
import type { Entries } from '../vector/layout.js';
import { Arena } from './arena.js';
import { Board, type Job } from './board.js';
import { type Compiled, link } from './link.js';
import { endThread, startThread } from './thread.js';

/** A crew with more memory than this is not kept for the next job, since a WebAssembly memory cannot shrink. */
const MAX_IDLE_BYTES = 128 * 2 ** 20;

/** A shared memory and the threads that work on it. The calling thread is one of them. */
export class Crew {
  private static idle: Crew | undefined;

  readonly arena = new Arena();
  private readonly board = new Board();
  private readonly workers: Worker[] = [];
  private kernel = 0;
  private entries!: Entries;
  private failure: Error | undefined;

  /** Starting a thread takes some 30 ms, so one crew is kept between jobs. It does not keep the process alive. */
  static hire(threads: number): Crew {
    const crew = Crew.idle ?? new Crew();
    Crew.idle = undefined;
    crew.arena.clear();
    crew.startWorkers(threads);
    return crew;
  }

  load(compiled: Compiled, threads: number): void {
    this.entries = link(compiled, this.arena.memory);
    this.kernel++;
    if (threads > 1) for (const worker of this.workers) worker.postMessage({ kernel: this.kernel, compiled });
  }

  /** How many scratch areas a job needs: a thread left from a wider job may still take a task. */
  get size(): number {
    return this.workers.length + 1;
  }

  run(job: Job, interrupted?: Interrupted): Promise<void> {
    return job.threads > 1 && job.tiles > 1 ? this.share(job, interrupted) : this.runAlone(job, interrupted);
  }

  async dismiss(): Promise<void> {
    if (!Crew.idle && !this.failure && this.arena.memory.buffer.byteLength <= MAX_IDLE_BYTES) Crew.idle = this;
    else await Promise.all(this.workers.map(endThread));
  }

  private async runAlone({ entry, tiles, tilesPerTask, scratch }: Job, interrupted?: Interrupted): Promise<void> {
    for (let first = 0; first < tiles; first += tilesPerTask) {
      if (first > 0 && needsBreath() && (await stopsAfterBreath(interrupted))) return;
      this.entries[entry](first, Math.min(first + tilesPerTask, tiles), scratch);
    }
  }

  private async share(job: Job, interrupted?: Interrupted): Promise<void> {
    const { board } = this;
    board.post(this.kernel, job);
    // The caller may have work of its own to do first. The other threads take this one's share meanwhile.
    await Promise.resolve();
    let abandoned = false;
    let claimed = 0;
    for (let task = board.claim(0); task >= 0; task = board.claim(0), claimed++) {
      if (!abandoned) board.perform(task, 0, this.entries);
      abandoned ||= needsBreath() && (await stopsAfterBreath(interrupted));
    }
    board.finish(claimed);
    while (!board.awaitFinish(20)) {
      await breathe();
      if (this.failure) throw this.failure;
    }
  }

  private startWorkers(threads: number): void {
    for (let thread = this.workers.length + 1; thread < threads; thread++) {
      const workerData = { thread, memory: this.arena.memory, buffer: this.board.buffer };
      const worker = startThread(new URL('./crew-worker.js', import.meta.url), workerData);
      worker.on('error', (error) => {
        this.failure = error;
      });
      worker.unref();
      this.workers.push(worker);
    }
  }
}
