import { InputError } from '../../base/errors.js';

/** Design variables by name: in SI units where the file names a unit, and otherwise as written. */
export type Variables = Record<string, { value: number | string; unit?: string }>;

/** One trace's samples, in the file's order. */
export interface Samples {
  hertz: ArrayLike<number>;
  /** Absent when the file holds only phase. */
  magnitude?: ArrayLike<number>;
  variables?: Variables;
  /** The header of its column. */
  column?: string;
  warnings: string[];
}

/** The linear magnitude of a reflection at ascending frequencies. */
export interface Trace {
  hertz: number[];
  magnitude: number[];
}

export const fromDb = (db: number): number => 10 ** (db / 20);

/** A perfect match is given as −200 dB, since JSON has no infinity. */
export const toDb = (magnitude: number): number => 20 * Math.log10(Math.max(magnitude, 1e-10));

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

export function extent(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 0; at < values.length; at++) [low, high] = [Math.min(low, values[at]), Math.max(high, values[at])];
  return [low, high];
}

/** Sorts by frequency. Of a frequency that repeats, as where the segments of a sweep meet, the first sample stays. */
export function toTrace({ hertz, magnitude }: Samples, source: string): Trace {
  const sorted = Array.from(hertz, (_, at) => at).sort((a, b) => hertz[a] - hertz[b]);
  const order = sorted.filter((sample, at) => at === 0 || hertz[sample] !== hertz[sorted[at - 1]]);
  if (order.length < 0.75 * sorted.length) {
    throw new InputError(
      `${source} repeats its frequencies: it has too few digits, or mixes several sweeps. Export it in full precision.`,
    );
  }
  if (order.length < 3) {
    throw new InputError(`${source} has too few frequencies (${order.length}) to show a dip. Export a whole sweep.`);
  }
  if (hertz[order[0]] < 0) throw new InputError(`${source} has a negative frequency. Check that it is an S11 export.`);
  return { hertz: order.map((at) => hertz[at]), magnitude: order.map((at) => magnitude?.[at] ?? NaN) };
}

/** Parts samples where the frequency starts again over the same range. Segments of one sweep, in any order, stay together. */
export function separateSweeps(samples: Samples): Samples[] {
  const { hertz, magnitude } = samples;
  const starts = [0];
  for (let at = 1, direction = 0; at < hertz.length; at++) {
    const step = Math.sign(hertz[at] - hertz[at - 1]);
    const turns = step * direction < 0;
    if (turns) starts.push(at);
    direction = turns ? 0 : direction || step;
  }
  const runs = starts.map((first, at) =>
    Array.from({ length: (starts[at + 1] ?? hertz.length) - first }, (_, offset) => first + offset),
  );
  if (runs.length === 1 || median(runs.map(({ length }) => length)) < 5) return [samples];
  const sweeps: number[][] = [];
  for (const run of runs) {
    const last = sweeps.at(-1) ?? [];
    const [[low, high], [from, to]] = [run, last].map((own) => extent(own.map((at) => hertz[at])));
    const overlaps =
      run.length >= 5 && Math.min(high, to) - Math.max(low, from) > 0.1 * Math.min(high - low, to - from);
    if (overlaps || last.length === 0) sweeps.push(run);
    else for (const at of run) last.push(at);
  }
  return sweeps.map((own) => ({
    ...samples,
    hertz: own.map((at) => hertz[at]),
    magnitude: magnitude && own.map((at) => magnitude[at]),
  }));
}
