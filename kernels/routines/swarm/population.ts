// The state of one swarm or of thousands, laid out so that the host, the vector code and a GPU can all move it.
import { type Allocator, type Floats, roundUp } from '../../graph/arrays.js';
import type { Interrupted } from '../../graph/yield.js';
import { strideFor } from '../layout.js';

/** The update takes two vectors at a time, and the widest has 16 lanes. */
export const SWARM_ALIGNMENT = 32;

/** The fields of a swarm's record in `Population.swarms`. `key` is four words long. */
export const SWARM = {
  active: 0,
  firstLane: 1,
  size: 2,
  /** 1 when a particle that crosses a wall is put on it. */
  clamps: 3,
  /** 1 when the bounce is scaled by a random number. */
  damps: 4,
  /** Particle i hears i ± 1 and i ± reach. With 0, all hear the leader. */
  reach: 5,
  key: 6,
  /** Only this many particles, the first, are scored in the next step. All of them move. */
  quota: 10,
  /** The range of rows that it is scored on, where the program has ranges. */
  range: 11,
  length: 12,
} as const;

/** The fields of a swarm's record in `Population.dynamics`. An AXIS record for each dimension follows from `axes` on. */
export const DYNAMICS = { inertia: 0, c1: 1, c2: 2, bounce: 3, leaderLoss: 4, axes: 5 } as const;
export const AXIS = { lower: 0, upper: 1, speedLimit: 2, leader: 3, length: 4 } as const;

/**
 * The fields of a record in `Population.segments`: a run of one swarm's particles, and what the last step made of it.
 * `found` is the first lane with the segment's lowest loss. It may be −1 if that does not beat the leader.
 */
export const SEGMENT = { swarm: 0, firstLane: 1, count: 2, found: 3, scored: 4, length: 5 } as const;

/** Velocities below this become 0: subnormal numbers are slow on many processors. */
export const SMALLEST_SPEED = { float32: 2 ** -100, float64: 2 ** -900 } as const;

export interface PopulationShape {
  readonly dimensions: number;
  readonly sizes: readonly number[];
  /** Whether any swarm has a local topology. */
  readonly guided: boolean;
}

/** Each array is rows of `stride` lanes: coordinate d of particle i is `position[d * stride + i]`. */
export interface Particles {
  readonly stride: number;
  readonly position: Floats;
  readonly velocity: Floats;
  readonly best: Floats;
  /** One row. In a population, it is −∞ in the lanes between swarms, so that those never improve. */
  readonly bestLoss: Floats;
  /** Four rows of generator state. */
  readonly random: Int32Array;
  /** One row, and only where there are constraints. Those need the host's update. */
  readonly bestViolation?: Float64Array;
}

const RANDOM_WORDS = 4;

export const PARTICLE_ARRAYS = ['position', 'velocity', 'best', 'bestLoss', 'random'] as const;
export type ParticleArray = (typeof PARTICLE_ARRAYS)[number];

export function rowsOf(array: ParticleArray, dimensions: number): number {
  if (array === 'bestLoss') return 1;
  return array === 'random' ? RANDOM_WORDS : dimensions;
}

/** A SWARM and a DYNAMICS record for each swarm. */
export interface Records {
  readonly dimensions: number;
  readonly swarms: Int32Array;
  readonly dynamics: Floats;
}

/** Where a swarm stands after an iteration. */
export interface Standing {
  readonly iterations: number;
  readonly evaluations: number;
  /** The iteration, counted from 0, that found the leader. */
  readonly lastImprovement: number;
  /** The leader's. */
  readonly loss: number;
  /** The leader's, where there are constraints. */
  readonly violation?: number;
  readonly point: readonly number[];
}

/** The whole state of one swarm or of thousands. */
export interface Population extends PopulationShape, Particles, Records {
  /** The best position in each particle's neighbourhood. Empty unless `guided`. */
  readonly guide: Floats;
  readonly segments: Int32Array;
}

/** Moves and scores the active swarms of a population. */
export interface Stepper {
  readonly population: Population;
  step(phase: 'start' | 'move', interrupted: Interrupted): Promise<void>;
}

