import { expect, test } from 'vitest';
import { sensitivity } from '#src/analysis/sensitivity/sensitivity';
import { json, scratchFolder } from '../support/cli';
import { uniforms } from '../support/formulas';
import { runsOf } from '../support/sweeps';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const x = uniforms(40, 1, 3);
const y = uniforms(40, -0.2, 0.2, 2).map((noise, row) => 2 * x[row] + 5 + noise);
const analyse = (formula, parameters, options) =>
  sensitivity({ data: { x, y }, formula, parameters, samples: 1024, seed: 1, ...options });

test("a straight line's profiles and cloud are those of least squares", async () => {
  const { profiles, cloud, fit } = await analyse('y ~ a*x + b', { a: [-50, 50], b: [-50, 50] });
  const mean = sum(x) / 40;
  const squares = sum(x.map((value) => value ** 2));
  const spread = squares - 40 * mean ** 2;
  const reach = Math.sqrt((0.05 * fit.loss) / spread);
  expect(profiles.a.range.map((end) => (end - fit.parameters.a) / reach)).toEqual([
    expect.closeTo(-1, 1),
    expect.closeTo(1, 1),
  ]);
  for (const [a, loss] of profiles.a.curve.filter(([value]) => Math.abs(value) < 20))
    expect(loss / (fit.loss + spread * (a - fit.parameters.a) ** 2)).toBeCloseTo(1, 5);
  expect([profiles.a.verdict, profiles.b.verdict]).toEqual(['pinned', 'pinned']);
  expect(cloud.correlations[0].correlation).toBeCloseTo(-mean / Math.sqrt(squares / 40), 1);
  const losses = cloud.points.a.map((a, i) =>
    sum(x.map((value, row) => (a * value + cloud.points.b[i] - y[row]) ** 2)),
  );
  expect(losses.length).toBeGreaterThan(1000);
  expect(Math.max(...losses) / fit.loss).toSatisfy((ratio) => ratio > 1.04 && ratio < 1.050001);
});

test('it tells a trade-off, a loose parameter and separate optima', async () => {
  const parameters = { a: [0.1, 10], b: [0.1, 10], c: [0, 1], d: [-9, 9] };
  const { profiles } = await analyse('y ~ a*b*x + 1e-9*c*x^2 + d^2 + 0.01*d', parameters, { upTo: 'profiles' });
  expect(profiles).toMatchObject({
    a: { verdict: 'trade-off', partner: 'b' },
    b: { verdict: 'trade-off', partner: 'a' },
    c: { verdict: 'loose', range: [0, 1] },
    d: { verdict: 'loose', hasGaps: true, range: [expect.closeTo(-2.25, 1), expect.closeTo(2.25, 1)] },
  });
});

test('--around takes the indices near the fit', async () => {
  const { box, fit } = await analyse('y ~ a*x + b', { a: [-50, 50], b: [-50, 50] }, { around: 10, upTo: 'sobol' });
  expect(box[0]).toMatchObject({
    lower: expect.closeTo(0.9 * fit.parameters.a, 9),
    upper: expect.closeTo(1.1 * fit.parameters.a, 9),
  });
});

test('in Setup 4, b2 is as good at 611 as at 4.7, and trades off against b3', async () => {
  const { sobol, profiles } = await json(['sensitivity', '--setup', 4, '--seed', 1, '--up-to', 'profiles']);
  expect(Object.keys(sobol.b2)).toEqual(['first', 'total', 'firstInterval', 'totalInterval']);
  expect(profiles.b2).toMatchObject({ verdict: 'trade-off', partner: 'b3' });
  expect(profiles.b5).toMatchObject({ verdict: 'trade-off', partner: 'b4' });
  expect(profiles.b2.range).toSatisfy(([low, high]) => low < 4.7 && high > 611);
});

test("a sweep's shares are those of a two-way analysis of variance on ranks", async () => {
  const out = scratchFolder();
  await json([
    'sweep',
    '--setup',
    4,
    '--vary',
    'swarm=3,30',
    '--vary',
    'iterations=2,8,40',
    '--seeds',
    30,
    '--out',
    out,
  ]);
  const runs = runsOf(out);
  const centred = runs.map(
    ({ loss }) =>
      runs.filter((other) => other.loss < loss).length +
      (runs.filter((other) => other.loss === loss).length - runs.length) / 2,
  );
  const explained = (...names) => {
    const groupMean = ({ settings }) => {
      const own = centred.filter((_, i) => names.every((name) => runs[i].settings[name] === settings[name]));
      return sum(own) / own.length;
    };
    return sum(runs.map((run) => groupMean(run) ** 2)) / sum(centred.map((rank) => rank ** 2));
  };
  const swarm = explained('swarm');
  const iterations = explained('iterations');
  const both = explained('swarm', 'iterations');
  const interactions = expect.closeTo(both - swarm - iterations, 9);
  expect((await json(['sensitivity', out])).problems).toMatchObject([
    {
      settings: { swarm: expect.closeTo(swarm, 9), iterations: expect.closeTo(iterations, 9) },
      interactions,
      pairs: [{ share: interactions }],
      seed: expect.closeTo(1 - both, 9),
    },
  ]);
});
