// Long computations give the event loop a turn now and then, and ask whether they should stop.

/** Asked now and then during long work. After it says yes, the rest of that work may be left undone. */
export type Interrupted = () => boolean;

const YIELD_INTERVAL_MS = 40;
let lastYield = 0;

export const isYieldDue = (): boolean => performance.now() - lastYield > YIELD_INTERVAL_MS;

/** A timer would wait a millisecond or more. Browsers lack setImmediate, and a message serves as well there. */
function onNextTurn(resume: () => void): void {
  if (globalThis.setImmediate) return void globalThis.setImmediate(resume);
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', () => {
    port1.close();
    resume();
  });
  port1.start();
  port2.postMessage(0);
}

/** Lets the event loop turn, so that signals, timers and sockets are served during long computations. */
export async function yieldNow(): Promise<void> {
  await new Promise<void>(onNextTurn);
  lastYield = performance.now();
}

export async function stopsAfterYield(interrupted?: Interrupted): Promise<boolean> {
  await yieldNow();
  return interrupted?.() ?? false;
}

/** A place in long work at which it may be interrupted. It then throws. */
export async function yieldOrAbort(signal?: AbortSignal): Promise<void> {
  if (isYieldDue()) await yieldNow();
  signal?.throwIfAborted();
}