/** An array that is not among `arrays` is empty. */
export function allocateParticles(
  dimensions: number,
  stride: number,
  memory: Allocator,
  arrays: readonly ParticleArray[] = PARTICLE_ARRAYS,
): Particles {
  const lengthOf = (array: ParticleArray): number => (arrays.includes(array) ? rowsOf(array, dimensions) * stride : 0);
  return {
    stride,
    position: memory.floats(lengthOf('position')),
    velocity: memory.floats(lengthOf('velocity')),
    best: memory.floats(lengthOf('best')),
    bestLoss: memory.floats(lengthOf('bestLoss')),
    random: memory.ints(lengthOf('random')),
  };
}

/** The same memory, with `lane` as its first particle. */
export function particlesFrom(
  { stride, position, velocity, best, bestLoss, random, bestViolation }: Particles,
  lane: number,
): Particles {
  return {
    stride,
    position: position.subarray(lane),
    velocity: velocity.subarray(lane),
    best: best.subarray(lane),
    bestLoss: bestLoss.subarray(lane),
    random: random.subarray(lane),
    ...(bestViolation && { bestViolation: bestViolation.subarray(lane) }),
  };
}

export function copyParticles(from: Particles, to: Particles, dimensions: number, count: number): void {
  for (const array of PARTICLE_ARRAYS) {
    for (let row = 0; row < rowsOf(array, dimensions); row++) {
      to[array].set(from[array].subarray(row * from.stride, row * from.stride + count), row * to.stride);
    }
  }
  if (from.bestViolation) to.bestViolation?.set(from.bestViolation.subarray(0, count));
}

export const dynamicsLength = (dimensions: number): number => DYNAMICS.axes + AXIS.length * dimensions;

export const lanesOf = (sizes: readonly number[]): number =>
  sizes.reduce((sum, n) => sum + roundUp(n, SWARM_ALIGNMENT), 0);

export function populationBytes({ dimensions, sizes, guided }: PopulationShape, bytesPerFloat: number): number {
  const floats = (guided ? 4 : 3) * dimensions + 1;
  return lanesOf(sizes) * (floats * bytesPerFloat + RANDOM_WORDS * Int32Array.BYTES_PER_ELEMENT);
}

/** `segmentSize` is a multiple of 32. It changes how work is cut, and never a result. */
export function allocatePopulation(shape: PopulationShape, segmentSize: number, memory: Allocator): Population {
  const { dimensions, sizes } = shape;
  const stride = strideFor(lanesOf(sizes));
  const population: Population = {
    ...shape,
    ...allocateParticles(dimensions, stride, memory),
    guide: memory.floats(shape.guided ? dimensions * stride : 0),
    swarms: memory.ints(sizes.length * SWARM.length),
    dynamics: memory.floats(sizes.length * dynamicsLength(dimensions)),
    segments: memory.ints(sizes.reduce((sum, size) => sum + Math.ceil(size / segmentSize), 0) * SEGMENT.length),
  };
  let lane = 0;
  let segment = 0;
  for (const [swarm, size] of sizes.entries()) {
    population.swarms[swarm * SWARM.length + SWARM.firstLane] = lane;
    population.swarms[swarm * SWARM.length + SWARM.size] = size;
    for (let first = 0; first < size; first += segmentSize, segment += SEGMENT.length) {
      population.segments[segment + SEGMENT.swarm] = swarm;
      population.segments[segment + SEGMENT.firstLane] = lane + first;
      population.segments[segment + SEGMENT.count] = Math.min(segmentSize, size - first);
      population.segments[segment + SEGMENT.found] = -1;
      population.segments[segment + SEGMENT.scored] = 0;
    }
    const next = lane + roundUp(size, SWARM_ALIGNMENT);
    population.bestLoss.fill(Infinity, lane, lane + size).fill(-Infinity, lane + size, next);
    lane = next;
  }
  return population;
}

/** Where in `segments` each run of at most `capacity` particles starts, and where the last one ends. */
export function packSegments({ segments }: Population, capacity: number): number[] {
  const starts: number[] = [];
  let room = 0;
  for (let segment = 0; segment < segments.length; segment += SEGMENT.length) {
    const count = segments[segment + SEGMENT.count];
    if (count > room) {
      starts.push(segment);
      room = capacity;
    }
    room -= count;
  }
  return [...starts, segments.length];
}
