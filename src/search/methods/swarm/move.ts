import {
  AXIS,
  DYNAMICS,
  dynamicsLength,
  type Population,
  SMALLEST_SPEED,
  SWARM,
} from '../../../../kernels/routines/swarm/population.js';
import { Random } from '../../../numerics/sampling/random.js';

/**
 * The definition of how particles start and move. kernels/routines/swarm/move.ts is its twin, and gives the same bits:
 * in float32, every operation here is rounded just where that one rounds.
 */
export type Placement = (population: Population, swarm: number, firstLane: number, count: number) => void;

const round = (single: boolean, x: number): number => (single ? Math.fround(x) : x);

/** A NaN goes to `lower`. */
function clamp(x: number, lower: number, upper: number): number {
  return lower < x ? Math.min(x, upper) : lower;
}

/** Uniform in the box, at rest. */
export const start: Placement = (population, swarm, firstLane, count) => {
  const { position, velocity, best, dynamics, swarms, stride, dimensions } = population;
  const single = position instanceof Float32Array;
  const record = swarm * SWARM.length;
  const axes = swarm * dynamicsLength(dimensions) + DYNAMICS.axes;
  const random = new Random();
  for (let lane = firstLane; lane < firstLane + count; lane++) {
    random.start(swarms, record + SWARM.key, lane - swarms[record + SWARM.firstLane]);
    for (let d = 0, axis = axes, at = lane; d < dimensions; d++, axis += AXIS.length, at += stride) {
      const lower = dynamics[axis + AXIS.lower];
      const upper = dynamics[axis + AXIS.upper];
      const step = round(single, random.uniform() * round(single, upper - lower));
      position[at] = Math.min(upper, round(single, lower + step));
      best[at] = position[at];
      velocity[at] = 0;
    }
    random.store(population.random, lane, stride);
  }
};

/** v = w·v + c1·r1·(own best − x) + c2·r2·(guide − x), then x = x + v, then the wall. */
export const move: Placement = (population, swarm, firstLane, count) => {
  const { position, velocity, best, guide, dynamics, swarms, stride, dimensions } = population;
  const single = position instanceof Float32Array;
  const smallestSpeed = single ? SMALLEST_SPEED.float32 : SMALLEST_SPEED.float64;
  const dynamicsAt = swarm * dynamicsLength(dimensions);
  const inertia = dynamics[dynamicsAt + DYNAMICS.inertia];
  const c1 = dynamics[dynamicsAt + DYNAMICS.c1];
  const c2 = dynamics[dynamicsAt + DYNAMICS.c2];
  const bounce = dynamics[dynamicsAt + DYNAMICS.bounce];
  const clamps = swarms[swarm * SWARM.length + SWARM.clamps] !== 0;
  const damps = swarms[swarm * SWARM.length + SWARM.damps] !== 0;
  const hearsLeader = swarms[swarm * SWARM.length + SWARM.reach] === 0;
  const random = new Random();

  for (let lane = firstLane; lane < firstLane + count; lane++) {
    random.load(population.random, lane, stride);
    for (
      let d = 0, axis = dynamicsAt + DYNAMICS.axes, at = lane;
      d < dimensions;
      d++, axis += AXIS.length, at += stride
    ) {
      const from = position[at];
      const social = hearsLeader ? dynamics[axis + AXIS.leader] : guide[at];
      const ownPull = round(single, round(single, c1 * random.uniform()) * round(single, best[at] - from));
      const socialPull = round(single, round(single, c2 * random.uniform()) * round(single, social - from));
      const unlimited = round(single, round(single, round(single, inertia * velocity[at]) + ownPull) + socialPull);
      const limit = dynamics[axis + AXIS.speedLimit];
      const limited = clamp(unlimited, -limit, limit);
      const speed = Math.abs(limited) < smallestSpeed ? 0 : limited;
      const to = round(single, from + speed);

      const lower = dynamics[axis + AXIS.lower];
      const upper = dynamics[axis + AXIS.upper];
      const factor = damps ? bounce * random.uniform() : bounce;
      const leaving = (to < lower && speed < 0) || (to > upper && speed > 0);
      velocity[at] = leaving ? speed * factor : speed;
      position[at] = clamps ? clamp(to, lower, upper) : to;
    }
    random.store(population.random, lane, stride);
  }
};
