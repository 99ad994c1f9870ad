import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { add, apply, column, constant, div, mul, parameter } from '#kernels/graph/graph';
import { unscaled } from '#src/model/losses';
import { createRegression, scaledLoss } from '#src/model/regression';
import { Polisher } from '#src/search/polish/polisher';
import { PolishPool } from '#src/search/polish/pool';

const open = (count) =>
  Array.from({ length: count }, (_, j) => ({ name: `p${j}`, lower: -Infinity, upper: Infinity, scale: 'linear' }));
const [a, k, c] = [0, 1, 2].map(parameter);
const DECAY = add(mul(a, apply('exp', mul(apply('neg', k), column(0)))), c);

function decay(parts = {}, size = 1, rows = 31) {
  const x = Float64Array.from({ length: rows }, (_, i) => (i % 31) / 3);
  const y = x.map((t, i) => size * Math.round(40 * Math.exp(-0.4 * t) + 6 + 3 * Math.sin(i * i) + (i === 9 ? 25 : 0)));
  const common = { free: open(3), loss: 'squared', model: DECAY, measured: column(1), lossScale: 2 };
  return createRegression({ ...common, columns: [x, y], rows, ...parts });
}

// From SciPy: least_squares with f_scale=2 for the first four, SLSQP for max, and Nelder–Mead for the rest.
const OPTIMA = {
  squared: 646.7855481353594,
  huber: 217.69498868557662,
  'soft-l1': 191.30175518303994,
  cauchy: 98.310745677354,
  absolute: 79.69086686411309,
  relative: 5.662637905788042,
  max: 2.6264889203630006,
  poisson: 33.605394082000565,
};
const START = [25, 0.8, 3];

describe.each(Object.entries(OPTIMA))('the polish of the %s loss', (loss, optimum) => {
  // With the outlier in row 9, the max loss has no finite optimum.
  const problem = decay({ loss }, 1, loss === 'max' ? 9 : 31);

  it("reaches SciPy's optimum, and scores it as the interpreter does", () => {
    const polisher = new Polisher(problem);
    const found = polisher.polish(polisher.polish(START, 'quick').point, 'full');
    expect(unscaled(problem, found.loss) / optimum).toBeCloseTo(1, 9);
    expect(found.loss / scaledLoss(problem)(found.point)).toBeCloseTo(1, 12);
  });

  it('never passes its budget, and is never worse than its start', () => {
    for (let budget = 1; budget < 40; budget++) {
      const polisher = new Polisher(problem);
      const found = polisher.polish([1, 5, 1], 'full', Infinity, undefined, budget);
      expect(polisher.evaluations).toBeLessThanOrEqual(budget);
      expect(found.loss).toBe(polisher.lossAt(found.point));
      expect(found.loss).toBeLessThanOrEqual(polisher.lossAt([1, 5, 1]));
    }
  });
});

describe('the polish', () => {
  it('takes weights', () => {
    const problem = decay({ weight: div(1, add(1, column(0))) });
    const { loss } = new Polisher(problem).polish(START, 'full');
    expect(unscaled(problem, loss)).toBeCloseTo(44.25769003750388, 9);
  });

  it.each([1e-200, 1e200])('fits data of size %d', (size) => {
    const plain = new Polisher(decay()).polish(START, 'full').point;
    const { point } = new Polisher(decay({}, size)).polish([25 * size, 0.8, 0], 'full');
    expect([point[0] / size, point[1], point[2] / size]).toEqual(plain.map((value) => expect.closeTo(value, 5)));
  });

  it('stops at a bound', () => {
    const bounds = open(3).with(1, { lower: 0.6, upper: 2 });
    expect(new Polisher(decay()).polish(START, 'full', Infinity, bounds).point[1]).toBe(0.6);
  });

  it('passes over a row on which a derivative is undefined', () => {
    const x = Float64Array.of(0, 1, 4, 9);
    const parts = { model: apply('sqrt', mul(a, column(0))), columns: [x, x.map((t) => 3 * Math.sqrt(t))], rows: 4 };
    expect(new Polisher(decay({ ...parts, free: open(1) })).polish([1], 'full').point[0]).toBeCloseTo(9, 10);
  });

  it('fits many parameters on many rows', () => {
    const x = Float64Array.from({ length: 700 }, (_, i) => i / 100);
    const free = open(30);
    const model = free.reduce((sum, _, j) => add(sum, mul(parameter(j), apply('cos', mul(j, column(0))))), constant(0));
    const y = x.map((t) => free.reduce((sum, _, j) => sum + (j + 1) * Math.cos(j * t), 0));
    const { point } = new Polisher(decay({ model, free, columns: [x, y], rows: 700 })).polish(
      Array(30).fill(0),
      'full',
    );
    expect(point).toEqual(free.map((_, j) => expect.closeTo(j + 1, 8)));
  });

  it('solves for the linear parameters', () => {
    const polisher = new Polisher(decay());
    const best = polisher.polish(START, 'full');
    const point = Float64Array.of(1e9, best.point[1], -1e9);
    polisher.project(point);
    expect([...point]).toEqual(best.point.map((value) => expect.closeTo(value, 5)));
  });

  it('works without WebAssembly', () => {
    const script = `delete globalThis.WebAssembly;
      const { Polisher } = await import('#src/search/polish/polisher');
      const problem = JSON.parse(process.argv[1]);
      problem.columns = problem.columns.map((values) => Float64Array.from(Object.values(values)));
      console.log(new Polisher(problem).polish([${START}], 'full').loss / problem.scale ** 2);`;
    const problem = decay({ loss: 'huber', free: open(3).map(() => ({ lower: -99, upper: 99 })) });
    const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script, JSON.stringify(problem)]);
    expect(Number(printed)).toBeCloseTo(OPTIMA.huber, 8);
  });
});

describe('a pool', () => {
  const starts = Array.from({ length: 200 }, (_, i) => [i, 0.05 * i, 1]);

  it.each([Infinity, 777])('gives what one polisher gives in order, with a budget of %d', async (budget) => {
    const problem = decay({}, 1, 6000);
    const polisher = new Polisher(problem);
    const expected = [];
    for (const start of starts) {
      const left = budget - polisher.evaluations;
      if (left > 0) expected.push(polisher.polish(start, 'quick', Infinity, undefined, left));
    }
    const pool = new PolishPool(problem, { threads: 3 });
    expect(await pool.polishAll(starts, 'quick', Infinity, undefined, budget)).toEqual(expected);
    await pool.close();
    expect(pool.evaluations).toBe(Math.min(budget, polisher.evaluations));
  });
});
