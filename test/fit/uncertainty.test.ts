import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, loadFit, saveFit, sensitivity, sweep, validate } from '#src/index';
import { mean, median } from '#src/numerics/statistics';
import { json, scratchFolder } from '../support/cli.js';
import { grid, near, noisy } from '../support/samples.js';

const x = grid(12, 1, 12);
const y = noisy(
  x.map((at) => 2 + 0.5 * at),
  0.3,
);
const line = { data: { x, y }, formula: 'y ~ a + b*x', seed: 1 };
/** The textbook's sums for a straight line, and Student's t for 10 degrees of freedom. */
const MEAN_X = 6.5;
const SXX = 143;
const T = 2.228138852;

test("a line's errors, correlation and intervals are the textbook's", async () => {
  const result = await fit(line);
  const s = Math.sqrt(result.loss / 10);
  expect(result.standardErrors).toEqual({
    a: near(s * Math.sqrt(1 / 12 + MEAN_X ** 2 / SXX)),
    b: near(s / Math.sqrt(SXX)),
  });
  expect(result.correlations.a.b).toEqual(near(-MEAN_X / Math.sqrt(SXX / 12 + MEAN_X ** 2)));
  const cwd = scratchFolder();
  await saveFit(join(cwd, 'fit.json'), result);
  const [inside, outside] = await json(['predict', '-', '--fit', 'fit.json'], { cwd, input: 'x\n4\n20\n' });
  const value = result.parameters.a + 20 * result.parameters.b;
  const leverage = 1 / 12 + (20 - MEAN_X) ** 2 / SXX;
  expect(outside).toMatchObject({
    predicted: near(value),
    confidenceInterval: [-1, 1].map((side) => near(value + side * T * s * Math.sqrt(leverage))),
    predictionInterval: [-1, 1].map((side) => near(value + side * T * s * Math.sqrt(1 + leverage))),
    warnings: [expect.stringMatching(/outside/)],
  });
  expect(inside.warnings).toEqual([]);
  expect((await loadFit(join(cwd, 'fit.json'))).predict({ x: [20] }).quantities[0].standardError[0]).toEqual(
    near(s * Math.sqrt(leverage)),
  );
});

test.each(['absolute', 'huber', 'soft-l1', 'cauchy', 'max'])(
  'under the %s loss, the standard error is the scatter of repeated fits',
  async (loss) => {
    const many = grid(60, 0, 10);
    const sets = Array.from({ length: 120 }, (_, set) =>
      noisy(
        many.map((at) => 2 + 0.5 * at),
        0.3,
        set,
      ),
    );
    const data = { x: sets.flatMap(() => many), y: sets.flat(), set: sets.flatMap((own, set) => own.map(() => set)) };
    const { groups } = await fit({ ...line, data, loss, by: 'set', effort: 0.1 });
    const scatter = Math.sqrt(mean(groups.map(({ parameters }) => (parameters.b - 0.5) ** 2)));
    expect(median(groups.map(({ standardErrors }) => standardErrors.b))).toEqual(near(scatter, 0.3));
  },
);

test('the mean of counts has the error of a Poisson mean', async () => {
  const { standardErrors } = await fit({ data: { n: [3, 0, 7, 6] }, formula: 'n ~ m', loss: 'poisson' });
  expect(standardErrors.m).toEqual(near(1));
});

test('parameters that the data cannot fix are named with their ties, and the others keep their errors', async () => {
  const tied = await fit({ ...line, formula: 'y ~ a + b*c*x' });
  const plain = await fit(line);
  expect(tied.undetermined).toEqual([
    { name: 'b', tiedTo: ['c'] },
    { name: 'c', tiedTo: ['b'] },
  ]);
  expect(tied.standardErrors).toEqual({ a: near(plain.standardErrors.a * Math.sqrt(10 / 9)), b: null, c: null });
});

test('a trend in the residuals draws a note, and noise does not', async () => {
  const many = grid(60, 0, 10);
  const notes = async (bend) =>
    (
      await fit({
        ...line,
        data: {
          x: many,
          y: noisy(
            many.map((at) => at + bend * at * at),
            0.1,
          ),
        },
      })
    ).warnings;
  expect([await notes(0.05), await notes(0)]).toEqual([[expect.stringMatching(/trend along x/)], []]);
});

test('the studies take open, weighted and complex problems', async () => {
  const problem = {
    table: 'test/cases/fit/complex-impedance-1.csv',
    formula: 'complex(zr, zi) ~ R0 + 1/(1/R1 + 1i*2*pi*f*C)',
    sigma: 'sqrt(zr)',
  };
  const { loss, rows } = await fit({ ...problem, seed: 1 });
  const validation = await validate({ ...problem, folds: 3, seed: 1 });
  expect(validation.predictions).toHaveLength(2 * rows);
  expect(validation.meanAbsoluteError).toEqual(near(validation.inSample.meanAbsoluteError, 0.5));
  const swept = await sweep({ ...problem, method: 'auto', seeds: 2, out: join(scratchFolder(), 'runs') });
  expect(swept.problems[0].ranking[0].median).toEqual(near(loss));
  const { profiles } = await sensitivity({ ...problem, samples: 1024, upTo: 'profiles', seed: 1 });
  expect(profiles.R1.verdict).toBe('pinned');
});

test.each([
  [{ sigma: 'x - 1' }, /line 1: `sigma` is 0/],
  [{ absoluteSigma: true }, /sigma/],
  [{ lossScale: 1 }, /huber/],
  [{ start: { q: 1 } }, /names no parameter/],
  [{ shared: 'a' }, /by/],
])('%j is refused', (options, message) => expect(fit({ ...line, ...options })).rejects.toThrow(message));
