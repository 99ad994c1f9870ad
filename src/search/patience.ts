// A checkpoint can hold only whole steps. So a search that has one hears of a stop from outside a little late.
import type { ExternalStop } from './driver/clock.js';

/** How long a step may go on after a stop from outside. A longer wait saves more work, and delays the end. */
const PATIENCE_MS = 1000;

export class PatientStop {
  /** Once it has, the step under way may have been cut short. */
  hasFired = false;
  private deadline: number | undefined;

  constructor(private readonly outside: ExternalStop) {}

  readonly check: ExternalStop = () => {
    const reason = this.outside();
    if (!reason) return undefined;
    this.deadline ??= performance.now() + PATIENCE_MS;
    this.hasFired = performance.now() > this.deadline;
    return this.hasFired ? reason : undefined;
  };

  /** The last step has been stored, so there is nothing more to wait for. */
  hurry(): void {
    this.deadline = -Infinity;
  }
}
