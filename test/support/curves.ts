import { Random } from '#src/numerics/sampling/random';

export const range = (count, at = (k) => k) => Array.from({ length: count }, (_, k) => at(k));

/** The columns x and y, with normal noise on y. */
export function noisy(x, curve, deviation, seed = 1) {
  const random = Random.fromSeed(seed);
  return { x, y: x.map((at) => curve(at) + deviation * random.normal()) };
}

/** One table of several groups, labelled in the column g. */
export function grouped(count, tableOf) {
  const tables = range(count, tableOf);
  return {
    x: tables.flatMap(({ x }) => x),
    y: tables.flatMap(({ y }) => y),
    g: tables.flatMap(({ x }, group) => x.map(() => `g${group}`)),
  };
}

/** Ordinary least squares of y on x alone, with no intercept. */
export function throughOrigin(x, y) {
  const xx = x.reduce((sum, at) => sum + at * at, 0);
  const slope = x.reduce((sum, at, k) => sum + at * y[k], 0) / xx;
  const squares = x.reduce((sum, at, k) => sum + (y[k] - slope * at) ** 2, 0);
  return { slope, squares, error: Math.sqrt(squares / (x.length - 1) / xx) };
}
