import type { Backend } from '../../../../kernels/devices/backend.js';
import type { Resident } from '../../../../kernels/devices/gpu/resident.js';
import type { RunControl } from './control.js';
import { iterateInMemory } from './in-memory.js';
import type { Swarm, SwarmPlan, SwarmState } from './swarm.js';
import { updateOn } from './update.js';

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
  const { resident } = backend;
  return resident && updateOn(backend, control.update) === 'device'
    ? untilLost(backend, resident, plans, control)
    : iterateInMemory(backend, plans, control);
}

/** If the device fails and a CPU stands by, that goes on from the last snapshot, or else from the start. */
async function* untilLost(
  backend: Backend,
  resident: Resident,
  plans: readonly SwarmPlan[],
  control: RunControl,
): AsyncGenerator<Swarm[], void> {
  const { iterateOnDevice } = await import('./on-device.js');
  let { from } = control;
  const keep = (snapshot: SwarmState[]): void => {
    from = snapshot;
  };
  try {
    yield* iterateOnDevice(resident, plans, control, backend.failOver && keep);
  } catch (error) {
    if (!backend.failOver) throw error;
    await backend.failOver(error);
    yield* iterateInMemory(backend, plans, { ...control, from });
  }
}

/** The swarms of `iterateSwarms`, when all have ended. */
export async function runSwarms(
  backend: Backend,
  plans: readonly SwarmPlan[],
  control: RunControl = {},
): Promise<Swarm[]> {
  let last: Swarm[] = [];
  for await (last of iterateSwarms(backend, plans, control));
  return last;
}
