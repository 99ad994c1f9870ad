// The vector twin of src/search/methods/swarm/move.ts: how the particles of a segment start, and how they move.
import type { Code, Value } from '../../language/language.js';
import * as v from '../../language/language.js';
import { MAX_TILE } from '../layout.js';
import { loadStreams, seedStreams, storeStreams } from '../random.js';
import { insideRow, SCRATCH_STRIDE } from './layout.js';
import { AXIS, DYNAMICS, SWARM } from './population.js';
import { type Bounds, moveCoordinate, type Rule, startCoordinate } from './rule.js';
import { arrayOf, floatsAt, intAt, type PackedSegment } from './segment.js';

/** It leaves the points to score in the segment's candidates, and says which of them are inside the box. */
export type Placement = (code: Code, segment: PackedSegment) => void;

const ALL_TRUE = v.literal('ints', -1);

interface Axis {
  readonly record: Value;
  /** The offset of these lanes and this dimension in a per-particle array. */
  readonly offset: Value;
  readonly candidate: Value;
}

/** Visits each dimension of the vectors at `lanes`. Their code is interleaved, so that one runs while another waits. */
function forEachAxis(
  code: Code,
  { dimensions, dynamics, firstLane, stride, candidates }: PackedSegment,
  lanes: readonly Value[],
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

const boundsAt = (record: Value): Bounds => ({
  lower: floatsAt(record, AXIS.lower),
  upper: floatsAt(record, AXIS.upper),
});

export const start: Placement = (code, segment) => {
  const { swarm, firstLane, count, stride, dimensions, candidates } = segment;
  const position = arrayOf(code, 'position');
  const velocity = arrayOf(code, 'velocity');
  const best = arrayOf(code, 'best');
  const random = arrayOf(code, 'random');
  const firstParticle = code.let('firstParticle', v.sub(firstLane, intAt(swarm, SWARM.firstLane)));
  code.for('lane', 0, count, v.lanes, (lane) => {
    const particles = v.add(v.splat(v.add(firstParticle, lane)), v.laneIndices);
    const streams = seedStreams(code, (word) => intAt(swarm, SWARM.key + word), particles);
    forEachAxis(code, segment, [lane], ({ record, offset, candidate }) => {
      const x = startCoordinate(code, streams, boundsAt(record));
      code.store(v.add(position, offset), x);
      code.store(v.add(best, offset), x);
      code.store(v.add(velocity, offset), v.literal('floats', 0));
      code.store(candidate, x);
    });
    storeStreams(code, streams, v.at(random, v.add(firstLane, lane)), stride);
    code.store(v.at(insideRow(candidates, dimensions), lane), ALL_TRUE);
  });
};

function ruleOf(code: Code, { swarm, dynamics }: PackedSegment): Rule {
  return {
    inertia: code.let('inertia', floatsAt(dynamics, DYNAMICS.inertia)),
    c1: code.let('c1', floatsAt(dynamics, DYNAMICS.c1)),
    c2: code.let('c2', floatsAt(dynamics, DYNAMICS.c2)),
    bounce: code.let('bounce', floatsAt(dynamics, DYNAMICS.bounce)),
    clamps: code.let('clamps', intAt(swarm, SWARM.clamps)),
    damps: code.let('damps', intAt(swarm, SWARM.damps)),
  };
}

export const move: Placement = (code, segment) => {
  const { swarm, count, stride, dimensions, candidates } = segment;
  const position = arrayOf(code, 'position');
  const velocity = arrayOf(code, 'velocity');
  const best = arrayOf(code, 'best');
  const guide = arrayOf(code, 'guide');
  const random = arrayOf(code, 'random');
  const rule = ruleOf(code, segment);
  const reach = code.let('reach', intAt(swarm, SWARM.reach));

  code.for('lane', 0, count, v.mul(v.lanes, 2), (firstLane) => {
    const lanes = [firstLane, v.add(firstLane, v.lanes)];
    const states = lanes.map((lane) => code.let('streams', v.at(random, v.add(segment.firstLane, lane))));
    const allStreams = states.map((state) => loadStreams(code, state, stride));
    const insides = lanes.map(() => code.let('inside', ALL_TRUE));
    forEachAxis(code, segment, lanes, ({ record, offset, candidate }, copy) => {
      const read = (array: Value): Value => v.load('floats', v.add(array, offset));
      for (const array of [position, velocity, best]) code.prefetch(v.at(v.add(array, offset), MAX_TILE));
      const social = code.let('social', floatsAt(record, AXIS.leader));
      code.if(reach, () => code.set(social, read(guide)));
      const moved = moveCoordinate(code, allStreams[copy], rule, {
        ...boundsAt(record),
        speedLimit: floatsAt(record, AXIS.speedLimit),
        position: read(position),
        velocity: read(velocity),
        best: read(best),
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
