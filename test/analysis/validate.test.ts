import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { json, refused, scratchFolder } from '../support/cli';
import { uniforms } from '../support/formulas';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const x = uniforms(12, 1, 3);
const y = uniforms(12, -0.2, 0.2, 2).map((noise, row) => 2 * x[row] + noise + (row === 4 ? 3 : 0));
const tableOf = (values) =>
  `x,y,lot\n${x.map((at, row) => `${at},${values[row]},${['=A', 'b', 'B ', 'c'][row % 4]}`).join('\n')}\n`;
const LINE = ['validate', '-', '--formula', 'y ~ b*x', '--param', 'b=0..9', '--seed', 1];
const validated = (flags, values = y) => json([...LINE, ...flags], { input: tableOf(values) });
const slopeOn = (rows) => sum(rows.map((row) => x[row] * y[row])) / sum(rows.map((row) => x[row] ** 2));

test.each([
  [[], 12],
  [['--folds', 5], 5],
  [['--by', 'lot'], 3],
])('with %j, each row is predicted by least squares on the other folds', async (flags, count) => {
  const { folds, predictions, meanErrorPercent, influentialRows, inSample } = await validated(flags);
  expect(folds).toHaveLength(count);
  expect(folds.flatMap(({ lines }) => lines).sort((a, b) => a - b)).toEqual(x.map((_, row) => row + 2));
  const expected = x.map((at, row) => {
    const { lines } = folds.find((fold) => fold.lines.includes(row + 2));
    return at * slopeOn([...x.keys()].filter((other) => !lines.includes(other + 2)));
  });
  expect(predictions.map(({ heldOut }) => heldOut)).toEqual(expected.map((value) => expect.closeTo(value, 6)));
  expect(meanErrorPercent).toBeCloseTo(sum(expected.map((value, row) => Math.abs(value / y[row] - 1))) / 0.12, 5);
  expect(inSample.meanErrorPercent).toBeCloseTo(
    sum(x.map((at, row) => Math.abs((at * slopeOn([...x.keys()])) / y[row] - 1))) / 0.12,
    5,
  );
  expect(influentialRows[0].line).toBe(6);
});

test("nothing of a fold's own rows reaches its fit, at any thread count", async () => {
  const flags = ['--by', 'lot', '--method', 'pso', '--iterations', 3];
  const plain = await validated([...flags, '--threads', 1]);
  const spoiled = await validated(
    [...flags, '--threads', 2],
    y.map((value, row) => (row % 4 === 0 ? 1000 * value : value)),
  );
  expect(spoiled.folds[0].parameters).toEqual(plain.folds[0].parameters);
  expect(spoiled.folds[1].parameters).not.toEqual(plain.folds[1].parameters);
});

test('models are ranked by held-out error, not by their fit', async () => {
  const flexible = [
    '--formula',
    'y ~ b*x + c*x^2 + d*x^3 + e*x^4 + g',
    ...['c', 'd', 'e', 'g'].flatMap((name) => ['--param', `${name}=-999..999`]),
  ];
  const { models, model } = await validated(
    [...flexible, '--folds', 2, '--effort', 0.1],
    uniforms(12, -0.2, 0.2, 2).map((noise, row) => 2 * x[row] + noise),
  );
  expect(model).toBe('y ~ b*x');
  expect(models.map(({ freeParameters }) => freeParameters)).toEqual([1, 5]);
  expect(models[1].inSample.meanErrorPercent).toBeLessThan(models[0].inSample.meanErrorPercent);
});

test("the bootstrap's interval for a mean is the normal one, and the rows are written as text", async () => {
  const values = uniforms(60, 9, 11);
  const input = `y,lot\n${values.map((value, row) => `${value},${row % 2 ? '=1+1' : 'b'}`).join('\n')}\n`;
  const out = join(scratchFolder(), 'rows.csv');
  const args = [
    'validate',
    '-',
    '--formula',
    'y ~ m',
    '--param',
    'm=0..99',
    '--by',
    'lot',
    '--bootstrap',
    1000,
    '--seed',
    1,
    '--out',
    out,
  ];
  const { bootstrap } = await json(args, { input });
  const mean = sum(values) / 60;
  const error = Math.sqrt(sum(values.map((value) => (value - mean) ** 2))) / 60;
  expect(bootstrap.parameters.m.map((end) => (end - mean) / error)).toSatisfy(
    ([low, high]) => Math.hypot(low + 1.96, high - 1.96) < 0.3,
  );
  expect(bootstrap.predictions[7].interval).toEqual(bootstrap.parameters.m);
  expect(readFileSync(out, 'utf8').split('\n')[2]).toMatch(/^3,'=1\+1,/);
});

test.each([
  [['--by', 'lots'], /no column "lots".*lot/],
  [['--folds', 13], /--folds.*2 to 12/],
  [['--folds', 3, '--by', 'lot'], /Keep one/],
  [['--formula', 'log(y) ~ b*x'], /cannot be compared/],
  [['--by', 'lot', '--where', 'lot=c'], /same value/],
])('refuses %j', (flags, message) => refused([...LINE, ...flags], message, { input: tableOf(y) }));
