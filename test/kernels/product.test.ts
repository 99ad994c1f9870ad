import fc from 'fast-check';
import { expect, test } from 'vitest';
import { multiplyMatrices } from '#kernels/devices/cpu/product';
import { Random } from '#src/numerics/sampling/random';

const size = fc.integer({ min: 1, max: 45 });

test('a product has the bits of the textbook sum, for any shape and for a transposed factor', () => {
  fc.assert(
    fc.property(size, size, size, fc.boolean(), fc.boolean(), (rows, width, depth, isTransposed, isLower) => {
      const columns = isLower ? rows : width;
      const random = Random.fromSeed(rows, depth);
      const [a, b] = [rows, columns].map((count) =>
        Float64Array.from({ length: count * depth }, () => random.normal()),
      );
      const [aRowStride, aColumnStride] = isTransposed ? [1, rows] : [depth, 1];
      const c = new Float64Array(rows * columns);
      multiplyMatrices({ a, aRowStride, aColumnStride, b, rows, columns, depth, isLower }, c);

      const expected = c.map((found, at) => {
        const [i, j] = [Math.floor(at / columns), at % columns];
        if (isLower && j > i) return found;
        let sum = 0;
        for (let k = 0; k < depth; k++) sum += a[i * aRowStride + k * aColumnStride] * b[k * columns + j];
        return sum;
      });
      expect(c).toEqual(expected);
    }),
  );
});
