import type { Interrupted } from './backend.js';

const BREATH_INTERVAL_MS = 40;
let lastBreath = 0;

export const needsBreath = (): boolean => performance.now() - lastBreath > BREATH_INTERVAL_MS;

/** Lets the event loop turn, so that signals, timers and sockets are served during long computations. */
export async function breathe(): Promise<void> {
  await new Promise((resolve) => setImmediate(resolve));
  lastBreath = performance.now();
}

export async function stopsAfterBreath(interrupted?: Interrupted): Promise<boolean> {
  await breathe();
  return interrupted?.() ?? false;
}

/** A place in long work at which it may be interrupted. It then throws. */
export async function checkpoint(signal?: AbortSignal): Promise<void> {
  if (needsBreath()) await breathe();
  signal?.throwIfAborted();
}
