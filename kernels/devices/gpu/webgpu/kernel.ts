// What a WebGPU back end lends to work that stays on the device, such as whole swarms and Sobol samples. That work
// puts its own passes before and after the scoring, and the back end knows nothing of them.
import type { Program } from '../../../graph/program.js';
import type { Commands } from './commands.js';
import type { Scoring } from './scoring.js';

export interface GpuKernel {
  readonly commands: Commands;
  /** Lowered, with one result. */
  readonly program: Program;
  /** How many of so many points one dispatch may score. */
  capacityFor(count: number): Promise<number>;
  createScoring(capacity: number): Scoring;
}
