// One iteration on the CPU, a tile at a time: move, score, and keep the bests.

import * as v from '../../language/language.js';
import { Code, type Routine, type Value } from '../../language/language.js';
import {
  ENTRY_PARAMETERS,
  type Entry,
  header,
  insideRow,
  lossRow,
  MAX_TILE,
  SCRATCH_STRIDE,
  scratchRow,
} from '../layout.js';
import { move, type Placement, start } from './move.js';
import { DYNAMICS, SEGMENT, SWARM } from './population.js';
import { floatsAt, forEachPacked, forEachSegment, intAt, type Segment } from './segment.js';

function findLeader(code: Code, { record, dynamics, firstLane, count }: Segment, bestLoss: Value): void {
  const lowest = code.let('lowest', v.load('float', v.at(dynamics, DYNAMICS.leaderLoss)));
  const found = code.let('found', -1);
  code.for('lane', firstLane, v.add(firstLane, count), 1, (lane) => {
    const loss = code.let('loss', v.load('float', v.at(bestLoss, lane)));
    code.set(found, v.select(v.less(loss, lowest), lane, found));
    code.set(lowest, v.select(v.less(loss, lowest), loss, lowest));
  });
  code.store(v.at(record, SEGMENT.found), found);
}

/** Keeps personal bests, counts the particles scored, and looks for a new leader. */
function updateBests(code: Code, segment: Segment, dimensions: number, candidates: Value): void {
  const [best, bestLoss] = [code.let('best', header('best')), code.let('bestLoss', header('bestLoss'))];
  const leaderLoss = code.let('leaderLoss', floatsAt(segment.dynamics, DYNAMICS.leaderLoss));
  // A true mask is −1, so subtracting masks counts them.
  const [scored, leading] = ['scored', 'leading'].map((name) => code.let(name, v.literal('ints', 0)));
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
    code.for('candidate', from, scratchRow(from, dimensions), SCRATCH_STRIDE, (candidate) => {
      const address = code.let('address', v.add(best, offset));
      code.store(address, v.select(improved, v.load('floats', candidate), v.load('floats', address)));
      code.increase(offset, segment.stride);
    });
  });
  code.store(v.at(segment.record, SEGMENT.scored), v.sumLanes(scored));
  code.if(v.sumLanes(leading), () => findLeader(code, segment, bestLoss));
}

/** A particle past its swarm's quota counts as outside the box. */
function keepToQuota(code: Code, { swarm, firstLane, count }: Segment, dimensions: number, candidates: Value): void {
  const before = code.let('before', v.sub(firstLane, intAt(swarm, SWARM.firstLane)));
  const quota = code.let('quota', intAt(swarm, SWARM.quota));
  code.for('lane', v.select(v.less(before, quota), v.sub(quota, before), 0), count, 1, (lane) =>
    code.store(v.at(insideRow(candidates, dimensions), lane), 0),
  );
}

function stepTiles(name: Entry, dimensions: number, place: Placement): Routine {
  return Code.routine(name, ENTRY_PARAMETERS, (code, first, end, scratch) => {
    code.for('tile', first, end, 1, (tile) => {
      const packed = forEachPacked(code, dimensions, [tile, scratch], (...segment) => {
        place(...segment);
        keepToQuota(...segment);
      });
      code.call('scoreCandidates', tile, scratch, packed);
      code.call('updateBestsInTile', tile, scratch);
    });
  });
}

/** The twin of src/search/methods/swarm/neighbourhood.ts. It runs before any particle moves, since it reads other tiles' bests. */
function guideTiles(dimensions: number): Routine {
  return Code.routine('guideTiles', ENTRY_PARAMETERS, (code, first, end) => {
    const [best, guide, bestLoss] = (['best', 'guide', 'bestLoss'] as const).map((f) => code.let(f, header(f)));
    forEachSegment(code, dimensions, [first, end], ({ swarm, firstLane, count, stride }) => {
      const [reach, size, origin] = [SWARM.reach, SWARM.size, SWARM.firstLane].map((f) =>
        code.let('n', intAt(swarm, f)),
      );
      const visitLane = (lane: Value): void => {
        const chosen = code.let('chosen', lane);
        const lowest = code.let('lowest', v.load('float', v.at(bestLoss, lane)));
        for (const distance of [v.sub(size, 1), 1, v.sub(size, reach), reach]) {
          const other = code.let('other', v.add(lane, distance));
          code.set(other, v.select(v.less(other, v.add(origin, size)), other, v.sub(other, size)));
          const loss = code.let('loss', v.load('float', v.at(bestLoss, other)));
          code.set(chosen, v.select(v.less(loss, lowest), other, chosen));
          code.set(lowest, v.select(v.less(loss, lowest), loss, lowest));
        }
        code.for('row', 0, v.mul(stride, dimensions), stride, (row) =>
          code.store(v.at(v.add(guide, row), lane), v.load('int', v.at(v.add(best, row), chosen))),
        );
      };
      code.if(reach, () => code.for('lane', firstLane, v.add(firstLane, count), 1, visitLane));
    });
  });
}

/** The swarm update. It calls `scoreCandidates`. */
export function swarmRoutines(dimensions: number): Routine[] {
  return [
    Code.routine('updateBestsInTile', ['tile', 'scratch'], (code, tile, scratch) => {
      forEachPacked(code, dimensions, [tile, scratch], updateBests);
    }),
    stepTiles('startTiles', dimensions, start),
    stepTiles('moveTiles', dimensions, move),
    guideTiles(dimensions),
  ];
}
