// What is kept of a search while it runs: the curve of its best loss, the history of its population, and its checkpoint.
import type { Checkpoint } from './checkpoint/checkpoint.js';
import { Curve, type CurvePoint } from './curve.js';
import { type Frame, History } from './history.js';
import type { Step } from './method.js';
import type { SearchOptions } from './options.js';

export interface Recorded {
  readonly convergence: readonly CurvePoint[];
  /** Only where the `history` option asks for it. */
  readonly history?: readonly Frame[];
}

export class Records {
  private readonly curve: Curve;
  private readonly history: History | undefined;

  constructor(
    private readonly options: Pick<SearchOptions, 'history' | 'onProgress'>,
    private readonly checkpoint: Checkpoint | undefined,
  ) {
    this.curve = new Curve(checkpoint?.saved?.convergence);
    // The run that goes on from a checkpoint may ask for the history, even if this one does not.
    this.history = options.history || checkpoint ? new History(checkpoint?.saved?.history) : undefined;
  }

  /** Whether the members of this iteration, counted from 1, will be read. */
  wants(iteration: number): boolean {
    return this.history?.wants(iteration) ?? false;
  }

  async add(step: Step): Promise<void> {
    const { fraction, evaluations, loss } = step;
    this.curve.record(evaluations, loss);
    if (this.history) await this.history.record(step);
    // `point` is not enumerable, so that a progress report can be printed or sent to another thread.
    this.options.onProgress?.(Object.defineProperty({ fraction, evaluations, loss }, 'point', { value: step.point }));
  }

  /** Writes the checkpoint as of this step, if the method can go on from it. */
  async save({ evaluations, state }: Step): Promise<void> {
    const { checkpoint, history, curve } = this;
    if (!checkpoint || !history || !state) return;
    await checkpoint.save(async () => ({
      evaluations,
      convergence: curve.points,
      history: history.state,
      state: await state(),
    }));
  }

  get result(): Recorded {
    return { convergence: this.curve.points, ...(this.options.history && { history: this.history?.state.frames }) };
  }
}
