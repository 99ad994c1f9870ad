// Data and formulas on which a fit could be wrong in silence.
import { describe, expect, test } from 'vitest';
import { fit } from '#src/index';
import { grouped, noisy, range } from '../support/curves.js';

describe.each(['huber', 'soft-l1', 'cauchy', 'absolute'])('an overload under the %s loss', (loss) => {
  const clean = noisy(range(20), (x) => 2 * x + 1, 0.1);
  const withReading = (value) => ({ x: clean.x, y: clean.y.with(7, value) });

  test.each([9.9e37, -9.9e37, 4294967295, 1e6])('of %d counts as any far outlier does', async (value) => {
    const options = { formula: 'y ~ a*x + b', loss, lossScale: loss === 'absolute' ? undefined : 0.15, seed: 1 };
    const ordinary = await fit({ ...options, data: withReading(Math.sign(value) * 500) });
    const { parameters, warnings } = await fit({ ...options, data: withReading(value) });
    expect(parameters).toEqual({
      a: expect.closeTo(ordinary.parameters.a, 4),
      b: expect.closeTo(ordinary.parameters.b, 3),
    });
    expect(warnings.join()).toMatch(/line 8: .*overload/);
  });

  test('does not draw a peak to itself, alone or in a group', async () => {
    const peak = (group) => noisy(range(40), (x) => (1 + group) * Math.exp(-(((x - 25) / 4) ** 2)), 0.02, group);
    const data = grouped(3, peak);
    data.y[3] = data.y[4] = data.y[85] = 9.9e37;
    const { groups } = await fit({ data, formula: 'y ~ a*exp(-((x - m)/s)^2)', loss, by: 'g', seed: 1 });
    for (const { parameters } of groups) expect(parameters.m).toBeCloseTo(25, 0);
  });
});

test('a large reading that the formula explains is no overload', async () => {
  const data = noisy([...range(10, (k) => k + 1), 500], (x) => 3 * x * x, 0.1);
  const { parameters, warnings } = await fit({ data, formula: 'y ~ a*x^b', loss: 'huber', seed: 1 });
  expect([parameters.b, warnings]).toEqual([expect.closeTo(2, 3), []]);
});

test.each([
  ['y ~ a*x^2 + b*x + c', 1.7e9, 2, (t) => 5 + 0.01 * (t - 40) ** 2],
  ['y ~ a*x^2 + b*x + c', 1.7e12, 1000, (t) => 5 + 1e-8 * (t - 2e4) ** 2],
  ['y ~ a*exp(-k*x) + c', 1.7e9, 2, (t) => 1 + 5 * Math.exp(-t / 20)],
])('%s from the time %d names the offset, and not the data', async (formula, first, step, curve) => {
  const data = noisy(
    range(50, (k) => first + step * k),
    (x) => curve(x - first),
    0.01,
  );
  const { warnings } = await fit({ data, formula, seed: 1 });
  expect(warnings.join()).toContain(`write (x - ${first})`);
  expect(warnings.join()).not.toMatch(/data cannot fix|trend/);
  const cured = await fit({ data, formula: formula.replaceAll(/\bx\b/g, `(x - ${first})`), seed: 1 });
  expect([cured.statistics.rmsError < 0.02, cured.warnings]).toEqual([true, []]);
});

test('the measured column on both sides draws a warning, and a shared input does not', async () => {
  const data = noisy(
    range(20, (k) => k + 1),
    (x) => 2 * x + 1,
    0.1,
  );
  expect((await fit({ data, formula: 'y ~ a*x + b*y', seed: 1 })).warnings.join()).toMatch(
    /y is measured, and also stands right/,
  );
  expect((await fit({ data, formula: 'y/x ~ a + b/x', seed: 1 })).warnings).toEqual([]);
});

test.each([undefined, 'g'])('a search that the time limit cut short says so (by %s)', async (by) => {
  const data = grouped(40, (group) => noisy(range(60), (x) => Math.sin(x) * Math.exp(-x / 20), 0.1, group));
  const result = await fit({
    data,
    formula: 'y ~ a*sin(w*x + p)*exp(-k*x)',
    by,
    effort: 1000,
    timeLimit: 0.05,
    seed: 1,
  });
  expect([result.stopReason, result.warnings.join()]).toEqual(['time-limit', expect.stringContaining('time limit')]);
});

test("AIC and BIC of counts are those of Poisson's likelihood", async () => {
  const y = [0, 3, 1, 4, 22, 2];
  const mean = 32 / 6;
  const factorial = (n) => (n === 0 ? 1 : n * factorial(n - 1));
  const misfit = -2 * y.reduce((sum, n) => sum + Math.log((mean ** n * Math.exp(-mean)) / factorial(n)), 0);
  const { statistics } = await fit({ data: { y }, formula: 'y ~ m', loss: 'poisson', seed: 1 });
  expect(statistics).toMatchObject({
    aic: expect.closeTo(misfit + 2, 9),
    bic: expect.closeTo(misfit + Math.log(6), 9),
  });
});
