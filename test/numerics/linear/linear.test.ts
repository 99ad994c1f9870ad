import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cholesky, inverseColumn, solveCholesky, toTriangularRoot } from '#src/numerics/linear/cholesky';
import { extendBasis } from '#src/numerics/linear/gram-schmidt';
import { LeastSquares, triangularFactor } from '#src/numerics/linear/qr';
import { dot } from '#src/numerics/linear/vectors';

const vector = (...values: number[]): Float64Array => Float64Array.from(values);
const near = (values: number[], digits = 12): unknown[] => values.map((value) => expect.closeTo(value, digits));
const SEEDED = { seed: 1, numRuns: 100 };

describe('the dot product', () => {
  it('equals the sum in whole numbers, at any length and offsets', () => {
    const entries = fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 210, maxLength: 210 });
    const property = fc.property(entries, entries, fc.nat(200), fc.nat(9), fc.nat(9), (a, b, length, aFrom, bFrom) => {
      const exact = a.slice(aFrom, aFrom + length).reduce((sum, x, i) => sum + BigInt(x * b[bFrom + i]), 0n);
      expect(dot(vector(...a), vector(...b), length, aFrom, bFrom)).toBe(Number(exact));
    });
    fc.assert(property, SEEDED);
  });
});

describe("Cholesky's factorisation", () => {
  // L·Lᵀ for L = [[2], [6, 1], [-8, 5, 3]].
  const MATRIX = [4, 12, 37, -16, -43, 98];

  it('gives the smallest pivot and the triangular root', () => {
    const matrix = vector(...MATRIX);
    expect(cholesky(matrix, 3)).toBe(1);
    toTriangularRoot(matrix, 3);
    expect([...matrix]).toEqual(near([2, 6, 1, -8, 5, 3]));
  });

  it('solves in place', () => {
    const root = vector(...MATRIX);
    cholesky(root, 3);
    const side = vector(4 + 24 - 48, 12 + 74 - 129, -16 - 86 + 294);
    solveCholesky(root, side);
    expect([...side]).toEqual(near([1, 2, 3]));
  });

  it("inverts Hilbert's matrix", () => {
    const root = vector(1, 1 / 2, 1 / 3, 1 / 3, 1 / 4, 1 / 5);
    cholesky(root, 3);
    const column = new Float64Array(3);
    inverseColumn(root, 1, column);
    expect([...column]).toEqual(near([-36, 192, -180], 9));
  });

  it.each([[[1, 2, 1]], [[1, 1, 1]], [[1, NaN, 1]]])('refuses %j, which is not positive definite', (matrix) => {
    expect(cholesky(vector(...matrix), 2)).toBe(0);
  });

  it('raises a pivot to its floor', () => {
    const root = vector(4, 4, 4);
    cholesky(root, 2, 1e-6);
    toTriangularRoot(root, 2);
    expect([...root]).toEqual(near([2, 2, 2e-3]));
  });
});

describe('Gram–Schmidt', () => {
  it('extends a basis only by what is new', () => {
    const axes: Float64Array[] = [];
    for (const column of [vector(3, 4, 0), vector(6, 8, 1e-9), vector(NaN, 0, 0), vector(1, 0, 0)]) {
      extendBasis(axes, column, 1e-7);
    }
    expect(axes.map((axis) => [...axis])).toEqual([near([0.6, 0.8, 0]), near([0.8, -0.6, 0])]);
  });

  it('gives a triangular factor with the same products of columns', () => {
    const column = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 6, maxLength: 6 });
    const products = (matrix: number[][]): number[] =>
      matrix.flatMap((a) => matrix.map((b) => a.reduce((sum, value, i) => sum + value * b[i], 0)));
    const property = fc.property(fc.array(column, { minLength: 1, maxLength: 5 }), (matrix) => {
      const columns = triangularFactor(matrix.map((values) => vector(...values)));
      expect(products(columns.map((values) => [...values]))).toEqual(near(products(matrix), 9));
      for (const [j, values] of columns.entries())
        expect([...values.subarray(j + 1)]).toEqual(Array(matrix.length - 1 - j).fill(0));
    });
    fc.assert(property, SEEDED);
  });
});

describe('least squares by QR', () => {
  const ones = vector(1, 1, 1, 1);
  const x = vector(1, 2, 3, 4);
  const y = vector(6, 5, 7, 10);

  it('gives a line and its covariance as the closed formulas do', () => {
    const squares = new LeastSquares([ones, x, y], [0, 1]);
    expect(squares.solution()).toEqual(near([3.5, 1.4]));
    const entry = (j: number, k: number): number => squares.inverseRoot().reduce((sum, v) => sum + v[j] * v[k], 0);
    expect([entry(0, 0), entry(0, 1), entry(1, 1)]).toEqual(near([1.5, -0.5, 0.2]));
  });

  it("solves Läuchli's problem, whose normal equations are singular in float64", () => {
    const columns = [vector(1, 1e-9, 0), vector(1, 0, 1e-9), vector(3, 1e-9, 2e-9)];
    expect(new LeastSquares(columns, [0, 1]).solution()).toEqual(near([1, 2], 6));
  });

  it('names the columns that a dependent one is made of', () => {
    const squares = new LeastSquares([ones, x, x.map((value) => -2 * value), y], [0, 1, 2]);
    expect(squares.dependent).toEqual([2]);
    expect(squares.tiesOf(2)).toEqual([1]);
    expect(squares.solution()).toEqual(near([3.5, 1.4, 0]));
  });
});
