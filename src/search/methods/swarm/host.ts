// The swarm's update in TypeScript, with any back end to score it. The particles go to the back end in slices.

import { type Backend, type Batch, isGpu } from '../../../../kernels/devices/backend.js';
import { plainMemory } from '../../../../kernels/graph/arrays.js';
import { isYieldDue, stopsAfterYield } from '../../../../kernels/graph/yield.js';
import * as layout from '../../../../kernels/routines/swarm/population.js';
import {
  AXIS,
  DYNAMICS,
  type Population,
  type PopulationShape,
  SEGMENT,
  type Stepper,
  SWARM,
} from '../../../../kernels/routines/swarm/population.js';
import { isBelow } from '../../scores.js';
import { move, type Placement, start } from './move.js';
import { chooseGuides } from './neighbourhood.js';
import { bestBeats, keptViolation } from './violations.js';

const SEGMENT_SIZE = 256;
/** A larger slice leaves the cache before it is scored. */
const MAX_SLICE = 65_536;
/** With this many slices, a GPU scores one while the host moves the next and remembers the last. */
const OVERLAPPED_SLICES = 4;
/** A smaller slice does not repay its trip to a GPU. */
const MIN_OVERLAPPED_SLICE = 4096;

/** The particles of some segments that are inside their box, on their way to the back end and back. */
interface Slice {
  readonly batch: Batch;
  /** For each point in the batch, the lane that it came from. */
  readonly lanes: Int32Array;
  count: number;
  firstSegment: number;
  endSegment: number;
}

function gatherAll(population: Population, firstLane: number, count: number, slice: Slice): number {
  const { position, stride, dimensions } = population;
  const { positions, stride: batchStride } = slice.batch;
  for (let d = 0; d < dimensions; d++) {
    const from = d * stride + firstLane;
    const to = d * batchStride + slice.count;
    for (let i = 0; i < count; i++) positions[to + i] = position[from + i];
  }
  for (let i = 0; i < count; i++) slice.lanes[slice.count + i] = firstLane + i;
  return count;
}

function gatherInside(population: Population, swarm: number, firstLane: number, count: number, slice: Slice): number {
  const { position, dynamics, stride, dimensions } = population;
  const { positions, stride: batchStride } = slice.batch;
  const axes = swarm * layout.dynamicsLength(dimensions) + DYNAMICS.axes;
  let next = slice.count;
  for (let lane = firstLane; lane < firstLane + count; lane++) {
    let d = 0;
    for (let axis = axes; d < dimensions; d++, axis += AXIS.length) {
      const x = position[d * stride + lane];
      if (!(x >= dynamics[axis + AXIS.lower] && x <= dynamics[axis + AXIS.upper])) break;
      positions[d * batchStride + next] = x;
    }
    if (d === dimensions) slice.lanes[next++] = lane;
  }
  return next - slice.count;
}

function fill(population: Population, place: Placement, slice: Slice): void {
  const { segments, swarms } = population;
  slice.count = 0;
  for (let segment = slice.firstSegment; segment < slice.endSegment; segment += SEGMENT.length) {
    const swarm = segments[segment + SEGMENT.swarm];
    if (!swarms[swarm * SWARM.length + SWARM.active]) continue;
    const firstLane = segments[segment + SEGMENT.firstLane];
    const count = segments[segment + SEGMENT.count];
    place(population, swarm, firstLane, count);
    const record = swarm * SWARM.length;
    const endOfQuota = swarms[record + SWARM.firstLane] + swarms[record + SWARM.quota];
    const allowed = Math.max(0, Math.min(count, endOfQuota - firstLane));
    const scored = swarms[record + SWARM.clamps]
      ? gatherAll(population, firstLane, allowed, slice)
      : gatherInside(population, swarm, firstLane, allowed, slice);
    slice.batch.ranges?.fill(swarms[record + SWARM.range], slice.count, slice.count + scored);
    segments[segment + SEGMENT.scored] = scored;
    slice.count += scored;
  }
}

/** Keeps personal bests, and notes each segment's challenger for the lead. */
function updateBests(population: Population, { batch, lanes, firstSegment, endSegment }: Slice): void {
  const { segments, position, best, bestLoss, bestViolation, stride, dimensions } = population;
  let point = 0;
  for (let segment = firstSegment; segment < endSegment; segment += SEGMENT.length) {
    let challenger = -1;
    for (const end = point + segments[segment + SEGMENT.scored]; point < end; point++) {
      const lane = lanes[point];
      const loss = batch.losses[point];
      const violation = batch.violations ? keptViolation(batch.violations[point], position) : 0;
      if (!isBelow(loss, violation, bestLoss[lane], bestViolation ? bestViolation[lane] : 0)) continue;
      bestLoss[lane] = loss;
      if (bestViolation) bestViolation[lane] = violation;
      for (let at = lane; at < dimensions * stride; at += stride) best[at] = position[at];
      if (challenger < 0 || bestBeats(population, lane, challenger)) challenger = lane;
    }
    segments[segment + SEGMENT.found] = challenger;
  }
}

/** Moves the swarm in TypeScript, and has any back end score it. */
export function createHostStepper(backend: Backend, shape: PopulationShape): Stepper {
  const particlesOnly = layout.allocatePopulation(shape, SEGMENT_SIZE, plainMemory(backend.precision));
  const particles = shape.sizes.reduce((sum, size) => sum + size, 0);
  const overlapped = Math.max(MIN_OVERLAPPED_SLICE, 2 ** Math.ceil(Math.log2(particles / OVERLAPPED_SLICES)));
  const capacity = Math.min(particles, MAX_SLICE, isGpu(backend.info.name) ? overlapped : Infinity);
  const starts = layout.packSegments(particlesOnly, capacity);
  const slices = starts.slice(1, 3).map(
    (): Slice => ({
      batch: backend.createBatch(capacity),
      lanes: new Int32Array(capacity),
      count: 0,
      firstSegment: 0,
      endSegment: 0,
    }),
  );
  const population: Population = slices[0].batch.violations
    ? { ...particlesOnly, bestViolation: new Float64Array(particlesOnly.stride).fill(Infinity) }
    : particlesOnly;

  return {
    population,
    async step(phase, interrupted) {
      if (phase === 'move' && shape.guided) for (const swarm of shape.sizes.keys()) chooseGuides(population, swarm);
      let scoring: Promise<void> | undefined;
      let inFlight: Slice | undefined;
      for (let index = 0; index < starts.length - 1; index++) {
        const slice = slices[index % 2];
        slice.firstSegment = starts[index];
        slice.endSegment = starts[index + 1];
        fill(population, phase === 'start' ? start : move, slice);
        await scoring;
        const stopping = index > 0 && isYieldDue() && (await stopsAfterYield(interrupted));
        scoring = backend.score(slice.batch, slice.count, interrupted);
        if (inFlight) updateBests(population, inFlight);
        inFlight = slice;
        if (stopping) break;
      }
      await scoring;
      if (inFlight) updateBests(population, inFlight);
    },
  };
}
