// The time that a piece of work has taken, and what stops it from outside: its time limit, or a signal.

export type ExternalReason = 'interrupted' | 'time-limit';

/** Says why the work must stop now, if it must. */
export type ExternalStop = () => ExternalReason | undefined;

export interface ClockOptions {
  readonly signal?: AbortSignal;
  /** In seconds. */
  readonly timeLimit?: number | null;
}

export interface Clock {
  /** Since the clock was started. */
  readonly seconds: () => number;
  readonly externalStop: ExternalStop;
  /** The same question without the reason, as back ends and `heeding` ask it. */
  readonly interrupted: () => boolean;
}

/** Start it before anything is read, so that the limit and the reported time cover the whole of the work. */
export function startClock({ signal, timeLimit }: ClockOptions, startedAt = performance.now()): Clock {
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const externalStop: ExternalStop = () => {
    if (signal?.aborted) return 'interrupted';
    if (typeof timeLimit === 'number' && seconds() > timeLimit) return 'time-limit';
    return undefined;
  };
  return { seconds, externalStop, interrupted: () => externalStop() !== undefined };
}

export const isExternal = (reason: string | undefined): reason is ExternalReason =>
  reason === 'interrupted' || reason === 'time-limit';

/** A timer takes no longer delay. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** A signal that also aborts after so many seconds, for work that heeds only a signal. */
export function withDeadline(signal: AbortSignal | undefined, seconds: number | undefined): AbortSignal | undefined {
  if (seconds === undefined) return signal;
  const controller = new AbortController();
  // The timer holds the controller. `AbortSignal.timeout` can be collected inside `AbortSignal.any` before it fires.
  const timer = setTimeout(() => controller.abort(), Math.min(1000 * seconds, LONGEST_DELAY_MS));
  timer.unref?.();
  if (signal?.aborted) controller.abort(signal.reason);
  signal?.addEventListener('abort', () => controller.abort(signal.reason), { once: true });
  return controller.signal;
}
