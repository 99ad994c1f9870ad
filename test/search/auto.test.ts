import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fit } from '#src/index';
import { uniforms } from '../support/formulas';
import { grid, near, noisy } from '../support/samples.js';

test.each([
  [1, 218.7979],
  [2, 0.105429],
  [3, 0.099945],
  [4, 0.279604],
])('Setup %i reaches the best known loss, %d', async (setup, best) => {
  for (const seed of [11, 12])
    expect(await fit({ setup, seed })).toMatchObject({ loss: near(best, 1e-5), stopReason: 'converged' });
});

test.each([
  ['squared', 22 / 5, 77.2],
  ['absolute', 3, 13],
  ['max', 6.5, 5.5],
  ['relative', 2, 1 + 1 / 3 + 1 / 2 + 10 / 12],
])('a constant under the %s loss is the right kind of average', async (loss, value, total) => {
  const result = await fit({
    data: { y: [1, 2, 3, 4, 12] },
    formula: 'y ~ b',
    parameters: { b: [1.9, 100] },
    loss,
    seed: 1,
  });
  expect(result).toMatchObject({ parameters: { b: near(value) }, loss: near(total) });
});

test.each([1e-30, 1, 1e30])('data near %d fit alike', async (scale) => {
  const x = grid(20, 0, 5);
  const y = x.map((at) => 3 * scale * (1 - Math.exp(-0.7 * at)));
  const result = await fit({
    data: { x, y },
    formula: 'y ~ a*(1 - exp(-k*x))',
    parameters: { a: [0, 100 * scale], k: [1e-3, 1e3, 'log'] },
    seed: 2,
  });
  expect(result.parameters).toEqual({ a: near(3 * scale), k: near(0.7) });
});

test('a resonance 3 kHz wide at 5 GHz is found, in float64, and that is said', async () => {
  const f = grid(201, 5e9 - 5e4, 5e9 + 5e4);
  const y = f.map((at) => 2 / (1 + ((at - 5_000_012_345) / 1500) ** 2));
  const parameters = { top: [0, 10], f0: [4.9999e9, 5.0001e9], width: [10, 1e6, 'log'] };
  const result = await fit({ data: { f, y }, formula: 'y ~ top/(1 + ((f - f0)/width)^2)', parameters, seed: 3 });
  expect(result.parameters).toEqual({ top: near(2), f0: near(5_000_012_345, 1e-12), width: near(1500) });
  expect(result).toMatchObject({ precision: 'float64', warnings: [expect.stringMatching(/float64/)] });
});

test('the frequency of a sine is found among its many false optima', async () => {
  const x = uniforms(80, 0, 10);
  const y = x.map((at) => 2 * Math.sin(17.3 * at + 1));
  const result = await fit({
    data: { x, y },
    formula: 'y ~ a*sin(w*x + p)',
    parameters: { a: [0, 10], w: [0, 50], p: '0..2pi' },
    seed: 4,
  });
  expect(result.parameters).toEqual({ a: near(2), w: near(17.3), p: near(1) });
});

test('a long table gives the least-squares line of all its rows, through a transformed left side', async () => {
  const x = uniforms(50_000, 0, 1);
  const noise = uniforms(50_000, -1, 1, 2);
  const logs = x.map((at, row) => 2 * at + noise[row]);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  const slope =
    (mean(x.map((at, row) => at * logs[row])) - mean(x) * mean(logs)) / (mean(x.map((at) => at * at)) - mean(x) ** 2);
  const result = await fit({
    data: { x, y: logs.map(Math.exp) },
    formula: 'log(y) ~ a*x + b',
    parameters: { a: [-9, 9], b: [-9, 9] },
    seed: 5,
  });
  expect(result).toMatchObject({ rows: 50_000, parameters: { a: near(slope) } });
});

test('bounds that are reached, fixed parameters and too few rows are said', async () => {
  const problem = { data: { x: [1, 2], y: [5, 10] }, formula: 'y ~ a*x + b + c', seed: 1 };
  expect(await fit({ ...problem, parameters: { a: [0, 2], b: 0, c: [0, 0] } })).toMatchObject({
    parameters: { a: 2 },
    onBounds: [{ name: 'a', bound: 'upper' }],
  });
  expect(await fit({ ...problem, parameters: { a: 4, b: 0, c: 0 } })).toMatchObject({
    stopReason: 'all-fixed',
    loss: 5,
    meanErrorPercent: 20,
  });
  expect((await fit({ ...problem, parameters: { a: [0, 9], b: [0, 9], c: [0, 9] } })).warnings).toEqual([
    expect.stringMatching(/3 free parameters.*2 rows/),
  ]);
});

