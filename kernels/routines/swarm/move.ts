import type { Code, Value } from '../../language/language.js';
import * as v from '../../language/language.js';
import { type HeaderField, header, insideRow, MAX_TILE, SCRATCH_STRIDE } from '../layout.js';
import { loadStreams, seedStreams, storeStreams } from '../random.js';
import { AXIS, DYNAMICS, SWARM } from './population.js';
import { type Bounds, moveCoordinate, startCoordinate } from './rule.js';
import { floatsAt, intAt, type Segment } from './segment.js';

/**
 * The vector twin of src/search/methods/swarm/move.ts. Each leaves the points to score in `candidates`,
 * followed by a row for the losses and a row that tells which particles are inside the box.
 */
export type Placement = (code: Code, segment: Segment, dimensions: number, candidates: Value) => void;

interface Axis {
  readonly record: Value;
  /** The offset of these lanes and this dimension in a per-particle array. */
  readonly offset: Value;
  readonly candidate: Value;
}

/** Visits each dimension of the vectors at `lanes`. Their code is interleaved, so that one runs while another waits. */
function forEachAxis(
  code: Code,
  { dynamics, firstLane, stride }: Segment,
  [dimensions, lanes, candidates]: [number, readonly Value[], Value],
  visit: (axis: Axis, copy: number) => void,
): void {
  const offset = code.let('offset', v.shl(v.add(firstLane, lanes[0]), 2));
  const candidate = code.let('candidate', v.at(candidates, lanes[0]));
  const end = v.at(dynamics, DYNAMICS.axes + AXIS.length * dimensions);
  code.for('axis', v.at(dynamics, DYNAMICS.axes), end, 4 * AXIS.length, (record) => {
    code.interleave(lanes, (_, copy) => {
      const ahead = v.mul(v.lanes, 4 * copy);
      visit({ record, offset: v.add(offset, ahead), candidate: v.add(candidate, ahead) }, copy);
    });
    code.increase(offset, stride);
    code.increase(candidate, SCRATCH_STRIDE);
  });
}

const arrays = (code: Code, ...fields: HeaderField[]): Value[] => fields.map((field) => code.let(field, header(field)));
const boundsAt = (record: Value): Bounds => ({
  lower: floatsAt(record, AXIS.lower),
  upper: floatsAt(record, AXIS.upper),
});

export const start: Placement = (code, segment, dimensions, candidates) => {
  const [position, velocity, best, random] = arrays(code, 'position', 'velocity', 'best', 'random');
  const firstParticle = code.let('firstParticle', v.sub(segment.firstLane, intAt(segment.swarm, SWARM.firstLane)));
  code.for('lane', 0, segment.count, v.lanes, (lane) => {
    const particles = v.add(v.splat(v.add(firstParticle, lane)), v.laneIndices);
    const streams = seedStreams(code, (word) => intAt(segment.swarm, SWARM.key + word), particles);
    forEachAxis(code, segment, [dimensions, [lane], candidates], ({ record, offset, candidate }) => {
      const x = startCoordinate(code, streams, boundsAt(record));
      code.store(v.add(position, offset), x);
      code.store(v.add(best, offset), x);
      code.store(v.add(velocity, offset), v.literal('floats', 0));
      code.store(candidate, x);
    });
    storeStreams(code, streams, v.at(random, v.add(segment.firstLane, lane)), segment.stride);
    code.store(v.at(insideRow(candidates, dimensions), lane), v.literal('ints', -1));
  });
};

export const move: Placement = (code, segment, dimensions, candidates) => {
  const { swarm, dynamics, stride } = segment;
  const [position, velocity, best, guide, random] = arrays(code, 'position', 'velocity', 'best', 'guide', 'random');
  const [inertia, c1, c2, bounce] = (['inertia', 'c1', 'c2', 'bounce'] as const).map((field) =>
    code.let(field, floatsAt(dynamics, DYNAMICS[field])),
  );
  const [clamps, damps, reach] = (['clamps', 'damps', 'reach'] as const).map((field) =>
    code.let(field, intAt(swarm, SWARM[field])),
  );
  const rule = { inertia, c1, c2, bounce, clamps, damps };

  code.for('lane', 0, segment.count, v.mul(v.lanes, 2), (firstLane) => {
    const lanes = [firstLane, v.add(firstLane, v.lanes)];
    const states = lanes.map((lane) => code.let('streams', v.at(random, v.add(segment.firstLane, lane))));
    const allStreams = states.map((state) => loadStreams(code, state, stride));
    const insides = lanes.map(() => code.let('inside', v.literal('ints', -1)));
    forEachAxis(code, segment, [dimensions, lanes, candidates], ({ record, offset, candidate }, copy) => {
      const own = (array: Value): Value => v.load('floats', v.add(array, offset));
      for (const array of [position, velocity, best]) code.prefetch(v.at(v.add(array, offset), MAX_TILE));
      const social = code.let('social', floatsAt(record, AXIS.leader));
      code.if(reach, () => code.set(social, own(guide)));
      const moved = moveCoordinate(code, allStreams[copy], rule, {
        ...boundsAt(record),
        speedLimit: floatsAt(record, AXIS.speedLimit),
        position: own(position),
        velocity: own(velocity),
        best: own(best),
        guide: social,
      });
      code.store(v.add(velocity, offset), moved.velocity);
      code.store(v.add(position, offset), moved.position);
      code.set(insides[copy], v.and(insides[copy], v.equal(moved.position, moved.onWall)));
      // A lane cannot be skipped. One that is outside computes on the wall, and its result is dropped.
      code.store(candidate, moved.onWall);
    });
    for (const [copy, lane] of lanes.entries()) {
      storeStreams(code, allStreams[copy], states[copy], stride);
      code.store(v.at(insideRow(candidates, dimensions), lane), insides[copy]);
    }
  });
};
