import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { column } from '#kernels/graph/graph';
import { Tape } from '#kernels/graph/tape';
import { mapValues } from '#src/base/records';
import { canonicalise } from '#src/discover/form/canonical';
import { copyProduct, fixed, free } from '#src/discover/form/form';
import { keyOf } from '#src/discover/form/keys';
import { Evaluator, sitesOf } from '#src/discover/form/values';
import { writeForm } from '#src/discover/form/writing';
import { discover, fit } from '#src/index';
import { parseExpression } from '#src/model/formula/parse';
import { expressionTree } from '#src/model/formula/syntax';
import { nodesOf } from '#src/model/formula/tree';
import { Random } from '#src/numerics/sampling/random';
import { json, refused, scratchFolder } from '../support/cli.js';
import { grid, near } from '../support/samples.js';

function table(ranges, law, { rows = 300, noise = 0, seed = 1 } = {}) {
  const random = Random.fromSeed(seed);
  return Array.from({ length: rows }, () => {
    const row = mapValues(ranges, ([low, high]) => low + (high - low) * random.uniform());
    return { ...row, y: law(row) + noise * random.normal() };
  });
}

const search = (data, options = {}) =>
  discover({ data, response: options.formula ? undefined : 'y', evaluations: 30_000, seed: 1, ...options });

test.each([
  ['y ~ m*v^2/2', { m: [1, 5], v: [-3, 3] }, ({ m, v }) => 0.5 * m * v * v],
  ['y ~ 2*pi*sqrt(l/g)', { l: [1, 5], g: [1, 20] }, ({ l, g }) => 2 * Math.PI * Math.sqrt(l / g)],
  ['y ~ 3.7*s/(1 + 1.25*s)', { s: [0.1, 9] }, ({ s }) => (3.7 * s) / (1 + 1.25 * s)],
  ['y ~ 4100*exp(-5210/T)', { T: [280, 400] }, ({ T }) => 4100 * Math.exp(-5210 / T)],
  ['y ~ x^4 - x^3 + z^2/2 - z', { x: [-2, 2], z: [-2, 2] }, ({ x, z }) => x ** 4 - x ** 3 + (z * z) / 2 - z],
  ['y ~ b*sin(t) + a', { a: [-2, 2], b: [-2, 2], t: [0, 7], unused: [1, 2] }, ({ a, b, t }) => a + b * Math.sin(t)],
])('%s is found, and fit takes it as it is', async (formula, ranges, law) => {
  const { best, stopReason } = await search(table(ranges, law));
  const wider = table(
    mapValues(ranges, ([low, high]) => [low, 2 * high - low]),
    law,
    { seed: 2 },
  );
  expect((await fit({ data: wider, formula: best.formula })).statistics.rSquared).toBeCloseTo(1, 11);
  expect([stopReason, best.size <= nodesOf(expressionTree(formula.slice(4), () => true)).length + 1]).toEqual([
    'exact',
    true,
  ]);
});

test('under noise it recommends the law and its plain constant, and on pure noise a constant', async () => {
  const ranges = { r: [1, 5], z: [1, 2] };
  expect(
    (
      await search(
        table(ranges, ({ r }) => Math.PI * r * r, { noise: 0.2 }),
        { evaluations: 3000 },
      )
    ).best.formula,
  ).toBe('y ~ pi*r^2');
  for (const rows of [25, 300])
    expect(
      (
        await search(
          table(ranges, () => 7.3, { rows, noise: 1 }),
          { evaluations: 3000 },
        )
      ).best.formula,
    ).toMatch(/^y ~ [\d.]+$/);
});

test.each([1, 2, 3])('noise that grows with the response brings in no idle input, on seed %i', async (seed) => {
  const { best } = await discover({ table: 'examples/pendulum.csv', response: 'period', evaluations: 8000, seed });
  expect(best.formula).toBe('period ~ 2*pi*sqrt(length/g)');
});

test('a run with a budget repeats at any thread count, and its front improves with size and keeps to its limits', async () => {
  const data = table({ x: [-2, 2] }, ({ x }) => Math.abs(x) + Math.sin(5 * x), { noise: 0.05 });
  const options = { evaluations: 2000, functions: 'sin', maxSize: 20 };
  const { front } = await search(data, { ...options, threads: 1 });
  expect((await search(data, { ...options, threads: 3 })).front).toEqual(front);
  expect(
    front.filter((own, at) => at > 0 && !(own.size > front[at - 1].size && own.loss < front[at - 1].loss)),
  ).toEqual([]);
  expect(front.filter(({ size, formula }) => size > 20 || /exp|ln|cos|tan|sqrt/.test(formula))).toEqual([]);
  const between = { x: grid(20_001, -1.95, 1.95), y: Array(20_001).fill(0) };
  for (const { formula } of front)
    expect((await fit({ data: between, formula })).worstAbsoluteError, formula).toBeLessThan(12);
});

