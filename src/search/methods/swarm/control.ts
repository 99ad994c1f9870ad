// What the caller of a swarm decides, wherever the swarm is kept.

import type { Interrupted } from '../../../../kernels/graph/yield.js';
import type { PopulationShape } from '../../../../kernels/routines/swarm/population.js';
import type { UpdatePlace } from '../../../options/choices.js';
import type { SwarmPlan, SwarmState } from './swarm.js';

/** What holds for all the swarms of a run. */
export interface RunControl {
  readonly update?: UpdatePlace;
  /** Stops a swarm after this many iterations without a new leader. */
  readonly stall?: number;
  /** It may cut an iteration short. The state after such an iteration does not go on to an unbroken run's bits. */
  readonly interrupted?: Interrupted;
  /** For each plan, a state to go on from. All are from the same iteration of one run. */
  readonly from?: readonly SwarmState[];
  /** Whether particles will be read when this many iterations are done. A device then does not run past that. */
  readonly readsAfter?: (iterations: number) => boolean;
}

export const shapeOf = (plans: readonly SwarmPlan[]): PopulationShape => ({
  dimensions: plans[0].box.lower.length,
  sizes: plans.map(({ settings }) => settings.swarm),
  guided: plans.some(({ settings }) => settings.topology !== 'global'),
});
