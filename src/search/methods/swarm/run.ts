// Swarms as searches for the driver, whether their particles are in the host's memory or on a device.
import type { Backend } from '../../../../kernels/devices/backend.js';
import type { GpuKernel } from '../../../../kernels/devices/gpu/webgpu/kernel.js';
import type { ExternalStop } from '../../driver/clock.js';
import { drive } from '../../driver/drive.js';
import { updateOn } from '../../update-place.js';
import type { RunControl } from './control.js';
import { iterateInMemory } from './in-memory.js';
import { rulesOf, type Swarm, type SwarmPlan, type SwarmState } from './swarm.js';

export type { RunControl };

/**
 * Runs any number of independent swarms as one batch, and yields them as they advance: a single one after each
 * iteration. Each ends as it would have alone. They read the back end's memory, so take what is needed from them
 * before the back end's next job.
 */
export function iterateSwarms(
  backend: Backend,
  plans: readonly SwarmPlan[],
  control: RunControl = {},
): AsyncGenerator<Swarm[], void> {
  const { gpu } = backend;
  return gpu && updateOn(backend, control.update) === 'device'
    ? untilLost(backend, gpu, plans, control)
    : iterateInMemory(backend, plans, control);
}

/** If the device fails and a CPU stands by, that goes on from the last snapshot, or else from the start. */
async function* untilLost(
  backend: Backend,
  gpu: GpuKernel,
  plans: readonly SwarmPlan[],
  control: RunControl,
): AsyncGenerator<Swarm[], void> {
  const { iterateOnDevice } = await import('./on-device.js');
  let { from } = control;
  const keep = (snapshot: SwarmState[]): void => {
    from = snapshot;
  };
  try {
    yield* iterateOnDevice(gpu, plans, control, backend.failOver && keep);
  } catch (error) {
    if (!backend.failOver) throw error;
    await backend.failOver(error);
    yield* iterateInMemory(backend, plans, { ...control, from });
  }
}

export interface SwarmsControl extends Omit<RunControl, 'interrupted'> {
  readonly externalStop?: ExternalStop;
  /** Sees the swarms as they advance: a single one after each iteration. */
  readonly onStep?: (swarms: readonly Swarm[]) => void | Promise<void>;
}

/** The swarms after their next iteration. */
export async function nextOf(iterations: AsyncGenerator<Swarm[], void>): Promise<Swarm[]> {
  const next = await iterations.next();
  if (next.done) throw new Error('The swarms ended before the driver stopped them.');
  return next.value;
}

/** Runs swarms as one batch under the driver, each within its plan's limits, and gives them when all have stopped. */
export async function runSwarms(
  backend: Backend,
  plans: readonly SwarmPlan[],
  control: SwarmsControl = {},
): Promise<Swarm[]> {
  const { stall, externalStop, onStep } = control;
  const iterations = iterateSwarms(backend, plans, { ...control, interrupted: () => externalStop?.() !== undefined });
  let swarms: Swarm[] = [];
  const searches = {
    async step(): Promise<Swarm[]> {
      swarms = await nextOf(iterations);
      return swarms;
    },
    stop: (index: number): void => swarms[index].halt(),
  };
  try {
    const rules = plans.map((plan) => rulesOf(plan, stall));
    const reasons = await drive(searches, rules, { externalStop, onStep });
    for (const [index, reason] of reasons.entries()) swarms[index].stopReason = reason;
    return swarms;
  } finally {
    await iterations.return();
  }
}
