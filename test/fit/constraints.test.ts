// Fits under constraints, with no bounds, against the same fits with the constraint written into the formula.
import { expect, test } from 'vitest';
import { fit } from '#src/index';
import { noisy, range, throughOrigin } from '../support/curves.js';

const line = noisy(range(24), (x) => 400 + 150 * x, 20);
const decay = noisy(
  range(40, (k) => k / 4),
  (x) => 300 * Math.exp(-2 * x) + 700 * Math.exp(-0.2 * x),
  3,
);
const share = (value) => expect.closeTo(value, 5 - Math.log10(Math.abs(value)));

test('an equality gives the values, errors and freedom of the line that it leaves', async () => {
  const { slope, squares, error } = throughOrigin(
    line.x.map((x) => x + 4),
    line.y,
  );
  for (const subjectTo of ['a = 4*b', 'a/b = 4', ['a = 4*b', '2*a = 8*b']]) {
    expect(await fit({ data: line, formula: 'y ~ a + b*x', subjectTo, seed: 1 })).toMatchObject({
      parameters: { a: share(4 * slope), b: share(slope) },
      standardErrors: { a: share(4 * error), b: share(error) },
      statistics: { degreesOfFreedom: 23, aic: share(24 * Math.log(squares / 24) + 2) },
      stopReason: 'converged',
    });
  }
});

test('an equality unties parameters that the rows alone cannot fix', async () => {
  const tied = await fit({
    data: decay,
    formula: 'y ~ A*(f*exp(-k1*x) + g*exp(-k2*x))',
    subjectTo: 'f + g = 1',
    seed: 1,
  });
  const plain = await fit({ data: decay, formula: 'y ~ A*(f*exp(-k1*x) + (1 - f)*exp(-k2*x))', seed: 1 });
  const { A, f, k1 } = plain.standardErrors;
  expect(tied).toMatchObject({
    undetermined: [],
    standardErrors: { A: share(A), f: share(f), g: share(f), k1: share(k1) },
  });
});

test.each([
  ['a + b <= 900', 'y ~ a*exp(-k1*x) + (900 - a)*exp(-k2*x)', 'squared'],
  ['a*b >= 300000', 'y ~ a*exp(-k1*x) + 300000/a*exp(-k2*x)', 'squared'],
  ['a + b = 900', 'y ~ a*exp(-k1*x) + (900 - a)*exp(-k2*x)', 'huber'],
  ['a + b <= 900', 'y ~ a*exp(-k1*x) + (900 - a)*exp(-k2*x)', 'absolute'],
])('%s reaches the loss of %s, by %s', async (subjectTo, formula, loss) => {
  const common = { data: decay, loss, lossScale: loss === 'huber' ? 4 : undefined, seed: 2 };
  const found = await fit({ ...common, formula: 'y ~ a*exp(-k1*x) + b*exp(-k2*x)', subjectTo });
  expect(found).toMatchObject({ feasible: true, onBounds: [], loss: share((await fit({ ...common, formula })).loss) });
});

test('a constraint may leave only a lesser optimum', async () => {
  const data = noisy(
    range(60),
    (x) => 9 * Math.exp(-(((x - 10) / 2) ** 2)) + 3 * Math.exp(-(((x - 45) / 2) ** 2)),
    0.05,
  );
  const { parameters } = await fit({
    data,
    formula: 'y ~ a*exp(-((x - m)/s)^2)',
    subjectTo: ['m > 30', 's^2 < 16'],
    seed: 1,
  });
  expect(parameters.m).toBeCloseTo(45, 1);
});

test('a plain method gets a box that holds the constrained optimum', async () => {
  const result = await fit({ data: line, formula: 'y ~ a + b*x', subjectTo: 'a >= 30000', method: 'de', seed: 1 });
  expect(result.parameters.a).toBeCloseTo(30000, 1);
});

test('a parameter may stand in a constraint alone, and constraints that cannot hold are reported', async () => {
  const capped = await fit({
    data: line,
    formula: 'y ~ a + b*x',
    parameters: { cap: 100 },
    subjectTo: 'b <= cap',
    seed: 1,
  });
  expect(capped.parameters.b).toBeCloseTo(100, 6);
  const torn = await fit({ data: line, formula: 'y ~ a + b*x', subjectTo: ['b <= 1', 'b >= 2'], seed: 1 });
  expect(torn).toMatchObject({ feasible: false, stopReason: 'infeasible' });
});
