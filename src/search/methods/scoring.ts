// Scores a strategy's proposals, of any size, on one back end.

import type { Batch } from '../../../kernels/devices/backend.js';
import type { Interrupted } from '../../../kernels/graph/yield.js';
import type { Scorer } from '../objective.js';
import { createScores, type Scores } from '../scores.js';
import type { Proposal } from './proposal.js';

/** A batch that is outgrown is replaced by one at least this much larger. */
const GROWTH = 1.5;

export class Scoring {
  /** Of the last points. */
  scores: Scores = createScores(0);
  private batch: Batch | undefined;

  constructor(readonly scorer: Scorer) {}

  /** The first `count` points of the proposal. */
  async score({ points, write }: Proposal, count: number, interrupted: Interrupted): Promise<void> {
    const { backend } = this.scorer;
    const batch = this.batchFor(count);
    if (write) await write(batch);
    else this.load(points, count, batch);
    await backend.score(batch, count, interrupted);
    const { losses, violations } = this.scores;
    for (let i = 0; i < count; i++) losses[i] = batch.losses[i];
    if (batch.violations) violations.set(batch.violations.subarray(0, count));
  }

  /** As it was scored. */
  pointAt(index: number): number[] {
    const { positions, stride } = this.batch as Batch;
    return this.scorer.axes.map((_, d) => positions[d * stride + index]);
  }

  /** A coordinate outside the box is scored on its wall, and a NaN on the lower one. */
  private load(points: Float64Array, count: number, { positions, stride }: Batch): void {
    const { axes } = this.scorer;
    const n = axes.length;
    for (let d = 0; d < n; d++) {
      const { lower, upper } = axes[d];
      for (let i = 0; i < count; i++) {
        const x = points[i * n + d];
        if (x > lower && x < upper) positions[d * stride + i] = x;
        else positions[d * stride + i] = x >= upper ? upper : lower;
      }
    }
  }

  private batchFor(count: number): Batch {
    const capacity = this.scores.losses.length;
    if (this.batch && count <= capacity) return this.batch;
    const larger = Math.max(count, Math.ceil(GROWTH * capacity));
    this.scorer.backend.reset();
    this.batch = this.scorer.backend.createBatch(larger);
    this.scores = createScores(larger);
    return this.batch;
  }
}
