// What any back end can run beyond one loss in float32: several results, ranges of rows, and float64.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeBackends, lossesOf, opened } from '../support/backends';
import { formulas, pointsIn, programOf, uniforms } from '../support/formulas';
import { near } from '../support/samples';

const x = uniforms(700, 0.5, 2);
const points = pointsIn(37);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

async function scored(backend, rangeOf = undefined) {
  const batch = backend.createBatch(points.length);
  for (const [i, [p, q]] of points.entries()) {
    batch.positions[i] = p;
    batch.positions[batch.stride + i] = q;
    if (rangeOf) batch.ranges[i] = rangeOf(i);
  }
  await backend.score(batch, points.length);
  return (result) => Array.from(batch.losses.subarray(result * batch.stride, result * batch.stride + points.length));
}

describeBackends(['reference', 'wasm', 'native', 'webgpu', 'webgl'], (name) => {
  test('each of several results has its own sum', async () => {
    const parts = ['(p*x - q)^2', 'abs(q)*x'].map((text) => programOf(text, { x }));
    const result = await scored(await opened({ ...parts[0], results: parts.flatMap(({ results }) => results) }, name));
    expect(result(0)).toEqual(points.map(([p, q]) => near(total(x.map((at) => (p * at - q) ** 2)), 1e-4)));
    expect(result(1)).toEqual(points.map(([, q]) => near(Math.abs(q) * total(x), 1e-4)));
  });

  test.each(['sum', 'max'])('each point gets the %s of its own range of rows', async (reduce) => {
    const ranges = Uint32Array.of(0, 1, 40, 400, 700);
    const rangeOf = (i) => (3 * i) % 4;
    const program = { ...programOf('1 + (p*x - q)^2', { x, reduce }), ranges };
    const result = await scored(await opened(program, name), rangeOf);
    const expected = points.map(([p, q], i) => {
      const terms = x.slice(ranges[rangeOf(i)], ranges[rangeOf(i) + 1]).map((at) => 1 + (p * at - q) ** 2);
      return near(reduce === 'sum' ? total(terms) : Math.max(...terms), 1e-4);
    });
    expect(result(0)).toEqual(expected);
  });
});

describeBackends(['wasm', 'native'], (name) => {
  test.each(fc.sample(formulas(3), 6))(
    '$text in float64 has twelve digits, and the bits of wasm',
    async ({ text, at }) => {
      const program = programOf(`1 + abs(${text})`, { x });
      const losses = await lossesOf(await opened(program, name, 3, 'float64'), points);
      const exact = points.map(([p, q]) => total(x.map((value) => 1 + Math.abs(at({ x: value, y: value, p, q })))));
      expect(losses).toEqual(exact.map((loss) => near(loss, 1e-12)));
      expect(losses).toEqual(await lossesOf(await opened(program, 'wasm', 1, 'float64'), points));
    },
  );
});
