// Swarms as searches for the driver, whether their particles are in the host's memory or on a device.
import type { Backend } from '../../../../kernels/devices/backend.js';
import type { Resident } from '../../../../kernels/devices/gpu/resident.js';
import type { ExternalStop } from '../../driver/clock.js';
import { drive } from '../../driver/drive.js';
import type { Status, StoppingRules } from '../../driver/rules.js';
import type { StopReason } from '../../stopping.js';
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

/** What the driver reads of a swarm. It follows the swarm, so a batch of thousands makes no garbage as it steps. */
export class SwarmStatus implements Status {
  constructor(readonly swarm: Swarm) {}

  get evaluations(): number {
    return this.swarm.evaluations;
  }

  get loss(): number {
    return this.swarm.loss;
  }

  get iterations(): number {
    return this.swarm.iterations;
  }

  get stalledFor(): number {
    return this.swarm.iterations - 1 - this.swarm.lastImprovement;
  }
}

export interface SwarmsControl extends Omit<RunControl, 'externalStop'> {
  readonly externalStop?: ExternalStop;
  /** Sees the swarms as they advance: a single one after each iteration. */
  readonly onStep?: (swarms: readonly Swarm[]) => void | Promise<void>;
  /** One more stopping rule for each swarm. */
  readonly until?: (swarm: Swarm) => StopReason | undefined;
}

/** Runs swarms as one batch under the driver, each within its plan's limits, and gives them when all have stopped. */
export async function runSwarms(
  backend: Backend,
  plans: readonly SwarmPlan[],
  control: SwarmsControl = {},
): Promise<Swarm[]> {
  const { stall, externalStop, onStep, until } = control;
  const iterations = iterateSwarms(backend, plans, control);
  let swarms: Swarm[] = [];
  let statuses: SwarmStatus[] = [];
  const searches = {
    async step(): Promise<SwarmStatus[]> {
      const next = await iterations.next();
      if (next.done) throw new Error('The swarms ended before the driver stopped them.');
      // After a device has failed, the CPU goes on with other objects.
      if (next.value !== swarms) statuses = next.value.map((swarm) => new SwarmStatus(swarm));
      swarms = next.value;
      return statuses;
    },
    stop: (index: number, reason: StopReason): void => void swarms[index].settle(Infinity, reason),
  };
  const rules = plans.map(
    ({ settings, evaluations }): StoppingRules<SwarmStatus> => ({
      evaluations,
      iterations: settings.iterations,
      stall,
      until: until && (({ swarm }) => until(swarm)),
    }),
  );
  try {
    const reasons = await drive(searches, rules, { externalStop, onStep: onStep && (() => onStep(swarms)) });
    for (const [index, reason] of reasons.entries()) swarms[index].stopReason = reason;
    return swarms;
  } finally {
    await iterations.return();
  }
}
