// Loops over the segments of a population. A segment is a run of one swarm's particles, and a tile is a few segments.
import type { Code, Value } from '../../language/language.js';
import * as v from '../../language/language.js';
import { POPULATION } from './layout.js';
import { dynamicsLength, SEGMENT, SWARM } from './population.js';

/** One segment of a population, as the kernel sees it. */
export interface Segment {
  readonly dimensions: number;
  /** The addresses of its own record and of its swarm's two. */
  readonly record: Value;
  readonly swarm: Value;
  readonly dynamics: Value;
  readonly firstLane: Value;
  readonly count: Value;
  /** Bytes from one dimension's row to the next. */
  readonly stride: Value;
}

/** A segment of the tile in hand. `candidates` is where its points begin in scratch. */
export interface PackedSegment extends Segment {
  readonly candidates: Value;
}

/** The tile that a thread is working on. */
export interface Tile {
  readonly dimensions: number;
  readonly index: Value;
  readonly scratch: Value;
}

export const intAt = (record: Value, field: number): Value => v.load('int', v.at(record, field));
export const floatsAt = (record: Value, field: number): Value => v.splat(v.load('float', v.at(record, field)));

/** The address of one of the population's arrays, in a variable of that name. */
export const arrayOf = (code: Code, name: Parameters<typeof POPULATION.read>[0]): Value =>
  code.let(name, POPULATION.read(name));

/** Writes `visit` for each segment of an active swarm in tiles `first` to `end` − 1. */
export function forEachSegment(
  code: Code,
  dimensions: number,
  first: Value,
  end: Value,
  visit: (segment: Segment) => void,
): void {
  const startOf = (tile: Value): Value =>
    v.at(POPULATION.read('segments'), v.load('int', v.at(POPULATION.read('tiles'), tile)));
  code.for('segment', startOf(first), code.let('lastSegment', startOf(end)), 4 * SEGMENT.length, (record) => {
    const index = code.let('index', intAt(record, SEGMENT.swarm));
    const swarm = code.let('swarm', v.at(POPULATION.read('swarms'), v.mul(index, SWARM.length)));
    code.if(intAt(swarm, SWARM.active), () =>
      visit({
        dimensions,
        record,
        swarm,
        dynamics: code.let('dynamics', v.at(POPULATION.read('dynamics'), v.mul(index, dynamicsLength(dimensions)))),
        firstLane: code.let('firstLane', intAt(record, SEGMENT.firstLane)),
        count: code.let('count', intAt(record, SEGMENT.count)),
        stride: code.let('stride', POPULATION.read('stride')),
      }),
    );
  });
}

/**
 * Visits a tile's segments, whose particles lie end to end in scratch, so that no lane is scored for padding.
 * Gives the number of those particles.
 */
export function forEachPacked(code: Code, tile: Tile, visit: (segment: PackedSegment) => void): Value {
  const packed = code.let('packed', 0);
  forEachSegment(code, tile.dimensions, tile.index, v.add(tile.index, 1), (segment) => {
    visit({ ...segment, candidates: code.let('candidates', v.at(tile.scratch, packed)) });
    code.increase(packed, segment.count);
  });
  return packed;
}
