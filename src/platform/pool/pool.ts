// The one pool of threads for the whole process. It has as many as the widest job has asked for, and jobs that run at
// the same time share them. Three things stand on it: kernels' helpers, a Team and a TaskQueue. An idle thread does not
// keep the process alive, and is kept for the next job, since starting one takes some 30 ms.
import type { Helpers } from '../../../kernels/devices/platform.js';
import type { Connect } from './protocol.js';
import { type Session, Worker } from './worker.js';

const HELPER_MODULE = 'platform/pool/kernel-task.js';

export class ThreadPool {
  private workers: Worker[] = [];
  private readonly workerOf = new WeakMap<Session, Worker>();

  constructor(private readonly connect: Connect) {}

  /** A session on each of `count` threads, the least busy first. None is on a thread that one of `others` is on. */
  reserve(count: number, others: readonly Session[] = []): Session[] {
    const taken = others.map((session) => this.workerOf.get(session));
    this.workers = this.workers.filter(({ failure }) => !failure);
    const candidates = this.workers.filter((worker) => !taken.includes(worker));
    while (candidates.length < count) {
      const worker = new Worker(this.connect);
      this.workers.push(worker);
      candidates.push(worker);
    }
    const chosen = candidates.sort((a, b) => a.load - b.load).slice(0, count);
    return chosen.map((worker) => {
      const session = worker.reserve();
      this.workerOf.set(session, worker);
      return session;
    });
  }

  kernelHelpers(count: number): Helpers {
    const sessions = this.reserve(count);
    let failure: Error | undefined;
    return {
      get failure() {
        return failure;
      },
      prepare(setup) {
        for (const session of sessions) session.open(HELPER_MODULE, setup);
      },
      call(thread) {
        sessions[thread - 1].ask(thread, false).catch((error) => {
          failure = error;
        });
      },
      async close(freesMemory) {
        await Promise.all(sessions.map((session) => session.close(freesMemory)));
      },
    };
  }
}
