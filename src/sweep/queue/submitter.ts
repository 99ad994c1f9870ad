// Hands a sweep's runs to workers, and takes their results, through whatever happens to Redis.

import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { LIMITS } from '../../base/limits.js';
import { pendingChunks, runsCosting } from '../chunks.js';
import type { Journal } from '../journal.js';
import type { Watch } from '../local.js';
import type { QueueOptions } from '../options.js';
import { runCount, type Study } from '../study.js';
import { briefly, connect, Outages, parseAddress } from './connection.js';
import { QUEUE, WORKER_SEEN } from './keys.js';
import type { JobData } from './protocol.js';
import { Submission } from './submission.js';

/** In runs of the paper's size. */
const CHUNK_COST = 8192;
/** Even a small sweep is cut this finely, so that several workers share it. */
const MIN_CHUNKS = 32;
const MIN_WINDOW = 64;
const MAX_WINDOW = LIMITS.queuedJobs;
const AUDIT_MS = 2000;

class Submitter {
  readonly backend = null;
  private readonly queue: Queue<JobData>;
  private readonly outages: Outages;
  private hadWorkers = true;
  private window: number;

  constructor(
    private readonly redis: Redis,
    private readonly server: string,
    private readonly options: QueueOptions,
    private readonly watch: Watch,
  ) {
    // Asking for the version takes INFO, which a careful ACL leaves out.
    this.queue = new Queue(QUEUE, { connection: redis, skipVersionCheck: true, streams: { events: { maxLen: 100 } } });
    // Every command that fails also rejects, and is dealt with there.
    this.queue.on('error', () => {});
    this.outages = new Outages(redis, server, watch.note);
    this.window = options.window ?? MIN_WINDOW;
  }

  async run(study: Study, journal: Journal, folder: string): Promise<void> {
    const { options, watch, outages } = this;
    const submission = new Submission(this.redis, this.queue, study, journal, folder);
    const size = options.chunk ?? Math.min(runsCosting(study, CHUNK_COST), Math.ceil(runCount(study) / MIN_CHUNKS));
    const chunks = pendingChunks(study, journal.losses, size);
    await outages.attempt(() => submission.forgetFailures());
    try {
      for (let nextAudit = 0; journal.done < journal.losses.length && !watch.signal?.aborted; ) {
        if (performance.now() >= nextAudit) {
          const failure = await outages.attempt(() => this.audit(submission));
          if (failure === undefined) continue;
          if (failure) throw new Error(`A worker could not do its job: ${failure}`);
          nextAudit = performance.now() + AUDIT_MS;
        }
        const results = await outages.attempt(async () => {
          await submission.topUp(chunks, this.window);
          return submission.nextResults();
        });
        if (!results) nextAudit = 0;
        const accepted = await Promise.allSettled((results ?? []).map((result) => submission.accept(result)));
        for (const outcome of accepted) {
          if (outcome.status === 'rejected') throw outcome.reason;
          if (!outcome.value) watch.warn('A worker sent a damaged result. Its runs are made again.');
        }
      }
    } finally {
      await briefly(submission.withdraw());
    }
  }

  async close(): Promise<void> {
    await briefly(this.queue.close());
    this.redis.disconnect();
  }

  /** Returns why a job failed for good, or null if none has. */
  private async audit(submission: Submission): Promise<string | null> {
    const failure = await submission.audit();
    this.outages.end();
    const [active, isSeen] = await Promise.all([this.queue.getActiveCount(), this.redis.exists(WORKER_SEEN)]);
    // The window grows until every thread has a job, and more are waiting.
    if (this.options.window === undefined) this.window = Math.min(MAX_WINDOW, Math.max(MIN_WINDOW, 4 * active));
    if (!isSeen && this.hadWorkers) {
      this.watch.note(
        `No worker yet on ${this.server}. Start one with "swarmfit worker --queue URL", with the same database number. Waiting.`,
      );
    }
    this.hadWorkers = Boolean(isSeen);
    return failure ?? null;
  }
}

export async function openSubmitter(options: QueueOptions, watch: Watch): Promise<Submitter> {
  const address = parseAddress(options.queue ?? '');
  // Commands fail during an outage, and do not wait, so that Ctrl-C is still heard.
  const redis = await connect(address, { enableOfflineQueue: false, maxRetriesPerRequest: 0 });
  return new Submitter(redis, address.name, options, watch);
}
