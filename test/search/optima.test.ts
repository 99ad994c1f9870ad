// Which of several equally good answers a fit gives, and what it says of the others.
import { describe, expect, test } from 'vitest';
import { fit } from '#src/index';
import { json } from '../support/cli.js';
import { grouped, noisy, range } from '../support/curves.js';

const near = (values, digits = 1) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)]));
const bell = (x, m, s) => Math.exp(-((x - m) ** 2) / (2 * s * s));

describe('aliases', () => {
  const wave = (t) => 0.5 + 2 * Math.cos(2 * Math.PI * 1.37 * t + 0.4);
  const saved = (rows, rate, decimals, seed) => {
    const { x, y } = noisy(
      range(rows, (k) => k / rate),
      wave,
      0.2,
      seed,
    );
    return { x: x.map((t) => Number(t.toFixed(decimals))), y };
  };

  test.each([
    ['y ~ c + A*cos(2*pi*f*x + phi)', 90, 30, 4, { f: 1.37, A: 2, phi: 0.4 }],
    ['y ~ c + A*cos(2*pi*f*x + phi)', 60, 7, 2, { f: 1.37, A: 2 }],
    ['y ~ c + A*cos(2*pi*(x - x0)/T)', 70, 12, 3, { T: 1 / 1.37, A: 2, x0: -0.046 }],
    ['y ~ c + a*sin(w*x) + b*cos(w*x)', 2500, 300, 4, { w: 2 * Math.PI * 1.37 }],
  ])('%s on %d rounded times has the lowest one', async (formula, rows, rate, decimals, right) => {
    for (const seed of [1, 2, 3]) {
      const { parameters } = await fit({ data: saved(rows, rate, decimals, seed), formula, seed });
      expect(parameters).toMatchObject(near(right, 0.7));
    }
  });

  test('a guess chooses a higher one, as for a signal that was sampled too slowly on purpose', async () => {
    const formula = 'y ~ c + A*cos(2*pi*f*x + phi)';
    const { parameters } = await fit({ data: saved(90, 30, 12, 1), formula, start: { f: 62 }, seed: 1 });
    expect(parameters.f).toBeCloseTo(61.37, 1);
  });

  test('a high frequency stands where uneven times can tell it', async () => {
    const x = range(60, (k) => k / 10 + 0.015 * Math.sin(k * k));
    const data = noisy(x, (t) => Math.sin(2 * Math.PI * 11.3 * t), 0.05);
    const { parameters } = await fit({
      data,
      formula: 'y ~ A*sin(2*pi*f*x + phi)',
      parameters: { f: '0..15' },
      seed: 1,
    });
    expect(parameters.f).toBeCloseTo(11.3, 1);
  });
});

describe('optima that the rows cannot tell apart', () => {
  const data = noisy(range(80), (x) => 5 * bell(x, 20, 2) + 5 * bell(x, 60, 2), 0.1);
  const formula = 'y ~ a*exp(-(x - m)^2/(2*s^2))';
  const parameters = { s: '1..4' };

  test('are named', async () => {
    const result = await fit({ data, formula, parameters, seed: 1 });
    const centres = [result, ...result.alternatives].map(({ parameters }) => Math.round(parameters.m));
    expect(centres.sort()).toEqual([20, 60]);
    expect(result.warnings.join()).toMatch(/Other values fit equally well, such as .*m = /);
  });

  test.each(['auto', 'pso', 'de', 'cmaes', 'ga'])('are decided by a guess under %s', async (method) => {
    for (const m of [21, 59]) {
      const result = await fit({ data, formula, parameters, start: { m }, method, seed: 1 });
      expect(Math.abs(result.parameters.m - m)).toBeLessThan(1.2);
    }
  });

  test.each(['auto', 'de'])('a guess in a clearly worse valley does not win under %s', async (method) => {
    const unequal = noisy(range(80), (x) => 1 * bell(x, 20, 2) + 5 * bell(x, 60, 2), 0.1);
    const result = await fit({
      data: unequal,
      formula,
      parameters: { ...parameters, m: '0..80' },
      start: { m: 20 },
      method,
      seed: 1,
    });
    expect(result.parameters.m).toBeCloseTo(60, 0);
    expect(result.alternatives).toEqual([]);
  });
});

