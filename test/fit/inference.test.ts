// Derived quantities, intervals, comparisons, and the ways in which rows may scatter.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, loadFit, report, saveFit, validate } from '#src/index';
import { chiSquareShareAbove, fisherShareAbove } from '#src/numerics/distributions';
import { scratchFolder } from '../support/cli';

const DECAY = { table: 'examples/decay.csv', seed: 1 };
const WITH_HALF = 'y ~ a*exp(-k*x) + c; half := ln(2)/k';
const OF_HALF = 'y ~ a*exp(-ln(2)/half*x) + c';
const close = (value, digits = 5) => expect.closeTo(value, digits);

test("the tails of F and χ² are SciPy's", () => {
  expect(fisherShareAbove(3.2, 2, 17)).toBeCloseTo(0.0661425666664213, 12);
  expect(fisherShareAbove(0.4, 6, 56)).toBeCloseTo(0.8759261021712301, 12);
  expect(fisherShareAbove(80, 1, 9) / 8.982838804422933e-6).toBeCloseTo(1, 10);
  expect(chiSquareShareAbove(7.5, 3)).toBeCloseTo(0.0575584519726364, 6);
});

test.each(['linear', 'profile'])(
  'a derived quantity has the error and the %s interval that it has as a parameter',
  async (intervals) => {
    const derived = await fit({ ...DECAY, formula: WITH_HALF, intervals });
    const direct = await fit({ ...DECAY, formula: OF_HALF, intervals });
    expect(derived.derived.half).toBeCloseTo(direct.parameters.half, 6);
    expect(derived.standardErrors.half).toBeCloseTo(direct.standardErrors.half, 6);
    expect(derived.confidenceIntervals.half).toEqual(direct.confidenceIntervals.half.map((end) => close(end)));
  },
);

test("an interval takes Student's quantile at the level", async () => {
  const { parameters, standardErrors, confidenceIntervals } = await fit({ ...DECAY, formula: WITH_HALF, level: 0.9 });
  expect((confidenceIntervals.k[1] - parameters.k) / standardErrors.k).toBeCloseTo(1.7032884457221265, 9);
});

test('a profile is suggested where the loss is far from a parabola, and says where it is open', async () => {
  const options = {
    data: { x: [1, 2, 3, 4, 5, 6], y: [1.1, 1.8, 3.1, 3.6, 4.9, 5.3] },
    model: 'michaelismenten',
    seed: 1,
  };
  expect((await fit(options)).warnings.join()).toContain('profile');
  const { confidenceIntervals, warnings } = await fit({ ...options, intervals: 'profile' });
  expect(confidenceIntervals.Km).toEqual([expect.any(Number), null]);
  expect(warnings.join()).toContain('Km is open');
});

test.each([undefined, 'c', 'k'])('groups that share %s have the errors of derived quantities', async (shared) => {
  const wells = { table: 'examples/wells.csv', by: 'well', seed: 1 };
  const derived = await fit({ ...wells, shared, formula: 'y ~ a*exp(-k*t) + c; start := a + c' });
  const direct = await fit({ ...wells, shared, formula: 'y ~ (start - c)*exp(-k*t) + c' });
  expect(derived.groups[3].standardErrors.start).toBeCloseTo(direct.groups[3].standardErrors.start, 4);
});

test('a group has the statistics of its own fit, and sharing is tested against none', async () => {
  const wells = { table: 'examples/wells.csv', formula: 'y ~ a*exp(-t/tau) + c', sigma: 'sqrt(y)', seed: 1 };
  const [apart, shared] = [await fit({ ...wells, by: 'well' }), await fit({ ...wells, by: 'well', shared: 'tau' })];
  const { statistics } = await fit({ ...wells, where: ['well=A1'] });
  for (const [key, value] of Object.entries(statistics))
    expect(apart.groups[0].statistics[key], key).toBeCloseTo(value, 6);
  const spare = apart.rows - 36;
  expect(shared.separateFits).toMatchObject({
    degreesOfFreedom: [11, spare],
    statistic: close((shared.loss - apart.loss) / 11 / (apart.loss / spare), 4),
    deltaAic: close(apart.statistics.aic - shared.statistics.aic, 4),
  });
});

test('a validation tests nested models only, and resamples derived quantities', async () => {
  const formula = ['y ~ p/(1 + x)', 'y ~ a*exp(-k*x)', WITH_HALF];
  const { comparisons, bootstrap, derived } = await validate({ ...DECAY, formula, folds: 3, bootstrap: 30 });
  const [small, large] = [await fit({ ...DECAY, formula: formula[1] }), await fit({ ...DECAY, formula: WITH_HALF })];
  expect(comparisons).toMatchObject([
    { isNested: false, pValue: null },
    { isNested: true, test: 'F', statistic: close((small.loss - large.loss) / (large.loss / 27), 3) },
  ]);
  expect(bootstrap.derived.half[0]).toBeLessThan(derived.half);
  expect(bootstrap.derived.half[1]).toBeGreaterThan(derived.half);
});

test('a fitted constant sigma is the root mean square, with the error that theory gives', async () => {
  const plain = await fit({ ...DECAY, formula: WITH_HALF });
  const result = await fit({ ...DECAY, formula: WITH_HALF, sigma: 's', parameters: { s: '0..' } });
  const s = plain.statistics.rmsError;
  expect(result).toMatchObject({
    lossName: 'normal',
    parameters: { s: close(s) },
    standardErrors: { s: close(s / Math.sqrt(60)) },
  });
  expect(result.loss).toBeCloseTo(30 * (1 + Math.log(2 * Math.PI * s * s)), 7);
});

