import type { Backend } from '../../kernels/devices/backend.js';
import type { Precision } from '../../kernels/graph/arrays.js';
import type { Box } from '../../kernels/graph/program.js';
import type { Update } from '../../kernels/routines/update.js';
import type { UpdatePlace } from '../options/choices.js';

/** What a search asks of a back end. */
export interface Job {
  readonly evaluations: number;
  readonly batchSize: number;
  /** The method's own arithmetic, for a CPU to compile with the scoring. */
  readonly update?: Update;
  /** Seconds for each point in a short sample of the job. Only a job that has one can be given to a GPU unasked. */
  readonly trial?: (backend: Backend, box: Box, batchSize: number, update?: UpdatePlace) => Promise<number>;
  /** Whether the method takes float64 where the user has not chosen, and that is cheap. */
  readonly prefersFloat64?: boolean;
  /**
   * Whether it is the plain swarm, whose seeds give the same bits in every release. Where float32 cannot resolve a
   * table, those are the interpreter's.
   */
  readonly keepsBits?: boolean;
}

export interface Work extends Job {
  readonly precision: Precision;
}
