import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { RowProgram } from '#kernels/devices/cpu/row-program';
import { RowRunner } from '#kernels/devices/cpu/row-runner';
import { apply, column, mul, type Op, parameter } from '#kernels/graph/graph';
import { near } from '../support/samples';

function compiled(op: Op, ...columns: number[][]): number[] {
  const data = { rows: columns[0].length, columns: columns.map((values) => Float64Array.from(values)) };
  const program = new RowProgram('none', () => [apply(op, ...columns.map((_, i) => column(i)))]);
  const results: number[] = [];
  new RowRunner(data, new Float64Array(0), 256).blocks(program, (values, rows) => {
    results.push(...values.subarray(0, rows));
  });
  return results;
}

const sizes = Array.from({ length: 2001 }, (_, i) => 10 ** (-12 + i * 0.0074));
const INPUTS = [0, NaN, Infinity, -Infinity, 0.5, -0.5, 2.5, ...sizes, ...sizes.map((x) => -x)];

describe('compiled float64 functions', () => {
  it.each(['exp', 'log', 'log2', 'log10', 'sin', 'cos', 'tan', 'atan', 'tanh', 'sqrt', 'round'] as const)(
    '%s is within 2e-15 of Math',
    (op) => {
      const misses = compiled(op, INPUTS).filter((value, i) => {
        const right = Math[op](INPUTS[i]);
        return !(Object.is(value, right) || Math.abs(value - right) <= 2e-15 * Math.abs(right) + 1e-306);
      });
      expect(misses).toEqual([]);
    },
  );

  it('raises any base to any power', () => {
    const powers = compiled('pow', [2, -2, 9, 0, 0, -2], [3, 3, 0.5, 2, 0, 0.5]);
    expect(powers).toEqual([near(8, 1e-15), near(-8, 1e-15), near(3, 1e-15), 0, 1, NaN]);
  });

  it('reduces exactly the chosen rows', () => {
    const values = Float64Array.from({ length: 5000 }, (_, i) => (i * 7919) % 1013);
    const runner = new RowRunner({ rows: 5000, columns: [values] }, Float64Array.of(3), 8);
    const [sum, max] = (['sum', 'max'] as const).map(
      (how) => new RowProgram(how, () => [mul(column(0), parameter(0))]),
    );
    const result = new Float64Array(1);
    const property = fc.property(fc.nat(4999), fc.nat(4999), (first, more) => {
      const rows = values.subarray(first, first + 1 + more);
      runner.select(first, first + rows.length);
      runner.reduce(sum, result);
      expect(result[0]).toBe(3 * rows.reduce((a, b) => a + b));
      runner.reduce(max, result);
      expect(result[0]).toBe(3 * Math.max(...rows));
    });
    fc.assert(property, { seed: 1 });
  });
});
