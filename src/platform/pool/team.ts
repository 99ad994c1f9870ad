// Shares a list of computations between this thread and the pool's. The others join in as soon as they are free, and
// nobody waits for one that has taken nothing. So a small job is as quick as without them.
import { platform } from '#platform';
import { heeding } from '../../../kernels/graph/heed.js';
import { type Interrupted, isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import type { Handler } from './protocol.js';
import type { Session } from './worker.js';

/** Computes item `index` of a job. The result must not depend on the thread, or on what it did before. */
export type Member<Job, Result> = (job: Job, index: number) => Result;

/** The words that a job's threads share: the first item that nobody has taken, and whether to stop at once. */
const WORD = { next: 0, stop: 1, length: 2 } as const;
/** While it waits for the others, this thread asks so often whether they should stop. */
export const POLL_MS = 20;

export interface Posted<Job> {
  readonly job: Job;
  readonly count: number;
  readonly words: Int32Array;
}

type Done<Result> = [index: number, result: Result][];

export type TeamHandler<Job, Result> = Handler<Posted<Job>, Done<Result>>;

/** What a team's module gives its other threads, from `createHandler`. */
export function serve<Job, Result>(member: Member<Job, Result>): TeamHandler<Job, Result> {
  return {
    async perform({ job, count, words }) {
      const interrupted = (): boolean => Atomics.load(words, WORD.stop) !== 0;
      const done: Done<Result> = [];
      for (let index = claim(words); index < count; index = claim(words)) {
        done.push([index, heeding(interrupted, () => member(job, index))]);
        if (isYieldDue()) await yieldNow();
      }
      return done;
    },
  };
}

const claim = (words: Int32Array): number => Atomics.add(words, WORD.next, 1);

/** A page has shared memory only where it is cross-origin isolated. */
export const canShareMemory = (): boolean => typeof SharedArrayBuffer !== 'undefined';

/** Whether there is any point in this thread's watching another, and a way to stop that one. */
export const canWatch = (): boolean => platform.hearsSignals && canShareMemory();

export const sharedBytes = (bytes: number): ArrayBufferLike =>
  canShareMemory() ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);

export interface TeamPlan {
  /** The path under src/ of a module whose `createHandler(setup)` calls `serve`. */
  readonly module: string;
  /** It is called when a thread joins. */
  setup(): unknown;
  /**
   * Whether one item may take a second or more. A signal's handler runs only on this thread, and only between two
   * items. So this thread then takes none, and watches.
   */
  readonly hasLongItems?: boolean;
}

export interface MapControl {
  /** Once it says yes, no item is begun, and those under way end early. */
  readonly interrupted?: Interrupted;
  /** Asked between items, with the number that have been begun. Once it says yes, no further item is begun. */
  readonly hasEnough?: (begun: number) => boolean;
}

export class Team<Job, Result> {
  private readonly sessions: Session[] = [];
  private readonly idle = new Set<Session>();
  private readonly onlyWatches: boolean;
  /** Gives a free thread its part in the job under way. */
  private offer: ((session: Session) => void) | undefined;
  private failure: unknown;

  constructor(
    private readonly member: Member<Job, Result>,
    private readonly plan: TeamPlan,
  ) {
    this.onlyWatches = Boolean(plan.hasLongItems) && canWatch();
  }

  /** Those that compute. */
  get threads(): number {
    return this.onlyWatches ? Math.max(1, this.sessions.length) : this.sessions.length + 1;
  }

  /** Adds threads until so many compute. */
  grow(threads: number): void {
    const missing = threads - this.sessions.length - (this.onlyWatches ? 0 : 1);
    if (missing <= 0) return;
    const setup = this.plan.setup();
    for (const session of platform.pool.reserve(missing, this.sessions)) {
      session.open(this.plan.module, setup);
      this.sessions.push(session);
      this.release(session);
    }
  }

  /** The results in order. The list is shorter where the control has stopped it. */
  async map(job: Job, count: number, { interrupted = () => false, hasEnough }: MapControl = {}): Promise<Result[]> {
    const words = new Int32Array(sharedBytes(WORD.length * Int32Array.BYTES_PER_ELEMENT));
    const results: Result[] = [];
    let finished = 0;
    let begun = count;
    let wake = (): void => {};
    const collect = (done: Done<Result>): void => {
      for (const [index, result] of done) results[index] = result;
      finished += done.length;
    };
    const hasItemsLeft = (): boolean => Atomics.load(words, WORD.next) < count;
    const mustStop = (): boolean => {
      if (!interrupted()) return false;
      Atomics.store(words, WORD.stop, 1);
      return true;
    };

    this.offer = (session) => {
      const isNeeded = hasItemsLeft() && (count > 1 || this.onlyWatches);
      if (isNeeded) this.ask(session, { job, count, words }, collect).then(() => wake());
      else this.idle.add(session);
    };
    this.grow(1);
    for (const session of [...this.idle]) this.offer(session);

    while (finished < begun && !this.failure) {
      if (isYieldDue()) await yieldNow();
      // A job always gets its first item, which may be all that there is to show.
      const hasBegun = Atomics.load(words, WORD.next) > 0;
      const isOver = hasBegun && (mustStop() || (hasItemsLeft() && hasEnough?.(Atomics.load(words, WORD.next))));
      if (isOver) begun = Math.min(begun, Atomics.exchange(words, WORD.next, count));
      const index = this.onlyWatches || !hasItemsLeft() ? count : claim(words);
      if (index < count) {
        collect([[index, heeding(mustStop, () => this.member(job, index))]]);
      } else if (finished < begun) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, POLL_MS);
          wake = () => resolve(clearTimeout(timer));
        });
      }
    }
    this.offer = undefined;
    if (this.failure) throw this.failure;
    return results;
  }

  async close(): Promise<void> {
    this.idle.clear();
    await Promise.all(this.sessions.splice(0).map((session) => session.close()));
  }

  private async ask(session: Session, posted: Posted<Job>, collect: (done: Done<Result>) => void): Promise<void> {
    this.idle.delete(session);
    try {
      // The timer in `map` keeps the process alive for as long as an answer is needed.
      collect(await session.ask<Done<Result>>(posted, false));
      this.release(session);
    } catch (error) {
      if (this.sessions.includes(session)) this.failure = error;
    }
  }

  private release(session: Session): void {
    if (this.offer) this.offer(session);
    else this.idle.add(session);
  }
}
