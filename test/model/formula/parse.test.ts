import { expect, test } from 'vitest';
import { postorder } from '#kernels/graph/graph';
import { referenceLoss } from '#kernels/graph/interpret';
import { lower } from '#kernels/graph/lower';
import { fit, InputError } from '#src/index';
import { programOf } from '../../support/formulas';

test.each([
  ['2^3^2', 512],
  ['2**3**2', 512],
  ['-x^2', -9],
  ['2^-x', 0.125],
  ['-2^-2', -0.25],
  ['1 - 2 - 3', -4],
  ['12 / 2 / 3', 2],
  ['1 + 2*x^2', 19],
  ['1.5e1 + .5 + 2.', 17.5],
  ['log(exp(2)) + log10(1000) + log2(8)', 8],
  ['min(x, 2) + max(x, 2)', 5],
  ['2 × x − 1', 5],
  ['cos(pi)', -1],
  ...['np.exp(x)', 'Math.exp(x)', 'EXP(x)', 'e^x', 'e^{x}', 'Math.E**x'].map((text) => [text, Math.exp(3)]),
  ...['pow(x, 2)', 'x.^2', 'x.*x', 'x²', 'x^{2}', '√81', 'POWER(x, 2)', '1/x⁻²'].map((text) => [text, 9]),
  ...['math.pi', 'PI()', '4*arctan(1)', 'atan2(0, -x)', 'arg(-x + 0i)'].map((text) => [text, Math.PI]),
  ['if(x < 3, 1, 2) + if(x <= 3, 10, 20) + if(1 < x < 2, 100, 200) + (x == 3)', 213],
  ['abs(x + 4i) + re(1/(1 + 1i)) + im(conj(sqrt(complex(-4, 0))))', 3.5],
  ['im(exp(1i*pi/2)*(x + 1j)^2)', 8],
  ['sum(i=1..4, i*x) + prod(k=2..3, sum(j=1..k, 1)) + max(i=1..3, -i)', 35],
])('%s is %d at x = 3', (text, value) => {
  expect(referenceLoss(programOf(text, { x: [3] }))([0, 0])).toBeCloseTo(value, 12);
});

test.each([
  ['y ~ b*x +', /ends|end/],
  ['y ~ b*(x', /\)/],
  ['y ~ b x', /\*/],
  ['y ~ sine(b*x)', /sin/],
  ['y ~ min(b*x)', /min/],
  ['b*x', /~/],
  ['y ~ b*LOG(x)', /log10.*ln/],
  ['y ~ b*ATAN2(x, 1)', /atan2\(y, x\)/],
  ['y ~ b*coth(x)', /no function "coth"\. The functions/],
  ['y ~ b*x*1i', /complex/],
  ['y ~ abs(b + j*x)', /1i/],
  ['y ~ b*x + e^2', /exp/],
  ['y*b ~ x', /only columns can stand left/],
  ['y ~ b*xx', /"xx" is neither.*Did you mean "x"/],
  ['y ~ b*x; process.exit(1)', /;/],
  ['y ~ b*constructor', /uses no column/],
  [`y ~ ${'('.repeat(200)}b*x${')'.repeat(200)}`, /64/],
  [`y ~ b${'+x'.repeat(3000)}`, /4000/],
])('refuses formula %#', async (formula, message) => {
  const fitting = fit({ data: { x: [1, 2], y: [2, 4] }, formula, parameters: { b: [0, 5] } });
  await expect(fitting).rejects.toThrow(message);
  await expect(fitting).rejects.toBeInstanceOf(InputError);
});

test('what the data alone decide is computed once, in float64, and equal terms are shared', () => {
  const x = [1e9 + 0.25, 1e9 + 0.5];
  const lowered = lower(programOf('sqrt(p + (x - 1e9)*(2 + 2)) + q*sqrt(p + (x - 1e9)*(2 + 2))', { x }));
  expect(lowered.columns.map((values) => [...values])).toEqual([[1, 2]]);
  expect(postorder([lowered.results[0]]).filter(({ op }) => op === 'sqrt')).toHaveLength(1);
});
