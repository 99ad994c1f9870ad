import type { Code, Value } from '../../language/language.js';
import * as v from '../../language/language.js';
import { header } from '../layout.js';
import { dynamicsLength, SEGMENT, SWARM } from './population.js';

/** One segment of a population, as the kernel sees it. */
export interface Segment {
  /** The addresses of its own record and of its swarm's two. */
  readonly record: Value;
  readonly swarm: Value;
  readonly dynamics: Value;
  readonly firstLane: Value;
  readonly count: Value;
  /** Bytes from one dimension's row to the next. */
  readonly stride: Value;
}

export const intAt = (record: Value, field: number): Value => v.load('int', v.at(record, field));
export const floatsAt = (record: Value, field: number): Value => v.splat(v.load('float', v.at(record, field)));

/** Writes `visit` for each segment of an active swarm in tiles `first` to `end` − 1. */
export function forEachSegment(
  code: Code,
  dimensions: number,
  [first, end]: readonly [Value, Value],
  visit: (segment: Segment) => void,
): void {
  const startOf = (tile: Value): Value => v.at(header('segments'), v.load('int', v.at(header('tiles'), tile)));
  code.for('segment', startOf(first), code.let('lastSegment', startOf(end)), 4 * SEGMENT.length, (record) => {
    const index = code.let('index', intAt(record, SEGMENT.swarm));
    const swarm = code.let('swarm', v.at(header('swarms'), v.mul(index, SWARM.length)));
    code.if(intAt(swarm, SWARM.active), () =>
      visit({
        record,
        swarm,
        dynamics: code.let('dynamics', v.at(header('dynamics'), v.mul(index, dynamicsLength(dimensions)))),
        firstLane: code.let('firstLane', intAt(record, SEGMENT.firstLane)),
        count: code.let('count', intAt(record, SEGMENT.count)),
        stride: code.let('stride', header('stride')),
      }),
    );
  });
}

/** Visits a tile's segments, whose particles lie end to end in scratch, so that no lane is scored for padding. */
export function forEachPacked(
  code: Code,
  dimensions: number,
  [tile, scratch]: [Value, Value],
  visit: (code: Code, segment: Segment, dimensions: number, candidates: Value) => void,
): Value {
  const packed = code.let('packed', 0);
  forEachSegment(code, dimensions, [tile, v.add(tile, 1)], (segment) => {
    visit(code, segment, dimensions, code.let('candidates', v.at(scratch, packed)));
    code.increase(packed, segment.count);
  });
  return packed;
}
