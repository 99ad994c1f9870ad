import fc from 'fast-check';
import { expect, test } from 'vitest';
import { normalTail } from '#src/numerics/normal';
import { belowFrom, Random } from '#src/numerics/sampling/random';
import { Sequence } from '#src/numerics/sampling/sequence';
import { quickNormal } from '#src/numerics/sampling/ziggurat';

test("xoshiro128+ gives its authors' outputs from the state 1, 2, 3, 4", () => {
  const random = Object.assign(new Random(), { s0: 1, s1: 2, s2: 3, s3: 4 });
  expect(Array.from({ length: 5 }, () => random.word())).toEqual([5, 12295, 25178119, 27286542, 39879690]);
});

test('neighbouring seeds and streams start evenly spread', () => {
  const bins = Array(16).fill(0);
  for (let seed = 0; seed < 128; seed++) {
    for (let stream = 0; stream < 128; stream++) bins[Random.fromSeed(seed, stream).below(16)]++;
  }
  // Chi-squared with 15 degrees of freedom passes 37.7 once in a thousand.
  expect(bins.reduce((sum, count) => sum + (count - 1024) ** 2 / 1024, 0)).toBeLessThan(37.7);
});

test("2^k Sobol' points have one in each of 2^k equal parts of every axis, and of a grid on the first two", () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(199), (seed, dimension) => {
      const sequence = new Sequence(200, seed);
      const values = new Float64Array(256);
      sequence.fill(dimension, 512, values, 0, 256);
      expect(new Set(values.map(Math.floor)).size).toBe(256);
      expect(values[77]).toBeCloseTo(256 * sequence.at(dimension, 512 + 77), 9);
      const cells = values.map((_, i) => 16 * Math.floor(16 * sequence.at(0, i)) + Math.floor(16 * sequence.at(1, i)));
      expect(new Set(cells).size).toBe(256);
    }),
    { numRuns: 15 },
  );
});

test('the ziggurat gives normal numbers, in the tails too', () => {
  const draws = 2_000_000;
  const edges = [-4, -3.5, -3, -2, -1.5, -1, -0.5, -0.1, 0, 0.1, 0.5, 1, 1.5, 2, 3, 3.5, 4];
  const counts = Array(edges.length + 1).fill(0);
  const random = Random.fromSeed(1);
  for (let draw = 0; draw < draws; draw++) {
    const x = quickNormal(random);
    counts[edges.findLastIndex((edge) => edge < x) + 1]++;
  }
  const above = [1, ...edges.map(normalTail), 0];
  const expected = counts.map((_, bin) => draws * (above[bin] - above[bin + 1]));
  // Chi-squared with 17 degrees of freedom passes 40.8 once in a thousand.
  expect(counts.reduce((sum, count, bin) => sum + (count - expected[bin]) ** 2 / expected[bin], 0)).toBeLessThan(40.8);
});

test('words drawn together are those drawn one by one', () => {
  const [together, singly] = [Random.fromSeed(5), Random.fromSeed(5)];
  const words = new Int32Array(100);
  together.fill(words);
  expect(Array.from(words, (word) => belowFrom(word, 1000))).toEqual(Array.from(words, () => singly.below(1000)));
  expect(together.state).toEqual(singly.state);
});
