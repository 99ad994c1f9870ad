// Scores a tile's candidates in stages. One whose loss so far has passed its own best can change nothing, so it is
// given up, and the others close ranks. The swarm flies exactly as if every loss had been finished.
import { isCompensated } from '../../graph/row-groups.js';
import * as v from '../../language/language.js';
import { Code, type Routine, type Value } from '../../language/language.js';
import { header, insideRow, lossRow, SCRATCH_STRIDE, scratchRow } from '../layout.js';
import type { Schedule } from '../schedule.js';
import { vectorsAtOnce } from '../score.js';
import { forEachPacked } from './segment.js';

/** A compensated sum can step back by a rounding, though its terms are not negative. */
const MARGIN = 1 + 2 ** -16;

const spanOf = (schedule: Schedule): Value => v.mul(v.lanes, vectorsAtOnce(schedule));

/** The rows of the candidates that are still running. `partial` has two. */
function runningRows(scratch: Value, dimensions: number): Record<'points' | 'partial' | 'limit' | 'origin', Value> {
  const row = (index: number): Value => scratchRow(scratch, dimensions + 2 + index);
  return { points: row(0), partial: row(dimensions), limit: row(dimensions + 2), origin: row(dimensions + 3) };
}

/** Notes each candidate's place and the loss that it must beat. Until it finishes, its loss is infinite. */
function enter(code: Code, dimensions: number, tile: Value, scratch: Value): void {
  forEachPacked(code, dimensions, [tile, scratch], (_code, { firstLane, count }, _dimensions, candidates) => {
    const { limit, origin } = runningRows(candidates, dimensions);
    const before = code.let('before', v.shr(v.sub(candidates, scratch), 2));
    code.for('lane', 0, count, v.lanes, (lane) => {
      const best = v.load('floats', v.at(header('bestLoss'), v.add(firstLane, lane)));
      const inside = v.load('ints', v.at(insideRow(candidates, dimensions), lane));
      code.store(v.at(limit, lane), v.select(inside, v.mul(best, MARGIN), -Infinity));
      code.store(v.at(origin, lane), v.add(v.splat(v.add(before, lane)), v.laneIndices));
      code.store(v.at(lossRow(candidates, dimensions), lane), v.literal('floats', Infinity));
    });
  });
}

/** Moves the running candidates to the front, if that leaves a whole span less to score. */
function closeRanks(code: Code, schedule: Schedule, scratch: Value, source: Value, count: Value): void {
  const { points, partial, limit, origin } = runningRows(scratch, schedule.program.box.lower.length);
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
      code.for('row', 0, schedule.program.box.lower.length * SCRATCH_STRIDE, SCRATCH_STRIDE, (row) =>
        pack(v.add(source, row), v.add(points, row)),
      );
      for (const row of [partial, limit, origin]) pack(row, row);
      if (isCompensated(schedule.program)) pack(v.add(partial, SCRATCH_STRIDE), v.add(partial, SCRATCH_STRIDE));
      code.increase(kept, v.countTrue(mask));
    });
    code.set(source, points);
    code.set(count, kept);
  });
}

function scoreInStages(code: Code, schedule: Schedule, tile: Value, scratch: Value, count: Value): void {
  const dimensions = schedule.program.box.lower.length;
  const [losses, tableEnd] = [lossRow(scratch, dimensions), header('tableEnd')];
  const { partial, origin } = runningRows(scratch, dimensions);
  enter(code, dimensions, tile, scratch);
  const source = code.let('source', scratch);
  const stage = code.let('stage', header('stageEnds'));
  const from = code.let('from', 0);
  code.while(v.select(count, v.less(from, tableEnd), 0), () => {
    const to = code.let('to', v.load('int', stage));
    code.call('scoreLanes', source, SCRATCH_STRIDE, partial, count, from, to);
    code.if(v.less(to, tableEnd), () => closeRanks(code, schedule, scratch, source, count));
    code.set(from, to);
    code.increase(stage, 4);
  });
  code.for('lane', 0, count, 1, (lane) =>
    code.store(v.at(losses, v.load('int', v.at(origin, lane))), v.load('int', v.at(partial, lane))),
  );
}

export function scoreCandidates(schedule: Schedule): Routine {
  return Code.routine('scoreCandidates', ['tile', 'scratch', 'count'], (code, tile, scratch, count) => {
    const losses = lossRow(scratch, schedule.program.box.lower.length);
    const scoreWhole = (): void =>
      code.call('scoreLanes', scratch, SCRATCH_STRIDE, losses, count, 0, header('tableEnd'));
    if (schedule.stages.length === 1) return scoreWhole();
    // One span costs the same however few of its lanes are running.
    code.if(v.less(count, v.add(spanOf(schedule), 1)), scoreWhole);
    code.if(v.less(spanOf(schedule), count), () => scoreInStages(code, schedule, tile, scratch, count));
  });
}
