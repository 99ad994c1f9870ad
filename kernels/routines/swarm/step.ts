// One iteration on the CPU, a tile at a time: move, score, and keep the bests.

import * as v from '../../language/language.js';
import { Code, type Routine, type Value } from '../../language/language.js';
import { entryPoint, MAX_TILE } from '../layout.js';
import { insideRow, lossRow, SCRATCH_STRIDE } from './layout.js';
import { move, type Placement, start } from './move.js';
import { DYNAMICS, SEGMENT, SWARM } from './population.js';
import {
  arrayOf,
  floatsAt,
  forEachPacked,
  forEachSegment,
  intAt,
  type PackedSegment,
  type Segment,
} from './segment.js';

/** A lane with the lowest best loss so far, and that loss. */
interface Lowest {
  readonly lane: Value;
  readonly loss: Value;
}

/** Of equal losses, the one that was considered first stays. */
function consider(code: Code, lowest: Lowest, bestLoss: Value, lane: Value): void {
  const loss = code.let('loss', v.load('float', v.at(bestLoss, lane)));
  code.set(lowest.lane, v.select(v.less(loss, lowest.loss), lane, lowest.lane));
  code.set(lowest.loss, v.select(v.less(loss, lowest.loss), loss, lowest.loss));
}

function findLeader(code: Code, { record, dynamics, firstLane, count }: Segment, bestLoss: Value): void {
  const lowest = {
    lane: code.let('found', -1),
    loss: code.let('lowest', v.load('float', v.at(dynamics, DYNAMICS.leaderLoss))),
  };
  code.for('lane', firstLane, v.add(firstLane, count), 1, (lane) => consider(code, lowest, bestLoss, lane));
  code.store(v.at(record, SEGMENT.found), lowest.lane);
}

/** Keeps personal bests, counts the particles scored, and looks for a new leader. */
function updateBests(code: Code, segment: PackedSegment): void {
  const { dimensions, candidates } = segment;
  const best = arrayOf(code, 'best');
  const bestLoss = arrayOf(code, 'bestLoss');
  const leaderLoss = code.let('leaderLoss', floatsAt(segment.dynamics, DYNAMICS.leaderLoss));
  // A true mask is −1, so subtracting masks counts them.
  const scored = code.let('scored', v.literal('ints', 0));
  const leading = code.let('leading', v.literal('ints', 0));
  code.for('lane', 0, segment.count, v.lanes, (lane) => {
    const offset = code.let('offset', v.shl(v.add(segment.firstLane, lane), 2));
    const inside = code.let('inside', v.load('ints', v.at(insideRow(candidates, dimensions), lane)));
    const loss = code.let('loss', v.load('floats', v.at(lossRow(candidates, dimensions), lane)));
    code.prefetch(v.at(v.add(bestLoss, offset), MAX_TILE));
    const previous = code.let('previous', v.load('floats', v.add(bestLoss, offset)));
    const improved = code.let('improved', v.and(inside, v.less(loss, previous)));
    code.set(scored, v.sub(scored, v.and(inside, v.less(-Infinity, previous))));
    code.set(leading, v.sub(leading, v.and(improved, v.less(loss, leaderLoss))));
    code.store(v.add(bestLoss, offset), v.select(improved, loss, previous));
    const from = v.at(candidates, lane);
    code.for('candidate', from, v.add(from, dimensions * SCRATCH_STRIDE), SCRATCH_STRIDE, (candidate) => {
      const address = code.let('address', v.add(best, offset));
      code.store(address, v.select(improved, v.load('floats', candidate), v.load('floats', address)));
      code.increase(offset, segment.stride);
    });
  });
  code.store(v.at(segment.record, SEGMENT.scored), v.sumLanes(scored));
  code.if(v.sumLanes(leading), () => findLeader(code, segment, bestLoss));
}

/** A particle past its swarm's quota counts as outside the box. */
function keepToQuota(code: Code, { swarm, firstLane, count, dimensions, candidates }: PackedSegment): void {
  const before = code.let('before', v.sub(firstLane, intAt(swarm, SWARM.firstLane)));
  const quota = code.let('quota', intAt(swarm, SWARM.quota));
  code.for('lane', v.select(v.less(before, quota), v.sub(quota, before), 0), count, 1, (lane) =>
    code.store(v.at(insideRow(candidates, dimensions), lane), 0),
  );
}

function stepTiles(name: string, dimensions: number, place: Placement): Routine {
  return entryPoint(name, (code, first, end, scratch) => {
    code.for('tile', first, end, 1, (index) => {
      const packed = forEachPacked(code, { dimensions, index, scratch }, (segment) => {
        place(code, segment);
        keepToQuota(code, segment);
      });
      code.call('scoreCandidates', index, scratch, packed);
      code.call('updateBestsInTile', index, scratch);
    });
  });
}

/** Gives each particle of a segment the best position that it or a neighbour has found. */
function chooseGuides(code: Code, { swarm, firstLane, count, stride, dimensions }: Segment): void {
  const best = arrayOf(code, 'best');
  const guide = arrayOf(code, 'guide');
  const bestLoss = arrayOf(code, 'bestLoss');
  const reach = code.let('reach', intAt(swarm, SWARM.reach));
  const size = code.let('size', intAt(swarm, SWARM.size));
  const swarmEnd = code.let('swarmEnd', v.add(intAt(swarm, SWARM.firstLane), size));
  const chooseFor = (lane: Value): void => {
    const lowest = { lane: code.let('chosen', lane), loss: code.let('lowest', v.load('float', v.at(bestLoss, lane))) };
    for (const distance of [v.sub(size, 1), 1, v.sub(size, reach), reach]) {
      const neighbour = code.let('neighbour', v.add(lane, distance));
      code.set(neighbour, v.select(v.less(neighbour, swarmEnd), neighbour, v.sub(neighbour, size)));
      consider(code, lowest, bestLoss, neighbour);
    }
    code.for('row', 0, v.mul(stride, dimensions), stride, (row) =>
      code.store(v.at(v.add(guide, row), lane), v.load('int', v.at(v.add(best, row), lowest.lane))),
    );
  };
  code.if(reach, () => code.for('lane', firstLane, v.add(firstLane, count), 1, chooseFor));
}

/** They call `scoreCandidates`. `guideTiles` reads other tiles' bests, so it must end before any particle moves. */
export function swarmRoutines(dimensions: number): Routine[] {
  return [
    Code.routine('updateBestsInTile', ['tile', 'scratch'], (code, index, scratch) => {
      forEachPacked(code, { dimensions, index, scratch }, (segment) => updateBests(code, segment));
    }),
    stepTiles('startTiles', dimensions, start),
    stepTiles('moveTiles', dimensions, move),
    entryPoint('guideTiles', (code, first, end) =>
      forEachSegment(code, dimensions, first, end, (segment) => chooseGuides(code, segment)),
    ),
  ];
}
