import { expect, test } from 'vitest';
import { sensitivity } from '#src/analysis/sensitivity/sensitivity';
import { describeBackends } from '../../support/backends';

const ISHIGAMI = {
  function: 'sin(x) + 7*sin(y)^2 + 0.1*z^4*sin(x)',
  parameters: { x: '-pi..pi', y: '-pi..pi', z: '-pi..pi' },
};
const TRUTH = { x: [0.313905, 0.557589], y: [0.442411, 0.442411], z: [0, 0.243684] };

function expectIndices({ sobol }, truth) {
  for (const [name, [first, total]] of Object.entries(truth)) {
    expect(sobol[name], name).toMatchObject({ first: expect.closeTo(first, 2), total: expect.closeTo(total, 2) });
  }
}

describeBackends(['reference', 'wasm', 'native', 'webgpu', 'webgl'], (backend) => {
  test("gives Ishigami's indices to 0.005", async () => {
    const result = await sensitivity({ ...ISHIGAMI, backend, seed: 1 });
    expectIndices(result, TRUTH);
    expect(result).toMatchObject({ backend: { name: backend }, warnings: [] });
  });
});

test.each(['1e9 + ', '1e3 + ', '1e200*', '1e-60*'])('"%s" before the function changes no index', async (change) => {
  expectIndices(
    await sensitivity({ ...ISHIGAMI, function: `${change}(${ISHIGAMI.function})`, samples: 2 ** 18, seed: 2 }),
    TRUTH,
  );
});

test("gives the analytic indices of Sobol's G function in twelve dimensions", async () => {
  const weights = [0, 0.5, 1, 3, 4.5, 9, 99, 99, 0, 99, 2, 99];
  const parts = weights.map((a) => 1 / 3 / (1 + a) ** 2);
  const product = parts.reduce((all, part) => all * (1 + part), 1);
  const result = await sensitivity({
    function: weights.map((a, i) => `(abs(4*x${i} - 2) + ${a})/${1 + a}`).join('*'),
    parameters: Object.fromEntries(weights.map((_, i) => [`x${i}`, [0, 1]])),
    seed: 3,
  });
  expectIndices(
    result,
    Object.fromEntries(
      parts.map((part, i) => [`x${i}`, [part, (part * product) / (1 + part)].map((own) => own / (product - 1))]),
    ),
  );
});

test('the intervals cover the truth about 95 times in 100', async () => {
  const covered = [];
  for (let seed = 0; seed < 150; seed++) {
    const { sobol } = await sensitivity({ ...ISHIGAMI, samples: 4096, seed });
    for (const [name, truths] of Object.entries(TRUTH)) {
      const intervals = [sobol[name].firstInterval, sobol[name].totalInterval];
      covered.push(...intervals.map(([low, high], i) => low <= truths[i] && truths[i] <= high));
    }
  }
  expect(covered.filter(Boolean).length / covered.length).toSatisfy((share) => share > 0.92 && share < 0.98);
});

test('samples with no finite value are counted, and a constant is said to be one', async () => {
  const parameters = { x: [-1, 3], y: [0, 1] };
  const partly = await sensitivity({ function: 'sqrt(x) + y', parameters, samples: 2 ** 16, seed: 4 });
  // Both of a sample's values of x must be positive.
  expect(partly.samplesNotFinite / partly.samples).toBeCloseTo(1 - 0.75 ** 2, 2);
  expect(partly.sobol.y.total).toBeCloseTo(1 / 3, 2);
  expect(partly.warnings).toEqual([expect.stringMatching(/no finite value/)]);
  await expect(sensitivity({ function: 'sqrt(x - 9) + y', parameters })).rejects.toThrow(/Only 0 of/);
  const flat = await sensitivity({ function: '0*x + 0*y + 2', parameters, samples: 64 });
  expect(flat).toMatchObject({ sobol: { x: { total: 0 } }, warnings: [expect.stringMatching(/same everywhere/)] });
});

test('a logarithmic range is sampled on its own scale', async () => {
  expectIndices(await sensitivity({ function: 'log10(x) + y', parameters: { x: '1..100:log', y: '0..1' } }), {
    x: [0.8, 0.8],
    y: [0.2, 0.2],
  });
});
