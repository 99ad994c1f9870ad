// Where the CPU kernels find things in their memory.
import { roundUp } from '../graph/arrays.js';
import { at, Code, context, load, type Routine, type Value } from '../language/language.js';

/** A kernel's header has room for this many words. */
export const HEADER_WORDS = 32;

/** Named words in a kernel's header, which tell where everything else is. Strides are in bytes. */
export class Header<Field extends string> {
  constructor(
    private readonly fields: readonly Field[],
    private readonly firstWord = 0,
  ) {}

  /** The first word after these fields. */
  get end(): number {
    return this.firstWord + this.fields.length;
  }

  /** In a routine. */
  read(field: Field): Value {
    return load('int', at(context, this.wordOf(field)));
  }

  /** On the host. */
  write(words: Int32Array, values: Partial<Record<Field, number>>): void {
    for (const field in values) words[this.wordOf(field)] = values[field] as number;
  }

  private wordOf(field: Field): number {
    return this.firstWord + this.fields.indexOf(field);
  }
}

/**
 * The fields of a kernel that scores points. `marks` holds the address in the table at which each of its parts
 * begins, and at which the last one ends. An update keeps its own fields after these.
 */
// biome-ignore format: grouped by who reads them
export const SCORING = new Header([
  'table', 'tableEnd', 'marks', 'tileSize',
  'batchPositions', 'batchLosses', 'batchRanges', 'batchStride', 'batchCount',
]);

/** A routine that the host can call. It works on tiles `first` to `end` − 1, with a scratch area that is its thread's own. */
export function entryPoint(
  name: string,
  write: (code: Code, first: Value, end: Value, scratch: Value) => void,
): Routine {
  return { ...Code.routine(name, ['first', 'end', 'scratch'], write), isEntry: true };
}

/** A tile's points are moved, scored and remembered while they are in the first-level cache. */
export const MAX_TILE = 256;
/** The most lanes that scoring takes at a time. It runs past a count up to a multiple of this. */
export const SCORE_SPAN = 64;
/** Scratch is made of rows. Each has room for a tile and for running past it, and is an odd number of cache lines. */
export const SCRATCH_LANES = MAX_TILE + SCORE_SPAN + 16;

/** The length of a row for so many lanes. It is an odd number of cache lines, so that rows fall in different cache sets. */
export const strideFor = (lanes: number): number => roundUp(lanes, 32) + 16;