test('neither the threads nor the update change a result', async () => {
  const { parameters } = await fit({ setup: 2, seed: 0, threads: 1, backend: 'wasm' });
  expect((await fit({ setup: 2, seed: 0, threads: 3, backend: 'cpu', update: 'host' })).parameters).toEqual(parameters);
});

test('with no bounds, a ringdown on an even grid gives its plainest alias on every seed', async () => {
  const t = grid(60, 0, 5.9);
  const v = noisy(
    t.map((at) => 2.5 * Math.exp(-0.45 * at) * Math.sin(7.3 * at + 0.6)),
    0.02,
  );
  for (const seed of [1, 2, 3]) {
    expect(await fit({ data: { t, v }, formula: 'v ~ a*exp(-k*t)*sin(w*t + p)', seed })).toMatchObject({
      parameters: { a: near(2.5, 0.02), k: near(0.45, 0.03), w: near(7.3, 0.01), p: near(0.6, 0.05) },
      inferredParameters: ['a', 'k', 'w', 'p'],
      warnings: [],
    });
  }
});

test('a peak is found with no bounds at any scale and offset, with a positive width', async () => {
  const decade = fc.integer({ min: -9, max: 9 });
  await fc.assert(
    fc.asyncProperty(decade, decade, fc.constantFrom(0, 1e4, -300), fc.nat(99), async (across, up, offset, seed) => {
      const u = grid(80, 0, 10);
      const data = {
        x: u.map((at) => (at + offset) * 10 ** across),
        y: u.map((at) => (1 + 5 * Math.exp(-((at - 6.2) ** 2) / 0.5)) * 10 ** up),
      };
      const { parameters } = await fit({ data, formula: 'y ~ c + a*exp(-(x - m)^2/(2*s^2))', seed });
      expect(parameters).toMatchObject({ a: near(5 * 10 ** up), s: near(0.5 * 10 ** across) });
    }),
    { numRuns: 8 },
  );
});

test('searches that reach one loss at different values do not count as agreeing, and that is said', async () => {
  const t = grid(30, 0, 12);
  const y = noisy(
    t.map((at) => 3 * (Math.exp(-0.2 * at) - Math.exp(-0.9 * at))),
    0.01,
  );
  const { searches, warnings } = await fit({
    data: { t, y },
    formula: 'y ~ (c^2 + c)*(exp(-l*t) - exp(-k*t))',
    parameters: { l: '0..0.5' },
    seed: 1,
  });
  expect(searches.agreed).toBeLessThan(searches.sameLoss);
  expect(warnings).toEqual([expect.stringMatching(/fit equally well/)]);
});

test('the printed formula has the loss of the fit', async () => {
  const table = 'test/cases/fit/years-cubic-1.csv';
  const { fittedFormula, loss } = await fit({ table, formula: 'y ~ a*x^3 + b*x^2 + c*x + d', seed: 1 });
  expect((await fit({ table, formula: fittedFormula })).loss).toEqual(near(loss, 1e-5));
});

test('a name in another case is read as the column, and that is said; a misspelt column is refused unless declared', async () => {
  const options = { table: new File(['time,y\n1,2\n2,4\n3,6.1\n'], 'line.csv'), seed: 1 };
  expect((await fit({ ...options, formula: 'y = a*Time' })).warnings).toEqual([
    expect.stringMatching(/"Time" is read as the column "time"/),
  ]);
  await expect(fit({ ...options, formula: 'y ~ time*tiem' })).rejects.toThrow(/Did you mean "time"/);
  expect((await fit({ ...options, formula: 'y ~ time*tiem', parameters: { tiem: '..' } })).parameters.tiem).toBeCloseTo(
    28.3 / 14,
    9,
  );
});

test('a linear fit whose columns nearly repeat takes few passes, and is still exact', async () => {
  // On less than half a period, many sines are far from independent.
  const x = Array.from({ length: 400 }, (_, row) => (2.6 * (row + 1)) / 400);
  const clean = x.map((at) => Math.sin(at) + 0.5 * Math.sin(40 * at));
  const noise = x.map((_, row) => (row % 2 === 0 ? 0.01 : -0.01));
  const y = clean.map((value, row) => value + noise[row]);
  const { loss, evaluations } = await fit({ data: { x, y }, formula: 'y ~ sum(i=1..50, c[i]*sin(i*x))', seed: 1 });
  // The true coefficients leave 400 × 0.01², and smooth curves can take little of that noise away.
  expect(loss).toSatisfy((found) => found > 0.038 && found <= 0.04);
  expect(evaluations).toBeLessThan(500);
});
