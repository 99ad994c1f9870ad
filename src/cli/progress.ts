import { createRequire } from 'node:module';
import type { SingleBar } from 'cli-progress';
import { duration } from '../views/kit/numbers.js';
import type { OutputFlags } from './output.js';
import { current } from './terminal.js';

/** Short work shows no bar, and does not load one. */
const SHOW_AFTER_MS = 400;
const REDRAW_MS = 100;

export interface Watch {
  /** Aborts on Ctrl-C, SIGTERM and SIGHUP. */
  readonly signal: AbortSignal;
  /** `detail` is only asked for when the bar is drawn. */
  progress(fraction: number, detail?: () => string): void;
}

function createBar(): SingleBar {
  const { SingleBar, Presets }: typeof import('cli-progress') = createRequire(import.meta.url)('cli-progress');
  const format = '{bar} {percentage} %  {status}';
  const bar = new SingleBar(
    { format, barsize: 24, clearOnComplete: true, stream: process.stderr },
    Presets.shades_classic,
  );
  bar.start(1, 0, { status: '' });
  return bar;
}

/** Runs long work with a progress bar on a terminal, and turns a signal into an abort. */
export async function watched<Result>(flags: OutputFlags, work: (watch: Watch) => Promise<Result>): Promise<Result> {
  const started = performance.now();
  let bar: SingleBar | undefined;
  let nextDraw = started + SHOW_AFTER_MS;
  let first: { time: number; fraction: number } | undefined;

  const progress: Watch['progress'] = (fraction, detail) => {
    if (flags.quiet || !process.stderr.isTTY) return;
    const time = performance.now();
    first ??= { time, fraction };
    if (time < nextDraw) return;
    nextDraw = time + REDRAW_MS;
    const secondsLeft = ((time - first.time) * (1 - fraction)) / (fraction - first.fraction) / 1000;
    const left = secondsLeft > 0 && secondsLeft < Infinity ? `${duration(Math.ceil(secondsLeft))} left` : '';
    bar ??= createBar();
    bar.update(Math.min(fraction, 0.999), { status: [detail?.(), left].filter(Boolean).join(', ') });
  };

  // A second Ctrl-C exits at once, and must not leave the terminal as the bar had it.
  const clearBar = (): void => bar?.stop();
  process.once('exit', clearBar);
  try {
    return await work({ signal: current.interruption(), progress });
  } finally {
    process.off('exit', clearBar);
    clearBar();
  }
}

/** The options by which a study shows its progress and is interrupted. */
export const reportingTo = ({
  signal,
  progress,
}: Watch): { signal: AbortSignal; onProgress(at: { fraction: number }): void } => ({
  signal,
  onProgress: ({ fraction }) => progress(fraction),
});
