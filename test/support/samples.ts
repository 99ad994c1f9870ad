import { expect } from 'vitest';
import { Random } from '#src/numerics/sampling/random';

export const grid = (count, from, to) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export const near = (value, share = 1e-6) =>
  expect.toSatisfy((found) => Math.abs(found / value - 1) < share, `near ${value}`);

export function noisy(values, deviation, seed = 1) {
  const random = Random.fromSeed(seed);
  return values.map((value) => value + deviation * random.normal());
}
