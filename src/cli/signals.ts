// Ctrl-C, a scheduler's SIGTERM and a closed terminal's SIGHUP all end the work early, and keep what it has.
import { constants } from 'node:os';

/** Ctrl-Break is Windows's alone. */
const SIGNALS = (['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const).filter((name) => name in constants.signals);
/** npm passes a signal on, so one key press can arrive twice. */
const SAME_SIGNAL_MS = 200;

let interruption: AbortController | undefined;

/** Aborts on the first signal, with its name as the reason's cause, and sets the exit status. A second one ends the process. */
export function interruptionSignal(): AbortSignal {
  if (interruption) return interruption.signal;
  const controller = new AbortController();
  let first: number | undefined;
  for (const name of SIGNALS) {
    process.on(name, () => {
      const status = 128 + constants.signals[name];
      if (first === undefined) {
        first = performance.now();
        process.exitCode = status;
        controller.abort(new DOMException('Interrupted.', { name: 'AbortError', cause: name }));
      } else if (name !== 'SIGHUP' && performance.now() - first > SAME_SIGNAL_MS) process.exit(status);
    });
  }
  interruption = controller;
  return controller.signal;
}
