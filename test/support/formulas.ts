import fc from 'fast-check';
import { column, parameter } from '#kernels/graph/graph';
import { parseExpression } from '#src/model/formula/parse';
import { Random } from '#src/numerics/sampling/random';

/** A program from text over the columns x and y and the parameters p and q. */
export function programOf(text, { x = [1], y = x, reduce = 'sum', lower = [-3, -3], upper = [3, 3] } = {}) {
  const names = { x: column(0), y: column(1), p: parameter(0), q: parameter(1) };
  const columns = [x, y].map((values) => Float64Array.from(values));
  return {
    results: [parseExpression(text, (name) => names[name] ?? `There is no ${name}.`)],
    columns,
    rows: x.length,
    reduce,
    box: { lower, upper },
  };
}

export function uniforms(count, low, high, seed = 1) {
  const random = Random.fromSeed(seed);
  return Array.from({ length: count }, () => Math.fround(low + (high - low) * random.uniform()));
}

export const pointsIn = (count, low = -3, high = 3) => {
  const second = uniforms(count, low, high, 3);
  return uniforms(count, low, high, 2).map((first, i) => [first, second[i]]);
};

// Each form is its text and, independently, its meaning. All keep values of size 1 near that size.
const UNARY = [
  [(a) => `-(${a})`, (a) => -a],
  [(a) => `abs(${a})`, Math.abs],
  [(a) => `sqrt(1 + abs(${a}))`, (a) => Math.sqrt(1 + Math.abs(a))],
  [(a) => `exp(-(${a})^2)`, (a) => Math.exp(-(a * a))],
  [(a) => `ln(1 + (${a})**2)`, (a) => Math.log(1 + a * a)],
  [(a) => `log10(2 + abs(${a}))`, (a) => Math.log10(2 + Math.abs(a))],
  [(a) => `log2(0.5 + abs(${a}))`, (a) => Math.log2(0.5 + Math.abs(a))],
  [(a) => `sin(${a})`, Math.sin],
  [(a) => `cos(${a})`, Math.cos],
  [(a) => `tan(sin(${a}))`, (a) => Math.tan(Math.sin(a))],
  [(a) => `atan(${a})`, Math.atan],
  [(a) => `tanh(${a})`, Math.tanh],
];
const BINARY = [
  [(a, b) => `(${a} + ${b})`, (a, b) => a + b],
  [(a, b) => `(${a} - ${b})`, (a, b) => a - b],
  [(a, b) => `(${a} * ${b})`, (a, b) => a * b],
  [(a, b) => `(${a} / (1 + abs(${b})))`, (a, b) => a / (1 + Math.abs(b))],
  [(a, b) => `(0.5 + abs(${a}))^tanh(${b})`, (a, b) => (0.5 + Math.abs(a)) ** Math.tanh(b)],
  [(a, b) => `min(${a}, ${b})`, Math.min],
  [(a, b) => `max(${a}, ${b})`, Math.max],
];
const LEAVES = [
  ...['x', 'y', 'p', 'q', 'p', 'q'].map((name) => ({ text: name, at: (values) => values[name] })),
  { text: 'pi', at: () => Math.PI },
  { text: '0.75', at: () => 0.75 },
];

const applied = ([write, compute], ...args) => ({
  text: write(...args.map(({ text }) => text)),
  at: (values) => compute(...args.map(({ at }) => at(values))),
});

export function formulas(depth = 4) {
  if (depth === 0) return fc.constantFrom(...LEAVES);
  const inner = formulas(depth - 1);
  return fc
    .oneof(fc.tuple(fc.constantFrom(...UNARY), inner), fc.tuple(fc.constantFrom(...BINARY), inner, inner))
    .map((parts) => applied(...parts));
}
