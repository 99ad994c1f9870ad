import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { hostname } from 'node:os';
import type { JobsOptions, Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Chunk } from '../chunks.js';
import type { Journal } from '../journal.js';
import type { Study } from '../study.js';
import { KEEP_SECONDS, resultsKey, studyKey } from './keys.js';
import { encodeStudy, type JobData, toJob } from './protocol.js';
import { decodeRuns } from './results.js';

const POLL_SECONDS = 0.25;
/** This many results are unpacked side by side. */
const RESULTS_AT_A_TIME = 16;
/** A study is stored in pieces, so that a slow link is not taken for a silent server. */
const PIECE_BYTES = 2 ** 20;

const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 500 },
  removeOnComplete: true,
  removeOnFail: { age: KEEP_SECONDS, count: 1000 },
};

/** One sweep's jobs. The journal alone says what is done: whatever Redis loses is queued again. */
export class Submission {
  private readonly sweep: string;
  private readonly encoded: Buffer;
  private readonly open = new Map<number, Chunk>();

  constructor(
    private readonly redis: Redis,
    private readonly queue: Queue<JobData>,
    study: Study,
    private readonly journal: Journal,
    folder: string,
  ) {
    // The same on every resume, which then finds the jobs and results that were left, and different for any other folder.
    this.sweep = createHash('sha256')
      .update(`${study.id} ${hostname()} ${realpathSync(folder)}`)
      .digest('hex')
      .slice(0, 24);
    this.encoded = Buffer.from(encodeStudy(study));
  }

  async topUp(chunks: Iterator<Chunk>, window: number): Promise<void> {
    const added: Chunk[] = [];
    while (this.open.size < window) {
      const next = chunks.next();
      if (next.done) break;
      this.open.set(next.value.first, next.value);
      added.push(next.value);
    }
    await this.add(added);
  }

  /** Those that have come, after a short wait if none has. */
  async nextResults(): Promise<Buffer[]> {
    const key = resultsKey(this.sweep);
    const first = await this.redis.blpopBuffer(key, POLL_SECONDS);
    if (!first) return [];
    const more = await Promise.all(
      Array.from({ length: RESULTS_AT_A_TIME - 1 }, () => this.redis.lpopBuffer(key).catch(() => null)),
    );
    return [first[1], ...more.filter((result) => result !== null)];
  }

  /** Returns false for a result that is not what its chunk should hold. That chunk is then run again. */
  async accept(result: Buffer): Promise<boolean> {
    const runs = await decodeRuns(result, this.journal.losses.length);
    if (!runs) return false;
    this.journal.append(runs);
    const first = runs.first;
    const end = runs.first + runs.losses.length;
    for (const { first: from, count } of this.open.values()) {
      if (from >= end || from + count <= first) continue;
      const isCovered = first <= from && from + count <= end;
      if (isCovered || !this.journal.losses.subarray(from, from + count).some(Number.isNaN)) this.open.delete(from);
    }
    return true;
  }

  /** Puts back what Redis has lost. Returns why a job failed for good, if one has. */
  async audit(): Promise<string | undefined> {
    if (!(await this.redis.expire(studyKey(this.sweep), KEEP_SECONDS))) await this.storeStudy();
    const chunks = [...this.open.values()];
    const states = await Promise.all(chunks.map((chunk) => this.queue.getJobState(this.idOf(chunk))));
    const failed = chunks[states.indexOf('failed')];
    if (failed) return (await this.queue.getJob(this.idOf(failed)))?.failedReason;
    // A job that is gone may just have finished, with its result still on the list.
    const missing = chunks.filter((_, at) => states[at] === 'unknown');
    if (missing.length > 0 && (await this.redis.llen(resultsKey(this.sweep))) === 0) await this.add(missing);
    return undefined;
  }

  /** Jobs that failed under an earlier start of this sweep get a new chance. */
  async forgetFailures(): Promise<void> {
    const failed = await this.queue.getRanges(['failed'], 0, -1);
    await Promise.all(failed.filter((id) => id.startsWith(this.sweep)).map((id) => this.queue.remove(id)));
  }

  async withdraw(): Promise<void> {
    await this.redis.del(studyKey(this.sweep), resultsKey(this.sweep));
    await Promise.all([...this.open.values()].map((chunk) => this.queue.remove(this.idOf(chunk))));
  }

  private async storeStudy(): Promise<void> {
    const { redis, encoded } = this;
    const draft = `${studyKey(this.sweep)}:draft`;
    await redis.set(draft, '', 'EX', KEEP_SECONDS);
    let stored = 0;
    for (let at = 0; at < encoded.length; at += PIECE_BYTES)
      stored = await redis.append(draft, encoded.subarray(at, at + PIECE_BYTES));
    if (stored === encoded.length) await redis.rename(draft, studyKey(this.sweep));
  }

  private idOf({ first, count }: Chunk): string {
    return `${this.sweep}-${first}-${count}`;
  }

  private async add(chunks: readonly Chunk[]): Promise<void> {
    const jobs = chunks.map((chunk) => ({
      name: 'chunk',
      data: toJob(this.sweep, chunk),
      opts: { ...JOB_OPTIONS, jobId: this.idOf(chunk) },
    }));
    if (jobs.length > 0) await this.queue.addBulk(jobs);
  }
}
