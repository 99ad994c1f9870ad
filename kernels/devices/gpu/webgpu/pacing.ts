// Cuts long work into submissions by its measured speed, so that none comes near a driver's watchdog.

import { type Interrupted, stopsAfterYield } from '../../../graph/yield.js';
import { SUBMISSION_SECONDS } from '../sizing.js';
import type { Commands, Dispatch, Stretch } from './commands.js';

/** Passes that belong in one submission, and the points that they score. */
export interface Stage {
  readonly dispatches: readonly Dispatch[];
  readonly points: number;
}

/** The host looks at the device, and for an interruption, after this many submissions. */
const SUBMISSIONS_BETWEEN_WAITS = 20;

export class Pacer {
  secondsPerPoint: number | undefined;

  /** One dispatch of `capacity` points is known to be short. */
  constructor(
    private readonly commands: Commands,
    private readonly capacity: number,
  ) {}

  /** Runs the stages and reads the stretches. After an interruption, `ending` takes the place of the stages that are left. */
  async run(
    stages: Iterable<Stage>,
    stretches: readonly Stretch[],
    interrupted?: Interrupted,
    ending: readonly Dispatch[] = [],
  ): Promise<{ words: Uint32Array; isWhole: boolean }> {
    const { commands } = this;
    const room = Math.max(this.capacity, SUBMISSION_SECONDS / (this.secondsPerPoint ?? Infinity));
    const started = performance.now();
    let submissions: Dispatch[][] = [[]];
    let points = 0;
    let inLast = 0;
    let isWhole = true;
    const submit = (): void => {
      for (const dispatches of submissions) commands.submit(dispatches);
    };
    for (const stage of stages) {
      if (inLast + stage.points > room) {
        if (submissions.length === SUBMISSIONS_BETWEEN_WAITS) {
          commands.checked(submit);
          await commands.settle();
          submissions = [];
          isWhole = !(await stopsAfterYield(interrupted));
        }
        submissions.push(isWhole ? [] : [...ending]);
        if (!isWhole) break;
        inLast = 0;
      }
      for (const dispatch of stage.dispatches) submissions[submissions.length - 1].push(dispatch);
      inLast += stage.points;
      points += stage.points;
    }
    const words = await commands.read(stretches, submit);
    this.secondsPerPoint = (performance.now() - started) / 1000 / points;
    return { words, isWhole };
  }
}
