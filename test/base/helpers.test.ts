import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nearestName } from '#src/base/suggest';
import { holm, mannWhitney } from '#src/numerics/rank-test';

test.each([
  ['k', ['a', 'x', 'y'], undefined],
  ['b6', ['b1', 'b2'], undefined],
  ['tau', ['a', 't', 'y'], undefined],
  ['pow', ['log', 'cos'], undefined],
  ['X', ['a', 'x'], 'x'],
  ['tmie', ['a', 'time'], 'time'],
  ['temp', ['t', 'temperature'], 'temperature'],
  ['itterations', ['inertia', 'iterations'], 'iterations'],
  ['time_limit', ['timeLimit', 'speedLimit'], 'timeLimit'],
  ['seeds', ['seed', 'sheet'], 'seed'],
])('%s among %j stands for %s', (typed, known, meant) => {
  expect(nearestName(typed, known)).toBe(meant);
});

const steps = (count, first, step) => Array.from({ length: count }, (_, i) => first + i * step);

// The p values are SciPy 1.10's mannwhitneyu.
test.each([
  [steps(5, 0, 1), steps(5, 10, 1), 0.007936507936507936],
  [steps(8, 0, 1), steps(6, 2.5, 1.3), 0.14185814185814188],
  [[1, 1, 2, 2, 3, 5, 5, 9, 9], [2, 3, 3, 5, 7, 9, 9, 9, Infinity], 0.12666908219798018],
  [steps(200, 0, 1), steps(300, 40.5, 0.9), 1.1191807781145402e-23],
  [[1, 1, 1], [1, 1], 1],
])("the rank test gives SciPy's p (%#)", (first, second, p) => {
  expect(mannWhitney(first, second).p / p).toBeCloseTo(1, 9);
});

test('the chance of being lower counts every pair, and the test is symmetric', () => {
  const sample = fc.array(fc.integer({ min: 0, max: 30 }), { minLength: 1 }).map((own) => own.sort((a, b) => a - b));
  fc.assert(
    fc.property(sample, sample, (first, second) => {
      const wins = first.flatMap((a) => second.map((b) => (1 + Math.sign(b - a)) / 2));
      const { p, chanceLower } = mannWhitney(first, second);
      expect(chanceLower).toBeCloseTo(wins.reduce((a, b) => a + b) / wins.length, 12);
      expect(mannWhitney(second, first).p).toBeCloseTo(p, 12);
    }),
  );
});

test("Holm's correction multiplies by the comparisons that are left, and keeps the order", () => {
  expect([...holm([0.04, 0.01, 0.03, 0.005])]).toEqual([0.06, 0.03, 0.06, 0.02]);
});