test('errors in x count by the distance from a curve that bends', async () => {
  const angles = [0.7, 1, 1.3, 1.6, 1.9, 2.2];
  const radii = [5.1, 4.9, 5.2, 4.8, 5.05, 5.15];
  const data = { x: angles.map((a, k) => radii[k] * Math.cos(a)), y: angles.map((a, k) => radii[k] * Math.sin(a)) };
  const result = await fit({
    data,
    formula: 'y ~ sqrt(r^2 - x^2)',
    parameters: { r: '0..' },
    sigma: '1',
    sigmaX: '1',
    seed: 1,
  });
  const mean = radii.reduce((a, b) => a + b) / 6;
  expect(result.parameters.r).toBeCloseTo(mean, 7);
  expect(result.loss).toBeCloseTo(
    radii.reduce((sum, r) => sum + (r - mean) ** 2, 0),
    9,
  );
});

test('an implicit fit equals that of the solved equation, also once it has been saved', async () => {
  const solved = await fit({ ...DECAY, formula: 'y ~ a/(1 + b*x)' });
  const implicit = await fit({ ...DECAY, formula: 'y ~ a - b*x*y; half := 1/b', implicit: true });
  expect(implicit).toMatchObject({
    loss: close(solved.loss, 8),
    standardErrors: { b: close(solved.standardErrors.b) },
  });
  const path = join(scratchFolder(), 'fit.json');
  await saveFit(path, implicit);
  const loaded = await loadFit(path);
  expect(loaded.evaluate({ x: [20] })[0]).toBeCloseTo(solved.parameters.a / (1 + 20 * solved.parameters.b), 6);
  expect(loaded.derived).toEqual(implicit.derived);
});

test('an integral gets more points where it needs them, and a warning where those do not help', async () => {
  const x = [1, 2, 3, 4, 5];
  const refined = await fit({
    data: { x, y: x.map((t) => 6 * Math.sqrt(t)) },
    formula: 'y ~ a*integral(u=0..x, 1/sqrt(u))',
    seed: 1,
  });
  expect(refined).toMatchObject({
    parameters: { a: close(3, 7) },
    formula: 'y ~ a*integral(u=0..x, 1/sqrt(u), 128)',
    warnings: [],
  });
  const rough = await fit({ data: { x, y: x }, formula: 'y ~ a*integral(u=0..x, if(u < 0.7, 1, 2))', seed: 1 });
  expect(rough.warnings.join()).toContain('has not converged');
});

const ROWS = {
  t: [1, 2, 3, 4, 5, 6],
  limit: [2, 2, 2, 9, 9, 4],
  well: ['A', 'A', 'A', 'B', 'B', 'B'],
  y: [1, 2, 4, 8, 16, 32],
};

test.each([
  [['t > 3'], 56],
  [['t<=2 or t>=6'], 35],
  [['2 < t < 5'], 12],
  [['t < limit', 'well=B'], 24],
  [['well == "A" and t != 2'], 5],
  [['well=A or t=5'], 23],
  [['abs(t - 3) ≥ 2'], 49],
  [['t=limit'], 2],
])('where %j', async (where, total) => {
  const { parameters, rows } = await fit({ data: ROWS, formula: 'y ~ mean', where, seed: 1 });
  expect(parameters.mean * rows).toBeCloseTo(total, 8);
});

test('a formula comes from a file as an editor saves it', async () => {
  const formulaFile = join(scratchFolder(), 'model.txt');
  writeFileSync(
    formulaFile,
    '\ufeff# A decay\r\ny ~ a*fall(x) # the curve\r\n  + c\r\n\r\nfall(u) := exp(-k*u)\r\nhalf := ln(2)/k\r\n',
  );
  expect((await fit({ ...DECAY, formulaFile })).derived.half).toBeCloseTo(Math.LN2 / 0.41669382, 6);
});

test.each([
  [{ formula: 'y ~ a*x; half := ln(2)/k' }, /half uses "k"/],
  [{ formula: 'y ~ a*x; dy := 2' }, /also a column/],
  [{ formula: 'y ~ a*x', sigma: 's' }, /no column "s".*If it is a parameter/],
  [{ formula: 'y ~ a*x', sigma: 'a', loss: 'huber' }, /normal likelihood/],
  [{ formula: 'y ~ a*x', sigmaX: 'dy' }, /against those in y/],
  [{ formula: 'y ~ a*x', loss: 'binomial' }, /number of trials/],
  [{ formula: 'y ~ a*x', trials: '5' }, /line 3: y\/5 is .* successes/],
  [{ formula: 'y ~ a*x', implicit: true }, /There is none/],
  [{ formula: 'y ~ a*x', where: ['x > 99'] }, /leaves no row/],
  [{ formula: 'y ~ a*x', where: ['x > 1 and y'] }, /needs a comparison/],
])('refuses %j', (options, message) => expect(fit({ ...DECAY, ...options })).rejects.toThrow(message));

test('a stored fit of a named model, with errors in x, still opens', async () => {
  const loaded = await loadFit('test/stored/fit-2-derived.json');
  const { amplitude, tau, offset } = loaded.parameters;
  expect(loaded.derived.halfLife).toBeCloseTo(Math.LN2 * tau, 12);
  expect(loaded.evaluate({ x: [2] })[0]).toBeCloseTo(amplitude * Math.exp(-2 / tau) + offset, 12);
  expect((await report({ source: 'test/stored/fit-2-derived.json' })).html).toContain('left out');
});
