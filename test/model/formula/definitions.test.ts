import fc from 'fast-check';
import { expect, test } from 'vitest';
import { constant } from '#kernels/graph/graph';
import { simplify } from '#kernels/graph/simplify';
import { fit, minimize } from '#src/index';
import { parseEquations } from '#src/model/formula/formula';
import { parseExpression } from '#src/model/formula/parse';

const evaluated = (text) => simplify(parseExpression(text, (name) => (name === 'x' ? constant(3) : 'Unknown.'))).value;

test('statements mean the same in any order, and with any ends of lines and comments', () => {
  const statements = ['a := x + 1', 'f(u, x) := u*a - x', 'b := f(2, 5)', 'b*10 + f(a, 1)'];
  const ends = fc.array(fc.constantFrom(';', '\n', '\r\n\r\n', ' # a ~ b; c := 1\n', ';\n'), {
    minLength: 4,
    maxLength: 4,
  });
  fc.assert(
    fc.property(fc.shuffledSubarray(statements, { minLength: 4 }), ends, (order, marks) => {
      expect(evaluated(order.map((statement, at) => statement + marks[at]).join(''))).toBe(45);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  ['x\n + 1', 4],
  ['x *\n 2', 6],
  ['max(x,\n 7)', 7],
  ['exp\n(0)', 1],
  ['gaussian(u) := 2*u; gaussian(x)', 6],
  ['term(i) := i*x; sum(i=1..3, term(i))', 18],
  ['if(x > 1 and x < 2 or x == 3, 5, 6)', 5],
])('%j is %d', (text, value) => expect(evaluated(text)).toBe(value));

test.each([
  ['integral(u=0..x, u^2)', 9],
  ['integral(u=x..0, u^2)', -9],
  ['integral(u=0..1, 1/sqrt(u), 128)', 2],
  ['integral(u=0..inf, exp(-x*u), 128)', 1 / 3],
  ['integral(u=-inf..inf, exp(-u^2), 128)', Math.sqrt(Math.PI)],
  ['integral(u=-inf..0, exp(u), 128)', 1],
  ['f(v) := integral(u=0..1, u*v); integral(u=0..2, f(u))', 1],
  ['im(integral(u=0..pi, exp(1i*u)))', 2],
])('%s', (text, value) => expect(evaluated(text)).toBeCloseTo(value, 9));

test.each([
  ['a := b; b := a; y ~ a', /defined by itself: a uses b uses a/],
  ['a := 1; a := 2; y ~ a', /defined twice/],
  ['a := 1', /only definitions/],
  ['f(u) := u; y ~ f(1, 2)', /f takes one value/],
  ['f(u) := u; y ~ f', /f is a function/],
  ['g := u^2; y ~ integral(u=0..x, g)', /Pass it on, as in g\(u\)/],
  ['y ~ gaussian(x, 1)', /gaussian\(x, area, center, sigma\)/],
  ['y ~ integral(u, 0, 1)', /its variable and its ends/],
  [`${Array.from({ length: 40 }, (_, k) => `a${k} := a${k + 1}*a${k + 1}`).join(';')}; y ~ a0`, /limit of 100000/],
])('refuses %s', (text, message) => expect(() => parseEquations(text)).toThrow(message));

test("a function's constraints and a patch's radius take definitions", async () => {
  const parameters = { x: [-2, 2], y: [-2, 2] };
  const { loss } = await minimize('r := x^2 + y^2; r + 1', { parameters, subjectTo: 'r >= 0.5', seed: 1 });
  expect(loss).toBeCloseTo(1.5, 6);
  const radius = (radiusFormula) => fit({ setup: 4, radiusFormula, parameters: { b: 0.7 } });
  expect((await radius('q := h/a; a*(1 + b*q) # thin')).loss).toBe((await radius('a*(1 + b*(h/a))')).loss);
});

test('an outer sum that is too long to write out is a loop, unless the loss is no multiple of it', async () => {
  const series = 'sum(k=1..1000, sum(i=1..50, (w[i] - k/1000)^2))';
  const parameters = { 'w[50]': 0.25 };
  let expected = 0;
  for (let k = 1; k <= 1000; k++) expected += 50 * (0.25 - k / 1000) ** 2;
  expect((await minimize(`7 + ${series}/2`, { parameters })).loss).toBeCloseTo(7 + expected / 2, 6);
  await expect(minimize(`sin(${series})`, { parameters })).rejects.toThrow(/limit of 100000/);
  await expect(minimize(`-${series.replace('sum', 'max')}`, { parameters })).rejects.toThrow(/rises with an outer max/);
});
