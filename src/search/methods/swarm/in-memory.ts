// Runs swarms whose particles are in the host's memory, with the host's update or its vector twin.
import type { Backend } from '../../../../kernels/devices/backend.js';
import { isYieldDue, yieldNow } from '../../../../kernels/graph/yield.js';
import {
  copyParticles,
  type Population,
  particlesFrom,
  SEGMENT,
  SWARM,
} from '../../../../kernels/routines/swarm/population.js';
import type { StopReason } from '../../stopping.js';
import { type RunControl, shapeOf } from './control.js';
import { createHostStepper } from './host.js';
import { checkRoom } from './room.js';
import { type ParticleStore, Swarm, type SwarmPlan } from './swarm.js';

const firstLaneOf = ({ swarms }: Population, swarm: number): number => swarms[swarm * SWARM.length + SWARM.firstLane];

/** Segments are read in order, so of equal losses the lowest particle leads, however the work was divided. */
function electLeaders({ segments, best, bestLoss, stride }: Population, swarms: readonly Swarm[]): void {
  for (let segment = 0; segment < segments.length; segment += SEGMENT.length) {
    const swarm = swarms[segments[segment + SEGMENT.swarm]];
    const found = segments[segment + SEGMENT.found];
    swarm.evaluations += segments[segment + SEGMENT.scored];
    if (found >= 0 && bestLoss[found] < swarm.loss) swarm.follow(bestLoss[found], best, found, stride);
    segments[segment + SEGMENT.found] = -1;
    segments[segment + SEGMENT.scored] = 0;
  }
}

/** Ends an iteration for every swarm that is running, and tells whether any goes on. */
function advance(population: Population, swarms: readonly Swarm[], stall: number, outside?: StopReason): boolean {
  let running = false;
  for (let index = 0; index < swarms.length; index++) {
    const swarm = swarms[index];
    if (swarm.stopReason) continue;
    // With no finite loss yet, a swarm still needs somewhere to fly to.
    if (++swarm.iterations === 1 && swarm.loss === Infinity) {
      swarm.follow(Infinity, population.best, firstLaneOf(population, index), population.stride);
    }
    if (swarm.settle(stall, outside)) running = true;
  }
  return running;
}

export async function* iterateInMemory(
  backend: Backend,
  plans: readonly SwarmPlan[],
  { update, stall = Infinity, externalStop, from }: RunControl,
): AsyncGenerator<Swarm[], void> {
  const shape = shapeOf(plans);
  const twin = update === 'host' ? undefined : backend.createStepper;
  checkRoom(shape, backend.precision === 'float32' ? 4 : 8, twin !== undefined);
  backend.reset();
  const { population, step } = twin ? twin(shape) : createHostStepper(backend, shape);
  const particlesOf = (swarm: number) => particlesFrom(population, firstLaneOf(population, swarm));
  const store: ParticleStore = { isAhead: () => false, read: async (swarm) => particlesOf(swarm) };
  const swarms = plans.map((plan, index) => new Swarm(population, index, plan, store));
  for (const [index, state] of from?.entries() ?? []) {
    copyParticles(state, particlesOf(index), shape.dimensions, shape.sizes[index]);
    swarms[index].adopt(state);
    swarms[index].settle(stall);
  }

  const interrupted = (): boolean => externalStop?.() !== undefined;
  let running = swarms.some(({ stopReason }) => !stopReason);
  if (!running) yield swarms;
  for (let phase: 'start' | 'move' = from ? 'move' : 'start'; running; phase = 'move') {
    await step(phase, interrupted);
    electLeaders(population, swarms);
    if (isYieldDue()) await yieldNow();
    running = advance(population, swarms, stall, externalStop?.());
    yield swarms;
  }
}
