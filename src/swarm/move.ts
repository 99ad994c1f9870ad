import { AXIS, type Flock, SMALLEST_SPEED, STEERING, SWARM, steeringLength } from '../../kernels/program/flock.js';
import { Random } from './random.js';

/**
 * The definition of how particles start and move. kernels/vector/move.ts is its twin, and gives the same bits:
 * in float32, every operation here is rounded just where that one rounds.
 */
export type Placement = (flock: Flock, swarm: number, firstLane: number, count: number) => void;

const round = (single: boolean, x: number): number => (single ? Math.fround(x) : x);

/** A NaN goes to `lower`. */
function clamp(x: number, lower: number, upper: number): number {
  return lower < x ? Math.min(x, upper) : lower;
}

/** Uniform in the box, at rest. */
export const start: Placement = (flock, swarm, firstLane, count) => {
  const { position, velocity, best, steering, swarms, stride, dimensions } = flock;
  const single = position instanceof Float32Array;
  const record = swarm * SWARM.length;
  const axes = swarm * steeringLength(dimensions) + STEERING.axes;
  const random = new Random();
  for (let lane = firstLane; lane < firstLane + count; lane++) {
    random.start(swarms, record + SWARM.key, lane - swarms[record + SWARM.firstLane]);
    for (let d = 0, axis = axes, at = lane; d < dimensions; d++, axis += AXIS.length, at += stride) {
      const lower = steering[axis + AXIS.lower];
      const upper = steering[axis + AXIS.upper];
      const step = round(single, random.uniform() * round(single, upper - lower));
      position[at] = Math.min(upper, round(single, lower + step));
      best[at] = position[at];
      velocity[at] = 0;
    }
    random.store(flock.random, lane, stride);
  }
};

/** v = w·v + c1·r1·(own best − x) + c2·r2·(guide − x), then x = x + v, then the wall. */
export const move: Placement = (flock, swarm, firstLane, count) => {
  const { position, velocity, best, guide, steering, swarms, stride, dimensions } = flock;
  const single = position instanceof Float32Array;
  const smallestSpeed = single ? SMALLEST_SPEED.float32 : SMALLEST_SPEED.float64;
  const steers = swarm * steeringLength(dimensions);
  const inertia = steering[steers + STEERING.inertia];
  const c1 = steering[steers + STEERING.c1];
  const c2 = steering[steers + STEERING.c2];
  const bounce = steering[steers + STEERING.bounce];
  const clamps = swarms[swarm * SWARM.length + SWARM.clamps] !== 0;
  const damps = swarms[swarm * SWARM.length + SWARM.damps] !== 0;
  const hearsLeader = swarms[swarm * SWARM.length + SWARM.reach] === 0;
  const random = new Random();

  for (let lane = firstLane; lane < firstLane + count; lane++) {
    random.load(flock.random, lane, stride);
    for (let d = 0, axis = steers + STEERING.axes, at = lane; d < dimensions; d++, axis += AXIS.length, at += stride) {
      const from = position[at];
      const social = hearsLeader ? steering[axis + AXIS.leader] : guide[at];
      const ownPull = round(single, round(single, c1 * random.uniform()) * round(single, best[at] - from));
      const socialPull = round(single, round(single, c2 * random.uniform()) * round(single, social - from));
      const unlimited = round(single, round(single, round(single, inertia * velocity[at]) + ownPull) + socialPull);
      const limit = steering[axis + AXIS.speedLimit];
      const limited = clamp(unlimited, -limit, limit);
      const speed = Math.abs(limited) < smallestSpeed ? 0 : limited;
      const to = round(single, from + speed);

      const lower = steering[axis + AXIS.lower];
      const upper = steering[axis + AXIS.upper];
      const factor = damps ? bounce * random.uniform() : bounce;
      const leaving = (to < lower && speed < 0) || (to > upper && speed > 0);
      velocity[at] = leaving ? speed * factor : speed;
      position[at] = clamps ? clamp(to, lower, upper) : to;
    }
    random.store(flock.random, lane, stride);
  }
};
