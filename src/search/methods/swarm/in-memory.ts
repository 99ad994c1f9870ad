// Steps swarms whose particles are in the host's memory, with the host's update or its vector twin.
import type { Backend } from '../../../../kernels/devices/backend.js';
import { createVectorStepper, movesSwarms } from '../../../../kernels/devices/cpu/swarms.js';
import { FLOAT_TYPES } from '../../../../kernels/language/types.js';
import {
  copyParticles,
  type Particles,
  type Population,
  particlesFrom,
  SEGMENT,
  SWARM,
} from '../../../../kernels/routines/swarm/population.js';
import { isBelow } from '../../scores.js';
import { type RunControl, shapeOf } from './control.js';
import { createHostStepper } from './host.js';
import { checkRoom } from './room.js';
import { type ParticleStore, Swarm, type SwarmPlan } from './swarm.js';

const firstLaneOf = ({ swarms }: Population, swarm: number): number => swarms[swarm * SWARM.length + SWARM.firstLane];

function follow(swarm: Swarm, { best, bestLoss, bestViolation, stride }: Population, lane: number): void {
  swarm.follow(bestLoss[lane], bestViolation?.[lane] ?? 0, best, lane, stride);
}

/** Segments are read in order, so of equal losses the lowest particle leads, however the work was divided. */
function electLeaders(population: Population, swarms: readonly Swarm[]): void {
  const { segments, bestLoss, bestViolation } = population;
  for (let segment = 0; segment < segments.length; segment += SEGMENT.length) {
    const swarm = swarms[segments[segment + SEGMENT.swarm]];
    const found = segments[segment + SEGMENT.found];
    swarm.evaluations += segments[segment + SEGMENT.scored];
    if (found >= 0 && isBelow(bestLoss[found], bestViolation?.[found] ?? 0, swarm.loss, swarm.violation)) {
      follow(swarm, population, found);
    }
    segments[segment + SEGMENT.found] = -1;
    segments[segment + SEGMENT.scored] = 0;
  }
}

/** Ends an iteration for every swarm that is running. */
function advance(population: Population, swarms: readonly Swarm[], stall: number | undefined): void {
  for (let index = 0; index < swarms.length; index++) {
    const swarm = swarms[index];
    if (!swarm.isRunning) continue;
    swarm.iterations++;
    // With nothing scored yet, a swarm still needs somewhere to fly to.
    if (swarm.iterations === 1 && swarm.violation === Infinity)
      follow(swarm, population, firstLaneOf(population, index));
    swarm.settle(stall);
  }
}

export async function* iterateInMemory(
  backend: Backend,
  plans: readonly SwarmPlan[],
  { update, stall, interrupted = () => false, from }: RunControl,
): AsyncGenerator<Swarm[], void> {
  const shape = shapeOf(plans);
  const kernel = update !== 'host' && movesSwarms(backend.cpu) ? backend.cpu : undefined;
  checkRoom(shape, FLOAT_TYPES[backend.precision].bytes, kernel !== undefined);
  backend.reset();
  const { population, step } = kernel ? createVectorStepper(kernel, shape) : createHostStepper(backend, shape);
  const particlesOf = (swarm: number): Particles => particlesFrom(population, firstLaneOf(population, swarm));
  const store: ParticleStore = { isAhead: () => false, read: async (swarm) => particlesOf(swarm) };
  const swarms = plans.map((plan, index) => new Swarm(population, index, plan, store));
  for (const [index, state] of from?.entries() ?? []) {
    copyParticles(state, particlesOf(index), shape.dimensions, shape.sizes[index]);
    swarms[index].adopt(state);
    swarms[index].settle(stall);
  }

  const isRunning = (): boolean => swarms.some((swarm) => swarm.isRunning);
  if (!isRunning()) yield swarms;
  for (let phase: 'start' | 'move' = from ? 'move' : 'start'; isRunning(); phase = 'move') {
    await step(phase, interrupted);
    electLeaders(population, swarms);
    advance(population, swarms, stall);
    yield swarms;
  }
}
