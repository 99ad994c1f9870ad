import type { Backend } from '../../kernels/devices/backend.js';
import type { Precision } from '../../kernels/graph/arrays.js';
import type { Constraint } from '../model/constraints.js';
import type { Parameter } from '../model/parameters.js';
import type { Regression } from '../model/regression.js';
import type { MachineOptions } from '../options/table/search.js';
import type { Axis } from './axes.js';
import type { Constraints } from './constraints/constraints.js';
import type { Job } from './job.js';

/** A back end that scores an objective, and what its coordinates stand for. Close the back end after use. */
export interface Scorer {
  readonly backend: Backend;
  readonly axes: readonly Axis[];
}

/** What a method minimises. */
export interface Objective {
  readonly free: readonly Parameter[];
  /** The same with finite ranges, where some are open and it has a way to close them. */
  boxed?(): readonly Parameter[];
  /** On the parameters' own ranges and scales, in the precision that the user, the method and the objective need. */
  open(machine: MachineOptions, job: Job, warn: (text: string) => void): Promise<Scorer>;
  /** From the back end's loss to the user's. It keeps their order. */
  reported(loss: number): number;
  /** The user's loss in float64, where it is cheap to compute again. */
  exact?(point: readonly number[]): number;
  /** A doubt about a result that was found in this precision. */
  doubt?(point: readonly number[], precision: Precision): string | undefined;
  readonly regression?: Regression;
  /** The driver applies them. A method then finds each point's violation beside its loss. */
  readonly constraints?: readonly Constraint[];
  /** Set by the driver on an objective to which it has applied constraints. */
  readonly constrained?: { readonly constraints: Constraints };
  /** Set where a point takes seconds or more, as a solver does. `jobs` never changes a result. */
  readonly costly?: { readonly jobs: number };
  /** Text that differs wherever the losses could. A checkpoint of another objective is refused by it. */
  identity?(): string;
}
