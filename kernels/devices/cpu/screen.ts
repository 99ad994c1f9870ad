// How well each of many candidate columns would serve a least-squares problem, beside the columns that it has.
// Float32 is enough to rank them.

import { type Allocator, type Floats, plainMemory, roundUp } from '../../graph/arrays.js';
import { HEADER_WORDS } from '../../routines/layout.js';
import { BLOCK, PASS, RESULT_ROWS, SCREEN, screenRoutine } from '../../routines/screen.js';
import { Arena } from './arena.js';
import { LazyWasm } from './lazy-wasm.js';
import type { Entry } from './link.js';
import { KernelMemory } from './memory.js';

/** Further directions are left out, which only flatters candidates that repeat them. */
const MOST_DIRECTIONS = 48;
/** Products of smaller numbers would be subnormal, which is slow. */
const SMALLEST_KEPT = 1e-9;
/** If less than this share of a candidate's squares lies outside the basis, that is float32's rounding. */
const LEAST_NEW_SHARE = 2e-6;

const flushed = (value: number): number => (Math.abs(value) > SMALLEST_KEPT ? value : 0);

function largestSize(values: Float64Array, rows: number): number {
  let largest = 0;
  for (let row = 0; row < rows; row++) largest = Math.max(largest, Math.abs(values[row]));
  return largest;
}

/** Where row 0 of item k lies, among items that are stored `width` side by side. Its rows are `width` apart. */
const firstOf = (k: number, width: number, rows: number): number => (k - (k % width)) * rows + (k % width);

const compiled = new LazyWasm(screenRoutine);

/** Close it after use. */
export class Screen {
  private readonly arena: Arena | undefined;
  private readonly entry: Entry | undefined;
  private readonly header: Int32Array;
  private readonly sets: Floats[];
  /** The directions, and after them the squared weights. */
  private readonly directions: Floats;
  private readonly results: Floats;

  /** It holds `sets` sets of `count` candidates, each with a value on `rows` rows. */
  constructor(
    sets: number,
    private readonly count: number,
    private readonly rows: number,
  ) {
    const shared = KernelMemory.forWebAssembly();
    this.entry = shared ? compiled.entryIn(shared) : undefined;
    this.arena = shared && this.entry ? new Arena(shared, 'float32') : undefined;
    const memory: Allocator = this.arena ?? plainMemory('float32');
    const room = roundUp(count, BLOCK);
    this.header = memory.ints(HEADER_WORDS);
    this.sets = Array.from({ length: sets }, () => memory.floats(room * rows));
    this.directions = memory.floats((MOST_DIRECTIONS + 1) * rows);
    this.results = memory.floats(RESULT_ROWS.length * room);
  }

  /** Its scale does not matter. One that is not finite everywhere counts as 0. */
  store(set: number, candidate: number, values: Float64Array): void {
    const { rows } = this;
    const largest = largestSize(values, rows);
    if (!(largest > 0 && largest < Infinity)) return;
    const first = firstOf(candidate, BLOCK, rows);
    for (let row = 0; row < rows; row++) this.sets[set][first + row * BLOCK] = flushed(values[row] / largest);
  }

  /**
   * By how much each candidate, times `weights`, would lower the sum of the squares of `residuals`, as a share of it.
   * `basis` is orthonormal, and the residuals are a unit vector at right angles to it.
   */
  gains(
    set: number,
    weights: Float64Array,
    residuals: Float64Array,
    basis: readonly Float64Array[],
    into: Float64Array,
  ): void {
    const directions = this.loadDirections([residuals, ...basis].slice(0, MOST_DIRECTIONS), weights);
    if (this.entry) this.runCompiled(this.entry, this.sets[set], directions);
    else this.runPlainly(this.sets[set], directions);
    const { results } = this;
    for (let candidate = 0; candidate < this.count; candidate++) {
      const at = firstOf(candidate, BLOCK, RESULT_ROWS.length);
      const squares = results[at + RESULT_ROWS.squares * BLOCK];
      const newSquares = squares - results[at + RESULT_ROWS.explained * BLOCK];
      into[candidate] = newSquares > LEAST_NEW_SHARE * squares ? Math.min(1, results[at] ** 2 / newSquares) : 0;
    }
  }

  close(): void {
    this.arena?.release();
  }

  /** Gives their number, with the empty ones that fill the last pass. */
  private loadDirections(given: readonly Float64Array[], weights: Float64Array): number {
    const { rows, directions } = this;
    const count = roundUp(given.length, PASS);
    const largest = largestSize(weights, rows) || 1;
    directions.fill(0, 0, count * rows);
    for (const [k, direction] of given.entries()) {
      const first = firstOf(k, PASS, rows);
      for (let row = 0; row < rows; row++) {
        directions[first + row * PASS] = flushed((direction[row] * weights[row]) / largest);
      }
    }
    for (let row = 0; row < rows; row++) directions[count * rows + row] = flushed((weights[row] / largest) ** 2);
    return count;
  }

  private runCompiled(entry: Entry, candidates: Floats, directionCount: number): void {
    const { header, rows, directions, results } = this;
    SCREEN.write(header, {
      candidates: candidates.byteOffset,
      rows,
      directions: directions.byteOffset,
      weights: directions.byteOffset + directionCount * rows * directions.BYTES_PER_ELEMENT,
    });
    entry(header.byteOffset, 0, Math.ceil(this.count / BLOCK), results.byteOffset);
  }

  /** The same where WebAssembly cannot be had. */
  private runPlainly(candidates: Floats, directionCount: number): void {
    const { rows, directions, results } = this;
    for (let candidate = 0; candidate < this.count; candidate++) {
      const first = firstOf(candidate, BLOCK, rows);
      const sumOf = (term: (f: number, row: number) => number): number => {
        let sum = 0;
        for (let row = 0; row < rows; row++) sum += term(candidates[first + row * BLOCK], row);
        return sum;
      };
      const along = (k: number): number => sumOf((f, row) => f * directions[firstOf(k, PASS, rows) + row * PASS]);
      let explained = 0;
      for (let k = 1; k < directionCount; k++) explained += along(k) ** 2;
      const at = firstOf(candidate, BLOCK, RESULT_ROWS.length);
      results[at + RESULT_ROWS.along * BLOCK] = along(0);
      results[at + RESULT_ROWS.squares * BLOCK] = sumOf((f, row) => f * f * directions[directionCount * rows + row]);
      results[at + RESULT_ROWS.explained * BLOCK] = explained;
    }
  }
}
