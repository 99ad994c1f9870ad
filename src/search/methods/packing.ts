// Lets many small searches share one back end. Each takes a seat, and sees a back end of its own. When every search
// that is still running has asked for its points to be scored, they all go into one batch. A point's loss does not
// depend on its neighbours, so each search ends as it would have alone.
import { type Backend, type Batch, plainBatch } from '../../../kernels/devices/backend.js';
import type { Scorer } from '../objective.js';

interface Request {
  readonly batch: Batch;
  readonly count: number;
  resolve(): void;
  reject(error: unknown): void;
}

export class Packing {
  private shared: Scorer | undefined;
  private waiting: Request[] = [];
  private packed: Batch | undefined;
  private capacity = 0;

  /** `running` is the number of searches that will take part. */
  constructor(private running: number) {}

  /** A view of `shared` for one search. Closing it leaves the shared back end open. */
  seat(shared: Scorer): Scorer {
    const { backend, axes } = shared;
    const view: Backend = {
      get info() {
        return backend.info;
      },
      precision: backend.precision,
      createBatch: (capacity) => plainBatch(backend.precision, { dimensions: axes.length }, capacity),
      score: (batch, count) =>
        new Promise((resolve, reject) => {
          this.shared = shared;
          this.waiting.push({ batch, count, resolve, reject });
          this.scoreIfAllWait();
        }),
      reset() {},
      async close() {},
    };
    return { backend: view, axes };
  }

  /** Call it once for each search, however that has ended. */
  leave(): void {
    this.running--;
    this.scoreIfAllWait();
  }

  private scoreIfAllWait(): void {
    if (this.waiting.length === 0 || this.waiting.length < this.running) return;
    const requests = this.waiting;
    this.waiting = [];
    this.scoreTogether(this.shared as Scorer, requests).then(
      () => {
        for (const { resolve } of requests) resolve();
      },
      (error) => {
        for (const { reject } of requests) reject(error);
      },
    );
  }

  private async scoreTogether({ backend, axes }: Scorer, requests: readonly Request[]): Promise<void> {
    const total = requests.reduce((sum, { count }) => sum + count, 0);
    if (!this.packed || total > this.capacity) {
      backend.reset();
      this.capacity = 2 * total;
      this.packed = backend.createBatch(this.capacity);
    }
    const { positions, losses, stride } = this.packed;
    let first = 0;
    for (const { batch, count } of requests) {
      for (let d = 0; d < axes.length; d++) {
        for (let i = 0; i < count; i++) positions[d * stride + first + i] = batch.positions[d * batch.stride + i];
      }
      first += count;
    }
    await backend.score(this.packed, total);
    first = 0;
    for (const { batch, count } of requests) {
      for (let i = 0; i < count; i++) batch.losses[i] = losses[first++];
    }
  }
}
