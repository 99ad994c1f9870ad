import type { Writable } from 'node:stream';

/** What one run of the command line sees of its process. */
export interface Terminal {
  readonly args: readonly string[];
  readonly stdout: Writable;
  readonly stderr: Writable;
  /** Aborts when the user interrupts the run. */
  interruption(): AbortSignal;
}

interface Run extends Terminal {
  readonly saidWarnings: Set<string>;
  onStandardOutput?: string;
  status?: number;
}

export let current: Run;

export function begin(terminal: Terminal): void {
  current = { ...terminal, saidWarnings: new Set() };
}
