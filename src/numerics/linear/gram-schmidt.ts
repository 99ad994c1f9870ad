// Modified Gram–Schmidt: a vector loses its component along one axis after another, each measured on what the earlier
// ones have left. The least squares of qr.ts are made of the same step.

import { addScaled, dot, norm } from './vectors.js';

/** Takes from `vector` its component along the unit vector `axis`, and returns that component. */
export function removeComponent(vector: Float64Array, axis: Float64Array, length = vector.length): number {
  const component = dot(vector, axis, length);
  addScaled(vector, -component, axis, length);
  return component;
}

/** Leaves of `vector` what is at right angles to all the orthonormal `axes`. */
export function orthogonalise(vector: Float64Array, axes: readonly Float64Array[]): void {
  for (const axis of axes) removeComponent(vector, axis);
}

/** Scales `vector` to length 1, and returns the length that it had. A vector of zeros stays as it is. */
export function normalise(vector: Float64Array, length = vector.length): number {
  const size = norm(vector, length);
  if (size > 0) for (let i = 0; i < length; i++) vector[i] /= size;
  return size;
}

/**
 * Adds to the orthonormal `axes` the direction in which `column` leaves their span, and returns it. It adds none if
 * that part is no more than the share `tolerance` of the column, or is not finite. `column` is overwritten.
 */
export function extendBasis(axes: Float64Array[], column: Float64Array, tolerance: number): Float64Array | undefined {
  const wholeLength = norm(column);
  orthogonalise(column, axes);
  const newLength = normalise(column);
  if (!(newLength > tolerance * wholeLength && newLength < Infinity)) return undefined;
  axes.push(column);
  return column;
}
