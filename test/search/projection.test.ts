import fc from 'fast-check';
import { expect, test } from 'vitest';
import { minimize } from '#src/index';
import { project } from '#src/search/constraints/projection';

const SIDES = 200;
const normals = Array.from({ length: SIDES }, (_, side) => {
  const angle = (2 * Math.PI * side) / SIDES;
  return [Math.cos(angle), Math.sin(angle)];
});

test('a point is moved into a polygon that has far more sides than dimensions', () => {
  const polygon = {
    free: Array(2).fill({ lower: -9, upper: 9, scale: 'linear' }),
    conditions: normals.map(() => ({ relation: '<=' })),
    excesses: ([x, y]) => Float64Array.from(normals, ([c, s]) => c * x + s * y - 1),
    slopes: (side) => Float64Array.from(normals[side]),
    tolerance: () => 1e-12,
  };
  const coordinate = fc.integer({ min: -900, max: 900 }).map((hundredths) => hundredths / 100);
  fc.assert(
    fc.property(coordinate, coordinate, (x, y) => {
      const moved = project(polygon, [x, y], true);
      expect(Math.max(...polygon.excesses(moved))).toBeLessThanOrEqual(0);
      expect(Math.hypot(...moved)).toBeGreaterThanOrEqual(Math.min(0.99, Math.hypot(x, y)));
    }),
  );
});

test('the nearest point of that polygon is found', async () => {
  const { loss } = await minimize({
    function: '(x - 3)^2 + (y - 3)^2',
    parameters: { x: [-9, 9], y: [-9, 9] },
    subjectTo: normals.map(([c, s]) => `${c}*x + ${s}*y <= 1`),
    evaluations: 5000,
    seed: 1,
  });
  // One side faces (3, 3) squarely.
  expect(loss).toBeCloseTo((3 * Math.SQRT2 - 1) ** 2, 6);
});
