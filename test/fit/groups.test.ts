import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mapValues } from '#src/base/records';
import { fit } from '#src/index';
import { Random } from '#src/numerics/sampling/random';
import { json, scratchFolder } from '../support/cli.js';
import { grid, near, noisy } from '../support/samples.js';

const x = grid(25, 0, 24);
const formula = 'y ~ a*exp(-(x - m)^2/(2*s^2)) + c';

function pixels(count) {
  const random = Random.fromSeed(5);
  const truths = Array.from({ length: count }, () => ({
    a: 50 + 400 * random.uniform(),
    m: 2 + 20 * random.uniform(),
    s: 1 + 3 * random.uniform(),
  }));
  const rows = truths.flatMap(({ a, m, s }, pixel) =>
    noisy(
      x.map((at) => a * Math.exp(-((at - m) ** 2) / (2 * s * s)) + 9),
      3,
      pixel,
    ).map((y, i) => ({ pixel, x: x[i], y })),
  );
  return { truths, rows };
}

test('a thousand groups each find their own peak, the same at any thread count and in any row order', async () => {
  const { truths, rows } = pixels(1000);
  const options = { data: rows, formula, by: 'pixel', seed: 1 };
  const { groups, loss } = await fit({ ...options, threads: 2 });
  expect(
    groups.filter(({ parameters }, at) => !(Math.abs(parameters.m - truths[at].m) < 1 && parameters.s > 0)),
  ).toEqual([]);
  expect(loss).toEqual(near(9 * 21 * 1000, 0.03));
  expect((await fit({ ...options, data: rows.toSorted((a, b) => a.x - b.x), threads: 1 })).groups).toEqual(groups);
  const alone = await fit({ data: rows.slice(75, 100), formula, seed: 1 });
  expect(groups[3].standardErrors).toEqual(mapValues(alone.standardErrors, (error) => near(error, 1e-3)));
});

test.each(['pso', 'de'])('--method %s gives each group its own data', async (method) => {
  const data = [2, -3, 5].flatMap((slope) => x.slice(0, 20 + slope).map((at) => ({ slope, x: at, y: slope * at })));
  const { groups } = await fit({ data, formula: 'y ~ a*x', parameters: { a: [-9, 9] }, by: 'slope', method, seed: 1 });
  expect(groups.map(({ parameters }) => parameters.a)).toEqual([2, -3, 5].map((slope) => near(slope, 1e-4)));
});

test('a shared parameter has the values and errors of the same fit written as two formulas', async () => {
  const [u, v] = [4, -7].map((a, seed) =>
    noisy(
      x.map((at) => a * Math.exp(-at / 6)),
      0.1,
      seed,
    ),
  );
  const joint = await fit({ data: { x, u, v }, formula: ['u ~ a*exp(-x/tau)', 'v ~ b*exp(-x/tau)'], seed: 1 });
  const data = { x: [...x, ...x], y: [...u, ...v], probe: [...x.map(() => 'u'), ...x.map(() => 'v')] };
  expect(await fit({ data, formula: 'y ~ a*exp(-x/tau)', by: 'probe', shared: 'tau', seed: 1 })).toMatchObject({
    loss: near(joint.loss),
    parameters: { tau: near(joint.parameters.tau) },
    standardErrors: { tau: near(joint.standardErrors.tau, 1e-5) },
    groups: ['a', 'b'].map((name) => ({
      parameters: { a: near(joint.parameters[name]) },
      standardErrors: { a: near(joint.standardErrors[name], 1e-5) },
    })),
  });
});

test('a group that cannot be fitted is reported, and the rest are written', async () => {
  const cwd = scratchFolder();
  const input = 'well,x,y\n=A1,1,1\n=A1,2,3\n=A1,4,5\nshort,1,1\nzero,0,1\nzero,1,1\nzero,2,2\n';
  const { groups } = await json(['fit', '-', '--formula', 'y ~ a + b*log2(x)', '--by', 'well', '--out', 'fits.csv'], {
    cwd,
    input,
  });
  expect(groups).toMatchObject([
    { parameters: { a: near(1), b: near(2) } },
    { parameters: null, error: expect.stringMatching(/1 of the 2/) },
    { error: expect.stringMatching(/line 6/) },
  ]);
  expect(readFileSync(join(cwd, 'fits.csv'), 'utf8')).toMatch(
    /^well,a,a_error,b,b_error,loss,rows,error\n'=A1,.*\nshort,,,,,,1,It has/,
  );
});

test.each([{}, { method: 'de' }, { method: 'pso', stall: 3 }, { formula: `${formula} + d` }])(
  'one group is exactly the fit of its rows, with its warnings, under %j',
  async (settings) => {
    const options = { data: pixels(1).rows, formula, seed: 4, ...settings };
    const alone = await fit(options);
    const { groups, stopReason, warnings } = await fit({ ...options, by: 'pixel' });
    expect(groups[0].parameters).toEqual(alone.parameters);
    expect(groups[0].standardErrors).toEqual(alone.standardErrors);
    expect(groups[0].loss).toBe(alone.loss);
    expect(stopReason).toBe(alone.stopReason);
    for (const warning of alone.warnings) expect(warnings.join('\n')).toContain(warning);
  },
);

test('many swarms each stop by their own stall, and do not claim to have converged', async () => {
  const parameters = { a: [0, 500], m: [0, 24], s: [0.5, 5], c: [0, 20] };
  const options = { data: pixels(20).rows, formula, parameters, by: 'pixel', method: 'pso', seed: 1 };
  const whole = await fit(options);
  const stalled = await fit({ ...options, stall: 2 });
  expect(whole.stopReason).toBe('iterations');
  expect(new Set(stalled.groups.map(({ stopReason }) => stopReason))).toEqual(new Set(['stall']));
  expect(stalled.evaluations).toBeLessThan(whole.evaluations / 2);
});
