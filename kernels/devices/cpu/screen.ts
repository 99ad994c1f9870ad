// How well each of many candidate columns would serve a least-squares problem, beside the columns that it has.

import { emitWasm } from '../../emit/wasm/emit.js';
import { roundUp } from '../../graph/arrays.js';
import type { Routine, Value } from '../../language/language.js';
import * as v from '../../language/language.js';
import { Code } from '../../language/language.js';

/** Candidates in a block, and directions in a pass over it. */
const [BLOCK, PASS] = [8, 4];
const MOST_DIRECTIONS = 48;

/**
 * For each candidate f it writes f·d₀, Σ f² w and the sum of (f·d)² over the other directions. The directions lie in
 * passes, each a row after another, and the squared weights w follow them.
 */
function screenRoutine(): Routine {
  return Code.routine('screen', ['candidates', 'end', 'rows', 'directions', 'weights', 'results'], (code, ...args) => {
    const [candidates, end, rows, directions, weights, results] = args;
    const zeros = (name: string, count: number): Value[] =>
      Array.from({ length: count }, () => code.let(name, v.literal('floats', 0)));
    const blockBytes = code.let('blockBytes', v.mul(rows, 4 * BLOCK));
    const overRows = (
      block: Value,
      factors: Value,
      width: number,
      visit: (halves: Value[], factor: (k: number) => Value) => void,
    ): void =>
      code.for('row', block, code.let('stop', v.add(block, blockBytes)), 4 * BLOCK, (row) => {
        const halves = [0, 4].map((lane) => code.let('f', v.load('floats', v.at(row, lane))));
        visit(halves, (k) => code.let('factor', v.splat(v.load('float', v.at(factors, k)))));
        code.increase(factors, 4 * width);
      });
    code.for('block', candidates, end, blockBytes, (block) => {
      const [norms, explained] = [zeros('norm', 2), zeros('explained', 2)];
      overRows(block, code.let('weight', weights), 1, (halves, factor) => {
        const weight = factor(0);
        for (const [h, f] of halves.entries()) code.increase(norms[h], v.mul(v.mul(f, f), weight));
      });
      const cursor = code.let('cursor', directions);
      code.while(v.less(cursor, weights), () => {
        const isFirst = code.let('isFirst', v.less(cursor, v.add(directions, 1)));
        const dots = zeros('dot', 2 * PASS);
        overRows(block, cursor, PASS, (halves, factor) => {
          for (let k = 0; k < PASS; k++) {
            const entry = factor(k);
            for (const [h, f] of halves.entries()) code.increase(dots[2 * k + h], v.mul(f, entry));
          }
        });
        code.if(isFirst, () => {
          for (const h of [0, 1]) {
            code.store(v.at(results, 4 * h), dots[h]);
            code.set(dots[h], 0);
          }
        });
        for (const [at, dot] of dots.entries()) code.increase(explained[at % 2], v.mul(dot, dot));
      });
      for (const [at, sum] of [...norms, ...explained].entries()) code.store(v.at(results, BLOCK + 4 * at), sum);
      code.increase(results, 12 * BLOCK);
    });
  });
}

type Kernel = (...addresses: number[]) => void;

/** The same where WebAssembly cannot be had. */
const plainKernel =
  (words: Float32Array): Kernel =>
  (...addresses) => {
    const [first, end, , directions, weights, results] = addresses.map((address) => address / 4);
    const rows = addresses[2];
    for (let at = 0; at < (end - first) / rows; at++) {
      const [block, lane] = [Math.floor(at / BLOCK), at % BLOCK];
      const sum = (term: (f: number, row: number) => number): number => {
        let total = 0;
        for (let row = 0; row < rows; row++) total += term(words[first + (block * rows + row) * BLOCK + lane], row);
        return total;
      };
      const dots = Array.from({ length: (weights - directions) / rows }, (_, k) =>
        sum((f, row) => f * words[directions + (k - (k % PASS)) * rows + row * PASS + (k % PASS)]),
      );
      const outputs = [
        dots[0],
        sum((f, row) => f * f * words[weights + row]),
        dots.slice(1).reduce((total, dot) => total + dot * dot, 0),
      ];
      for (const [k, value] of outputs.entries()) words[results + (3 * block + k) * BLOCK + lane] = value;
    }
  };

export class Screen {
  private readonly words: Float32Array;
  private readonly kernel: Kernel;
  private readonly room: number;
  private readonly directionsAt: number;

  /** It holds `sets` sets of `count` candidates, each with a value on `rows` rows. */
  constructor(
    sets: number,
    private readonly count: number,
    private readonly rows: number,
  ) {
    this.room = roundUp(count, BLOCK);
    this.directionsAt = sets * this.room * rows;
    const length = this.directionsAt + (MOST_DIRECTIONS + 1) * rows + 3 * this.room;
    try {
      const pages = Math.ceil(length / 16_384);
      const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(emitWasm([screenRoutine()])), {
        host: { memory },
      });
      [this.words, this.kernel] = [new Float32Array(memory.buffer), (exports as { screen: Kernel }).screen];
    } catch {
      this.words = new Float32Array(length);
      this.kernel = plainKernel(this.words);
    }
  }

  /** Its scale does not matter. One that is not finite everywhere counts as 0. */
  store(set: number, candidate: number, values: Float64Array): void {
    const { rows, words } = this;
    let largest = 0;
    for (let row = 0; row < rows; row++) largest = Math.max(largest, Math.abs(values[row]));
    const first = (set * this.room + candidate - (candidate % BLOCK)) * rows + (candidate % BLOCK);
    for (let row = 0; row < rows && largest > 0 && largest < Infinity; row++)
      words[first + row * BLOCK] = flushed(values[row] / largest);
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
    const { rows, words, room, directionsAt } = this;
    const directions = [residuals, ...basis].slice(0, MOST_DIRECTIONS);
    const weightsAt = directionsAt + roundUp(directions.length, PASS) * rows;
    const resultsAt = directionsAt + (MOST_DIRECTIONS + 1) * rows;
    let largest = 1e-300;
    for (let row = 0; row < rows; row++) largest = Math.max(largest, Math.abs(weights[row]));
    words.fill(0, directionsAt, weightsAt);
    for (const [k, direction] of directions.entries()) {
      const first = directionsAt + (k - (k % PASS)) * rows + (k % PASS);
      for (let row = 0; row < rows; row++)
        words[first + row * PASS] = flushed((direction[row] * weights[row]) / largest);
    }
    for (let row = 0; row < rows; row++) words[weightsAt + row] = flushed((weights[row] / largest) ** 2);
    this.kernel(
      4 * set * room * rows,
      4 * (set + 1) * room * rows,
      rows,
      4 * directionsAt,
      4 * weightsAt,
      4 * resultsAt,
    );
    for (let candidate = 0; candidate < this.count; candidate++) {
      const at = resultsAt + 3 * (candidate - (candidate % BLOCK)) + (candidate % BLOCK);
      const own = words[at + BLOCK] - words[at + 2 * BLOCK];
      // Below this, what is left of a candidate is float32's rounding.
      into[candidate] = own > 2e-6 * words[at + BLOCK] ? Math.min(1, words[at] ** 2 / own) : 0;
    }
  }
}

/** Products of smaller numbers would be subnormal, which is slow. */
const flushed = (value: number): number => (Math.abs(value) > 1e-9 ? value : 0);
