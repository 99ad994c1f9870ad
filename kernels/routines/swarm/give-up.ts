// Scores a tile's candidates in stages. One whose loss so far has passed its own best can change nothing, so it is
// given up, and the others close ranks. The swarm flies exactly as if every loss had been finished.
import * as v from '../../language/language.js';
import { Code, type Routine, type Value } from '../../language/language.js';
import { SCORING } from '../layout.js';
import type { Schedule } from '../schedule.js';
import { callScoring, markOf, rangeOfTable, spanOf, wholeTable } from '../score.js';
import { insideRow, lossRow, POPULATION, runningRows, SCRATCH_STRIDE } from './layout.js';
import { SWARM } from './population.js';
import { forEachPacked, intAt, type Tile } from './segment.js';

/** A compensated sum can step back by a rounding, though its terms are not negative. */
const MARGIN = 1 + 2 ** -16;

const IN_SCRATCH = { stride: SCRATCH_STRIDE, lossStride: SCRATCH_STRIDE };

/** Notes each candidate's place and the loss that it must beat. Until it finishes, its loss is infinite. */
function enter(code: Code, tile: Tile): void {
  forEachPacked(code, tile, ({ dimensions, firstLane, count, candidates }) => {
    const { limit, origin } = runningRows(candidates, dimensions);
    const before = code.let('before', v.shr(v.sub(candidates, tile.scratch), 2));
    code.for('lane', 0, count, v.lanes, (lane) => {
      const best = v.load('floats', v.at(POPULATION.read('bestLoss'), v.add(firstLane, lane)));
      const inside = v.load('ints', v.at(insideRow(candidates, dimensions), lane));
      code.store(v.at(limit, lane), v.select(inside, v.mul(best, MARGIN), -Infinity));
      code.store(v.at(origin, lane), v.add(v.splat(v.add(before, lane)), v.laneIndices));
      code.store(v.at(lossRow(candidates, dimensions), lane), v.literal('floats', Infinity));
    });
  });
}

/** Moves the running candidates to the front, if that leaves a whole span less to score. It sets `source` and `count`. */
function closeRanks(code: Code, schedule: Schedule, { scratch, dimensions }: Tile, source: Value, count: Value): void {
  const { points, partial, limit, origin } = runningRows(scratch, dimensions);
  const isRunning = (lane: Value): Value =>
    v.less(v.load('floats', v.at(partial, lane)), v.load('floats', v.at(limit, lane)));
  code.store(v.at(limit, count), v.literal('floats', -Infinity));
  const running = code.let('running', 0);
  code.for('lane', 0, count, v.lanes, (lane) => code.increase(running, v.countTrue(isRunning(lane))));
  const lastSpan = v.and(v.sub(count, 1), v.sub(0, spanOf(schedule)));
  code.if(v.less(running, v.add(lastSpan, 1)), () => {
    const kept = code.let('kept', 0);
    code.for('lane', 0, count, v.lanes, (lane) => {
      const mask = code.let('mask', isRunning(lane));
      const order = code.let('order', v.trueLanesFirst(mask));
      const pack = (from: Value, to: Value): void =>
        code.store(v.at(to, kept), v.permute(v.load('floats', v.at(from, lane)), order));
      code.for('row', 0, dimensions * SCRATCH_STRIDE, SCRATCH_STRIDE, (row) =>
        pack(v.add(source, row), v.add(points, row)),
      );
      for (const row of [partial, limit, origin]) pack(row, row);
      if (schedule.isCompensated) pack(v.add(partial, SCRATCH_STRIDE), v.add(partial, SCRATCH_STRIDE));
      code.increase(kept, v.countTrue(mask));
    });
    code.set(source, points);
    code.set(count, kept);
  });
}

function scoreInStages(code: Code, schedule: Schedule, tile: Tile, count: Value): void {
  const { scratch, dimensions } = tile;
  const { partial, origin } = runningRows(scratch, dimensions);
  enter(code, tile);
  const source = code.let('source', scratch);
  const stage = code.let('stage', 0);
  code.while(v.select(count, v.less(stage, schedule.stages), 0), () => {
    const to = code.let('to', markOf(v.add(stage, 1)));
    callScoring(code, { ...IN_SCRATCH, positions: source, losses: partial, count, from: markOf(stage), to });
    code.if(v.less(to, SCORING.read('tableEnd')), () => closeRanks(code, schedule, tile, source, count));
    code.increase(stage, 1);
  });
  code.for('lane', 0, count, 1, (lane) => {
    const place = v.load('int', v.at(origin, lane));
    code.store(v.at(lossRow(scratch, dimensions), place), v.load('int', v.at(partial, lane)));
  });
}

/** Scoring runs past a segment's end, so the segments go in order, and each overwrites what the last one spilled. */
function scoreOnRanges(code: Code, tile: Tile): void {
  forEachPacked(code, tile, ({ dimensions, swarm, count, candidates }) =>
    callScoring(code, {
      ...IN_SCRATCH,
      ...rangeOfTable(intAt(swarm, SWARM.range)),
      positions: candidates,
      losses: lossRow(candidates, dimensions),
      count,
    }),
  );
}

export function scoreCandidates(schedule: Schedule): Routine {
  const dimensions = schedule.program.box.lower.length;
  return Code.routine('scoreCandidates', ['tile', 'scratch', 'count'], (code, index, scratch, count) => {
    const tile = { dimensions, index, scratch };
    const losses = lossRow(scratch, dimensions);
    const scoreWhole = (): void =>
      callScoring(code, { ...IN_SCRATCH, ...wholeTable(), positions: scratch, losses, count });
    if (schedule.program.ranges) return scoreOnRanges(code, tile);
    if (schedule.stages === 1) return scoreWhole();
    // One span costs the same however few of its lanes are running.
    code.if(v.less(count, v.add(spanOf(schedule), 1)), scoreWhole);
    code.if(v.less(spanOf(schedule), count), () => scoreInStages(code, schedule, tile, count));
  });
}
