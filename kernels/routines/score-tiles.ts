// The entry point that scores a batch of points from the host.
import type { Code, Routine, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { FLOAT_TYPES } from '../language/types.js';
import { entryPoint, SCORING, SCRATCH_LANES } from './layout.js';
import type { Schedule } from './schedule.js';
import { callScoring, rangeOfTable, wholeTable } from './score.js';

/** Scoring runs past its count, into points that may be another thread's. So a run's results go through scratch. */
function scoreRun(code: Code, { program, precision }: Schedule, first: Value, end: Value, scratch: Value): void {
  const { scalar, bytes } = FLOAT_TYPES[precision];
  const stride = SCORING.read('batchStride');
  const lossStride = bytes * SCRATCH_LANES;
  callScoring(code, {
    positions: v.numberAt(precision, SCORING.read('batchPositions'), first),
    stride,
    losses: scratch,
    lossStride,
    count: v.sub(end, first),
    ...rangeOfTable(v.load('int', v.at(SCORING.read('batchRanges'), first))),
  });
  code.for('result', 0, program.results.length, 1, (result) => {
    const from = code.let('from', v.add(scratch, v.mul(result, lossStride)));
    const to = code.let('to', v.add(SCORING.read('batchLosses'), v.mul(result, stride)));
    code.for('point', first, end, 1, (point) => {
      const loss = v.load(scalar, v.numberAt(precision, from, v.sub(point, first)));
      code.store(v.numberAt(precision, to, point), loss);
    });
  });
}

/** Neighbours with the same range of rows are scored together, up to a tile of them. */
function scoreRuns(code: Code, schedule: Schedule, first: Value, end: Value, scratch: Value): void {
  const rangeOf = (point: Value): Value => v.load('int', v.at(SCORING.read('batchRanges'), point));
  code.while(v.less(first, end), () => {
    const next = code.let('next', v.add(first, 1));
    const hasRoom = v.and(v.less(next, end), v.less(v.sub(next, first), SCORING.read('tileSize')));
    code.while(v.and(hasRoom, v.equal(rangeOf(next), rangeOf(first))), () => code.increase(next, 1));
    scoreRun(code, schedule, first, next, scratch);
    code.set(first, next);
  });
}

export function scoreTiles(schedule: Schedule): Routine {
  const { program, precision } = schedule;
  return entryPoint('scoreTiles', (code, firstTile, endTile, scratch) => {
    const first = code.let('firstPoint', v.mul(firstTile, SCORING.read('tileSize')));
    const end = code.let('endPoint', v.mul(endTile, SCORING.read('tileSize')));
    code.if(v.less(SCORING.read('batchCount'), end), () => code.set(end, SCORING.read('batchCount')));
    if (program.ranges) {
      scoreRuns(code, schedule, first, end, scratch);
      return;
    }
    callScoring(code, {
      positions: v.numberAt(precision, SCORING.read('batchPositions'), first),
      stride: SCORING.read('batchStride'),
      losses: v.numberAt(precision, SCORING.read('batchLosses'), first),
      lossStride: SCORING.read('batchStride'),
      count: v.sub(end, first),
      ...wholeTable(),
    });
  });
}
