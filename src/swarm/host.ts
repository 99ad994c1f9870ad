import { type Backend, type Batch, isGpu } from '../../kernels/program/backend.js';
import { needsBreath, stopsAfterBreath } from '../../kernels/program/breathe.js';
import * as layout from '../../kernels/program/flock.js';
import {
  AXIS,
  type Flock,
  type FlockShape,
  SEGMENT,
  STEERING,
  type Stepper,
  SWARM,
} from '../../kernels/program/flock.js';
import { move, type Placement, start } from './move.js';
import { chooseGuides } from './neighbourhood.js';

const SEGMENT_SIZE = 256;
const MAX_SLAB = 65_536;
const MIN_OVERLAPPED_SLAB = 4096;

/** The particles of some segments that are inside their box, on their way to the back end and back. */
interface Slab {
  readonly batch: Batch;
  /** For each point in the batch, the lane that it came from. */
  readonly lanes: Int32Array;
  count: number;
  firstSegment: number;
  endSegment: number;
}

function gatherAll(flock: Flock, firstLane: number, count: number, slab: Slab): number {
  const { position, stride, dimensions } = flock;
  const { positions, stride: batchStride } = slab.batch;
  for (let d = 0; d < dimensions; d++) {
    const from = d * stride + firstLane;
    const to = d * batchStride + slab.count;
    for (let i = 0; i < count; i++) positions[to + i] = position[from + i];
  }
  for (let i = 0; i < count; i++) slab.lanes[slab.count + i] = firstLane + i;
  return count;
}

function gatherInside(flock: Flock, swarm: number, firstLane: number, count: number, slab: Slab): number {
  const { position, steering, stride, dimensions } = flock;
  const { positions, stride: batchStride } = slab.batch;
  const axes = swarm * layout.steeringLength(dimensions) + STEERING.axes;
  let next = slab.count;
  for (let lane = firstLane; lane < firstLane + count; lane++) {
    let d = 0;
    for (let axis = axes; d < dimensions; d++, axis += AXIS.length) {
      const x = position[d * stride + lane];
      if (!(x >= steering[axis + AXIS.lower] && x <= steering[axis + AXIS.upper])) break;
      positions[d * batchStride + next] = x;
    }
    if (d === dimensions) slab.lanes[next++] = lane;
  }
  return next - slab.count;
}

function fill(flock: Flock, place: Placement, slab: Slab): void {
  const { segments, swarms } = flock;
  slab.count = 0;
  for (let segment = slab.firstSegment; segment < slab.endSegment; segment += SEGMENT.length) {
    const swarm = segments[segment + SEGMENT.swarm];
    if (!swarms[swarm * SWARM.length + SWARM.active]) continue;
    const firstLane = segments[segment + SEGMENT.firstLane];
    const count = segments[segment + SEGMENT.count];
    place(flock, swarm, firstLane, count);
    segments[segment + SEGMENT.scored] = swarms[swarm * SWARM.length + SWARM.clamps]
      ? gatherAll(flock, firstLane, count, slab)
      : gatherInside(flock, swarm, firstLane, count, slab);
    slab.count += segments[segment + SEGMENT.scored];
  }
}

/** Keeps personal bests, and notes each segment's challenger for the lead. */
function remember(flock: Flock, { batch, lanes, firstSegment, endSegment }: Slab): void {
  const { segments, steering, position, best, bestLoss, stride, dimensions } = flock;
  let point = 0;
  for (let segment = firstSegment; segment < endSegment; segment += SEGMENT.length) {
    let lowest = steering[segments[segment + SEGMENT.swarm] * layout.steeringLength(dimensions) + STEERING.leaderLoss];
    for (const end = point + segments[segment + SEGMENT.scored]; point < end; point++) {
      const lane = lanes[point];
      const loss = batch.losses[point];
      if (!(loss < bestLoss[lane])) continue;
      bestLoss[lane] = loss;
      for (let at = lane; at < dimensions * stride; at += stride) best[at] = position[at];
      if (loss < lowest) {
        lowest = loss;
        segments[segment + SEGMENT.found] = lane;
      }
    }
  }
}

/** Moves the swarm in TypeScript, and has any back end score it. */
export function createHostStepper(backend: Backend, shape: FlockShape): Stepper {
  const Values = backend.precision === 'float32' ? Float32Array : Float64Array;
  const memory = { floats: (n: number) => new Values(n), ints: (n: number) => new Int32Array(n) };
  const flock = layout.allocateFlock(shape, SEGMENT_SIZE, memory);
  const particles = shape.sizes.reduce((sum, size) => sum + size, 0);
  // With four slabs, a GPU scores one while the host moves the next and remembers the last.
  const overlapped = Math.max(MIN_OVERLAPPED_SLAB, 2 ** Math.ceil(Math.log2(particles / 4)));
  const capacity = Math.min(particles, MAX_SLAB, isGpu(backend.info.name) ? overlapped : Infinity);
  const starts = layout.packSegments(flock, capacity);
  const slabs = starts.slice(1, 3).map(
    (): Slab => ({
      batch: backend.createBatch(capacity),
      lanes: new Int32Array(capacity),
      count: 0,
      firstSegment: 0,
      endSegment: 0,
    }),
  );

  return {
    flock,
    async step(phase, interrupted) {
      if (phase === 'move' && shape.guided) for (const swarm of shape.sizes.keys()) chooseGuides(flock, swarm);
      let scoring: Promise<void> | undefined;
      let inFlight: Slab | undefined;
      for (let index = 0; index < starts.length - 1; index++) {
        const slab = slabs[index % 2];
        slab.firstSegment = starts[index];
        slab.endSegment = starts[index + 1];
        fill(flock, phase === 'start' ? start : move, slab);
        await scoring;
        const stopping = index > 0 && needsBreath() && (await stopsAfterBreath(interrupted));
        scoring = backend.score(slab.batch, slab.count, interrupted);
        if (inFlight) remember(flock, inFlight);
        inFlight = slab;
        if (stopping) break;
      }
      await scoring;
      if (inFlight) remember(flock, inFlight);
    },
  };
}