test('a hole is filled, and the parameters around it are fitted', async () => {
  const data = table({ t: [0, 5], T: [1, 3] }, ({ t, T }) => 4.2 * Math.exp(-1.3 * t) + t * T * T);
  expect((await search(data, { formula: 'y ~ a*exp(-k*t) + ?(t, T)' })).best.formula).toBe(
    'y ~ 4.2*exp(-1.3*t) + t*T^2',
  );
});

test('units hold a formula to its dimensions, and the saved fit predicts and validates', async () => {
  const cwd = scratchFolder();
  const rows = table({ v: [1, 9], g: [1, 9], h: [1, 9] }, ({ v, g, h }) => h + (v * v) / (2 * g), { rows: 80 });
  writeFileSync(
    join(cwd, 'heads.csv'),
    `v [m/s],g [m/s²],h [m],head [m]\n${rows.map((row) => Object.values(row).join()).join('\n')}\n`,
  );
  const { inputs } = await json(
    ['discover', 'heads.csv', '--response', 'head', '--consistent-units', '--evaluations', 9000, '--out', 'fit.json'],
    { cwd },
  );
  expect(inputs).toEqual(['(g*h/v^2)']);
  expect(await json(['predict', '-', '--fit', 'fit.json'], { cwd, input: 'v,g,h\n6,2,1\n' })).toMatchObject([
    { predicted: near(10) },
  ]);
  expect(
    (await json(['validate', 'heads.csv', '--fit', 'fit.json', '--folds', 2], { cwd })).meanErrorPercent,
  ).toBeLessThan(1e-6);
  await refused(['discover', 'heads.csv', '--response', 'head', '--inputs', 'v', '--consistent-units'], /No product/, {
    cwd,
  });
  await refused(['discover', 'heads.csv'], /--response/, { cwd });
});

test('patches get a radius formula that design takes', async () => {
  const cwd = scratchFolder();
  const { best } = await json(['discover', '--setup', 4, '--evaluations', 1500, '--seed', 1, '--out', 'fit.json'], {
    cwd,
  });
  expect([best.radiusFormula.startsWith('a + h'), best.meanErrorPercent < 1.3]).toEqual([true, true]);
  expect(
    (
      await json(['design', '--model', 'fit.json', '--frequency', '2.45GHz', '--height', '1.6mm', '--eps', 4.4], {
        cwd,
      })
    ).radiusM,
  ).toEqual(near(0.0168, 0.02));
});

test('an abort gives the formulas so far', async () => {
  const stopping = new AbortController();
  const data = table({ x: [1, 2] }, ({ x }) => x, { noise: 0.1 });
  expect(await search(data, { signal: stopping.signal, onProgress: () => stopping.abort() })).toMatchObject({
    stopReason: 'interrupted',
    best: { formula: 'y ~ x' },
  });
});

test('tidying and writing a form keep its value', () => {
  const num = fc.oneof(fc.constantFrom(1, -1, 2, -2).map(fixed), fc.constantFrom(0.7, -1.3).map(free));
  const { term } = fc.letrec((tie) => ({
    term: fc.record({
      scale: num,
      powers: fc
        .tuple(fc.constantFrom(0, 0, 1, -1, 0.5, 2), fc.constantFrom(0, 0, 1, 2))
        .map((powers) => powers.map(fixed)),
      factors: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('factor'), { maxLength: 2 })),
    }),
    factor: fc.record({
      op: fc.constantFrom('sum', 'sum', 'exp', 'sin', 'cos', 'tanh'),
      terms: fc.array(tie('term'), { minLength: 1, maxLength: 3 }),
      power: fc.constantFrom(1, 1, 2, -1, 0.5).map(fixed),
    }),
  }));
  const columns = [Float64Array.of(0.83), Float64Array.of(-0.61)];
  fc.assert(
    fc.property(term, (form) => {
      const evaluator = new Evaluator(columns, 1);
      const sites = sitesOf(evaluator.evaluate(form));
      fc.pre(sites.every(({ value }) => Math.abs(value[0]) > 1e-4 && Math.abs(value[0]) < 1e4));
      const tidied = canonicalise(copyProduct(form), evaluator.positive);
      const graph = parseExpression(writeForm(tidied, ['u', 'v'], String), (name) => column(Number(name === 'v')));
      expect(new Tape([graph], { columns, rows: 1 }).values([])[0][0], keyOf(form)).toEqual(
        near(sites[0].value[0], 1e-7),
      );
    }),
    { numRuns: 400 },
  );
});
