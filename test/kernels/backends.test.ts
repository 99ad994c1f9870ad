import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeBackends, lossesOf, opened } from '../support/backends';
import { formulas, pointsIn, programOf, uniforms } from '../support/formulas';

const sum = (values) => values.reduce((total, value) => total + value, 0);
const worstOf = (found, exact, floor = 0) =>
  Math.max(...exact.map((value, i) => Math.abs(found[i] - value) / (Math.abs(value) + floor)));

describeBackends(['reference', 'wasm', 'native', 'webgpu', 'webgl'], (name) => {
  const score = async (program, points) => {
    const backend = await opened(program, name);
    expect(backend.info.name).toBe(name);
    return lossesOf(backend, points);
  };

  test.each(fc.sample(formulas(), 25).map((formula, i) => [i, formula]))(
    'random formula %i',
    async (i, { text, at }) => {
      // Few values of y, so that rows share terms.
      const x = uniforms(37, -2, 2);
      const y = uniforms(37, -2, 2, 9).map(Math.round);
      const points = pointsIn(70);
      const reduce = i % 4 === 0 ? 'max' : 'sum';
      const exact = points.map(([p, q]) => {
        const terms = x.map((_, row) => 1 + Math.abs(at({ x: x[row], y: y[row], p, q })));
        return reduce === 'max' ? Math.max(...terms) : sum(terms);
      });
      const found = await score(programOf(`1 + abs(${text})`, { x, y, reduce }), points);
      expect(worstOf(found, exact), text).toBeLessThan(name === 'reference' ? 1e-12 : 1e-5);
    },
  );

  // The error of each function, beside its value or beside `floor` where it passes through 0.
  test.each([
    ['exp(p)', Math.exp, -20, 20, 0, 3e-6],
    ['ln(p)', Math.log, 1e-3, 1e3, 1, 1e-6],
    ['log2(p)', Math.log2, 0.5, 2, 1, 1e-6],
    ['sqrt(p)', Math.sqrt, 0, 1e6, 0, 3e-7],
    ['sin(p)', Math.sin, -10, 10, 1, 2e-6],
    ['cos(p)', Math.cos, -10, 10, 1, 2e-6],
    ['sin(p)', Math.sin, -1e-3, 1e-3, 0, 1e-6],
    ['tan(p)', Math.tan, -1.4, 1.4, 0, 2e-6],
    ['atan(p)', Math.atan, -30, 30, 0, 1e-6],
    ['tanh(p)', Math.tanh, -6, 6, 0, 2e-6],
    ['p^2.5', (p) => p ** 2.5, 0.01, 50, 0, 3e-6],
  ])('%s is accurate', async (text, exact, low, high, floor, bound) => {
    const points = pointsIn(2000, low, high);
    const found = await score(programOf(text, { lower: [low, low], upper: [high, high] }), points);
    expect(
      worstOf(
        found,
        points.map(([p]) => exact(p)),
        floor,
      ),
    ).toBeLessThan(bound);
  });

  test('takes a negative base to a whole power', async () => {
    const x = [-2, -1.5, 3];
    const points = [
      [-2, 3],
      [-1.5, 2],
      [2, -1],
      [-2, 0],
    ];
    const exact = points.map(([p, q]) => sum(x.map((value) => value ** q + (p * value) ** 3 + p ** q)));
    expect(worstOf(await score(programOf('x^q + (p*x)^3 + p^q', { x }), points), exact)).toBeLessThan(1e-5);
  });

  test.each([
    ['sqrt(p*x)', [-1, 1]],
    ['ln(p*x)', [-1, 1]],
    ['ln(p*x)', [0, 1]],
    ['x/p', [0, 1]],
    ['q*x/p', [0, 0]],
    ['exp(1000*p*x)', [1, 1]],
    ['(p*x)^q', [-1, 0.5]],
    ['min(sqrt(p*x), 1)', [-1, 1]],
    ['max(1, ln(p*x))', [-1, 1]],
    ['tanh(sqrt(p*x)) + atan(sqrt(p))', [-1, 1]],
    ['exp(-sqrt(p*x))', [-1, 1]],
    ['sin(sqrt(p*x))', [-1, 1]],
  ])('%s at %j ranks worst, and spoils no other point', async (text, point) => {
    for (const reduce of ['sum', 'max']) {
      const [bad, good] = await score(programOf(text, { x: [1, 2], reduce }), [point, [2 ** -10, 1]]);
      expect(bad).toBe(Infinity);
      expect(Number.isFinite(good)).toBe(true);
    }
  });

  test('sums 100 000 rows without a cut or a drift', async () => {
    const x = uniforms(100_000, 1, 1.1);
    const points = pointsIn(5, 1, 2);
    const exact = points.map(([p, q]) => sum(x.map((value) => p * value + q)));
    expect(worstOf(await score(programOf('p*x + q', { x }), points), exact)).toBeLessThan(2e-6);
  });

  test.each([1, 63, 65, 1000, 2 ** 21 + 77])('scores each of %i points', async (count) => {
    const backend = await opened(programOf('p*x + q', { x: [1, 2], lower: [0, 0], upper: [4096, 4096] }), name);
    const batch = backend.createBatch(count);
    for (let i = 0; i < count; i++) [batch.positions[i], batch.positions[batch.stride + i]] = [i % 4093, i % 11];
    await backend.score(batch, count);
    expect(batch.losses.subarray(0, count).findIndex((loss, i) => loss !== 3 * (i % 4093) + 2 * (i % 11))).toBe(-1);
  });
});