const doses = range(12, (k) => 0.01 * 2.2 ** k);
const times = range(40, (k) => 0.05 * 1.15 ** k);
const MODELS = [
  ['y ~ lo + (hi - lo)/(1 + (x/e)^h)', doses, (x) => 1 + 9 / (1 + x ** 1.5), { lo: 1, hi: 10, h: 1.5 }],
  ['y ~ c + a/(1 + exp((m - x)/w))', range(30), (x) => 2 - 6 / (1 + Math.exp((14 - x) / 2)), { c: 2, a: -6, w: 2 }],
  [
    'y ~ a*exp(-k1*x) + b*exp(-k2*x)',
    times,
    (x) => 3 * Math.exp(-4 * x) + 6 * Math.exp(-0.3 * x),
    { a: 3, k1: 4, k2: 0.3 },
  ],
  [
    'y ~ A*(f*exp(-x/t1) + (1 - f)*exp(-x/t2))',
    times,
    (x) => 3 * Math.exp(-4 * x) + 7 * Math.exp(-x / 3),
    { f: 0.3, t1: 0.25, t2: 3 },
  ],
  [
    'y ~ 10*ka/(V*(ka - ke))*(exp(-ke*x) - exp(-ka*x))',
    times,
    (x) => (30 / 2.7) * (Math.exp(-0.3 * x) - Math.exp(-3 * x)),
    { ka: 3, ke: 0.3, V: 1 },
  ],
  [
    'y ~ a1*exp(-((x - m1)/s1)^2/2) + exp(-((x - m2)/s2)^2/2)*a2',
    range(50),
    (x) => 2 * bell(x, 12, 4) + 7 * bell(x, 33, 2),
    { m1: 12, s1: 4, m2: 33, a2: 7 },
  ],
  [
    'y ~ a1*exp(-((x - m1)/s1)^2/2) + a2*exp(-((x - m2)/s2)^2/2)',
    range(50),
    (x) => 5 * bell(x, 25, 2) + 4 * bell(x, 25, 8),
    { s1: 2, s2: 8 },
  ],
];

describe.each(MODELS)('the images of %s', (formula, x, curve, right) => {
  test.each([3, 20, 420])('take one form in each of %d groups', async (count) => {
    const data = grouped(count, (group) => noisy(x, curve, 0.01, group));
    const { groups } = await fit({ data, formula, by: 'g', seed: count });
    for (const { parameters } of groups) expect(parameters).toMatchObject(near(right, 0.4));
  });
});

test.each([
  ['de', 4, 'squared'],
  ['pso', 14, 'squared'],
  ['auto', 14, 'huber'],
])('groups under %s take one form too', async (method, count, loss) => {
  const [formula, x, curve] = MODELS[0];
  const data = grouped(count, (group) => noisy(x, curve, 0.01, group));
  const parameters = { lo: '0..12', hi: '0..12', e: '0.1..5', h: '-4..4' };
  const { groups } = await fit({ data, formula, parameters, by: 'g', method, loss, swarm: 60, seed: 1 });
  expect(groups.map(({ parameters }) => parameters.hi > parameters.lo)).not.toContain(false);
});

test('a guess at a plateau gives every group the mirrored form', async () => {
  const [formula, x, curve] = MODELS[0];
  const data = grouped(14, (group) => noisy(x, curve, 0.01, group));
  const { groups } = await fit({ data, formula, by: 'g', start: { lo: 9 }, seed: 1 });
  for (const { parameters } of groups) expect(parameters).toMatchObject(near({ lo: 10, hi: 1, h: -1.5 }));
});

describe('resamples, folds and profiles keep the form of the fit', () => {
  const problem = [
    'test/cases/answers/bootstrap-mirror-1.csv',
    '--formula',
    'length ~ lo + (hi - lo)/(1 + (dose/ed50)^b)',
  ];
  const isPlateau = (value) => value > 7.3 && value < 8.4;

  test.each(['auto', 'de'])('in a validation under %s', async (method) => {
    const { bootstrap, folds } = await json([
      'validate',
      ...problem,
      '--bootstrap',
      60,
      '--method',
      method,
      '--start',
      'b=2',
      '--seed',
      1,
    ]);
    expect(
      [...bootstrap.parameters.hi, ...folds.map(({ parameters }) => parameters.hi)].filter((hi) => !isPlateau(hi)),
    ).toEqual([]);
  });

  test('in a sensitivity analysis', async () => {
    const { profiles } = await json(['sensitivity', ...problem, '--up-to', 'profiles', '--samples', 256, '--seed', 1]);
    expect(profiles.hi.range.map(isPlateau)).toEqual([true, true]);
    expect([profiles.b.range[0] > 0, profiles.b.hasGaps]).toEqual([true, false]);
  });
});
