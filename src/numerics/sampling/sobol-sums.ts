import type { Floats } from '../../../kernels/graph/arrays.js';
import { mean } from '../statistics.js';

export type Interval = readonly [low: number, high: number];

export interface SobolIndex {
  /** The share of the variance that this input causes alone, and with all its interactions. */
  readonly first: number;
  readonly total: number;
  /** At 95 % confidence. */
  readonly firstInterval: Interval;
  readonly totalInterval: Interval;
}

export const REPLICATES = 32;
/** Student's t at 97.5 %, with one degree of freedom less than there are replicates. */
const T_QUANTILE = 2.0395;

// A replicate's sums. From INPUTS on, each input has one for its first-order index and one for its total.
const KEPT = 0;
const SUM = 1;
const SQUARES = 2;
const INPUTS = 3;
export const emptySums = (inputs: number): Float64Array => new Float64Array(INPUTS + 2 * inputs);

/** Values are summed as `(value - centre) * scale`, so that neither an offset nor their size matters. */
export interface Frame {
  readonly centre: number;
  readonly scale: number;
}

/** `values` holds `count` results each for A, for B, and for A with each input in turn taken from B. */
function sumsOf(values: Floats, count: number, inputs: number, { centre, scale }: Frame): Float64Array {
  const sums = emptySums(inputs);
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < 2 * count; i++) {
    const value = (values[i] - centre) * scale;
    sum += value;
    squares += value * value;
  }
  sums.set([count, sum, squares]);
  for (let input = 0; input < inputs; input++) {
    const mixed = (2 + input) * count;
    let first = 0;
    let total = 0;
    for (let i = 0; i < count; i++) {
      const change = (values[mixed + i] - values[i]) * scale;
      first += (values[count + i] - centre) * change;
      total += change * change;
    }
    sums.set([first * scale, total], INPUTS + 2 * input);
  }
  return sums;
}

function finiteSamples(values: Floats, count: number, inputs: number): [values: Float64Array, count: number] {
  const isWhole = new Uint8Array(count).fill(1);
  for (let at = 0; at < (inputs + 2) * count; at++) if (values[at] === Infinity) isWhole[at % count] = 0;
  const kept = Float64Array.from(values.subarray(0, (inputs + 2) * count).filter((_, at) => isWhole[at % count]));
  return [kept, kept.length / (inputs + 2)];
}

/** A sample is left out whole if any of its points has no finite value. */
export function addBlock(sums: Float64Array, values: Floats, count: number, frame: Frame): void {
  const inputs = (sums.length - INPUTS) / 2;
  let block = sumsOf(values, count, inputs, frame);
  if (!block.every(Number.isFinite)) block = sumsOf(...finiteSamples(values, count, inputs), inputs, frame);
  for (const [at, value] of block.entries()) sums[at] += value;
}

const varianceOf = (sums: Float64Array): number =>
  sums[SQUARES] / (2 * sums[KEPT]) - (sums[SUM] / (2 * sums[KEPT])) ** 2;

export interface Estimates {
  readonly indices: SobolIndex[];
  readonly kept: number;
  readonly mean: number;
  readonly standardDeviation: number;
}

/**
 * First-order indices by Saltelli et al. (Computer Physics Communications 181, 2010), on centred values, and total
 * indices by Jansen (the same journal, 117, 1999). The intervals are a jackknife over independent replicates.
 */
export function estimate(replicates: readonly Float64Array[], { centre, scale }: Frame): Estimates {
  const all = replicates.reduce((sums, replicate) => sums.map((sum, at) => sum + replicate[at]));
  const withoutEach = replicates.map((replicate) => all.map((sum, at) => sum - replicate[at]));
  const share = (at: number, factor: number): [number, Interval] => {
    const of = (sums: Float64Array): number =>
      sums[at] === 0 ? 0 : (factor * sums[at]) / sums[KEPT] / varianceOf(sums);
    const others = withoutEach.map(of);
    const middle = mean(others);
    const reach = T_QUANTILE * Math.sqrt((REPLICATES - 1) * mean(others.map((value) => (value - middle) ** 2)));
    return [of(all), [of(all) - reach, of(all) + reach]];
  };
  const indices = Array.from({ length: (all.length - INPUTS) / 2 }, (_, input): SobolIndex => {
    const [first, firstInterval] = share(INPUTS + 2 * input, 1);
    const [total, totalInterval] = share(INPUTS + 2 * input + 1, 0.5);
    return { first, total, firstInterval, totalInterval };
  });
  return {
    indices,
    kept: all[KEPT],
    mean: centre + all[SUM] / (2 * all[KEPT]) / scale,
    standardDeviation: Math.sqrt(Math.max(0, varianceOf(all))) / scale,
  };
}
