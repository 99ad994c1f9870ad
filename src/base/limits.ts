import { MAX_THREADS } from '../../kernels/devices/cpu/work-queue.js';

/** Input past these is refused before any work. The limits on files are beside their readers. */
export const LIMITS = {
  /** The characters of one statement, and of all together. */
  statementLength: 4000,
  formulaLength: 40_000,
  formulaDepth: 64,
  /** In one sum or product, and in a formula with all of those written out. */
  seriesTerms: 2000,
  formulaNodes: 100_000,
  /** The points at which an integral's function is taken. */
  quadraturePoints: 1024,
  parameters: 1000,
  /** The size of a whole-number parameter. Float32 rounds correctly up to 2²². */
  wholeNumber: 4e6,
  iterations: 1e9,
  particles: 1e12,
  combinations: 1e7,
  runs: 1e8,
  /** Of a queued sweep: the runs in one job, and the jobs that wait or run at a time. */
  chunkRuns: 8192,
  queuedJobs: 10_000,
  lines: 5_000_000,
  threads: MAX_THREADS,
} as const;
