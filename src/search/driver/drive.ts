// The driver: the one loop that runs searches. A search only steps and reports its status. The driver holds each
// search's stopping rules, heeds the time limit and the signal, and alone says why a search stopped.
import { shouldStop } from '../../../kernels/graph/heed.js';
import { isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import type { StopReason } from '../stopping.js';
import type { ExternalStop } from './clock.js';
import { reasonToStop, type Status, type StoppingRules } from './rules.js';

/** Independent searches that advance together, such as the swarms of one batch. */
export interface Searches<Reported extends Status, Reason extends string = never> {
  /** Advances every search that has not been stopped, and gives the status of each. */
  step(): Promise<readonly Reported[]>;
  /** Leaves a search out of all later steps. */
  stop?(index: number, reason: StopReason | Reason): void;
}

export interface DriveControl<Seen> {
  readonly externalStop?: ExternalStop;
  /** Sees every step before the rules do. The next step waits for it. */
  readonly onStep?: (seen: Seen) => void | Promise<void>;
}

/** Steps the searches until each has stopped by its own rules, and gives the reasons. Each takes at least one step. */
export async function drive<Reported extends Status, Reason extends string = never>(
  searches: Searches<Reported, Reason>,
  rules: readonly StoppingRules<Reported, Reason>[],
  { externalStop, onStep }: DriveControl<readonly Reported[]> = {},
): Promise<(StopReason | Reason)[]> {
  const reasons = new Array<StopReason | Reason>(rules.length);
  let running = rules.length;
  while (running > 0) {
    const statuses = await searches.step();
    if (onStep) await onStep(statuses);
    if (isYieldDue()) await yieldNow();
    const external = externalStop?.();
    for (let index = 0; index < rules.length; index++) {
      if (reasons[index] !== undefined) continue;
      const reason = reasonToStop(statuses[index], rules[index], external);
      if (reason === undefined) continue;
      reasons[index] = reason;
      running--;
      searches.stop?.(index, reason);
    }
  }
  return reasons;
}

/** `drive` for a single search. */
export async function driveOne<Reported extends Status, Reason extends string = never>(
  step: () => Reported | Promise<Reported>,
  rules: StoppingRules<Reported, Reason>,
  { externalStop, onStep }: DriveControl<Reported> = {},
): Promise<StopReason | Reason> {
  const [reason] = await drive<Reported, Reason>({ step: async () => [await step()] }, [rules], {
    externalStop,
    onStep: onStep && (([status]) => onStep(status)),
  });
  return reason;
}

/**
 * `driveOne` for a short search whose caller cannot wait. It stops with the `heeding` that it runs in, and is then
 * `interrupted`: whether by a signal or by the time limit is known only to that caller.
 */
export function driveNow<Reported extends Status, Reason extends string = never>(
  step: () => Reported,
  rules: StoppingRules<Reported, Reason>,
): StopReason | Reason {
  for (;;) {
    const status = step();
    const reason = reasonToStop(status, rules, shouldStop() ? 'interrupted' : undefined);
    if (reason !== undefined) return reason;
  }
}
