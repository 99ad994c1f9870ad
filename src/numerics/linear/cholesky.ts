// Cholesky's factorisation of a symmetric, positive definite matrix, in the form that needs no roots: A = L·D·Lᵀ, with
// ones on L's diagonal. A matrix is packed: only its lower triangle is stored, row after row, so that entry (j, k) with
// k ≤ j is at `triangle(j) + k`. The factors are packed together, with 1/D in place of L's ones.
// The order of the operations is part of what a seed gives to a swarm with equality constraints.

import { shouldStop } from '../../../kernels/graph/heed.js';
import { addProducts } from './vectors.js';

/** Where row j of a packed matrix starts, and so how many entries a matrix of j rows has. */
export const triangle = (j: number): number => (j * (j + 1)) >> 1;

/** The least that a pivot is raised to, so that it can still be divided by. */
const TINY_PIVOT = 1e-300;

/** A smaller matrix takes no time worth stopping. */
const HEEDING_ROWS = 128;

/**
 * Replaces a matrix by its factors, and returns the smallest pivot, which is an entry of D. That is 0 where the matrix
 * is not positive definite or the work was told to stop, and the factors are then of no use.
 * With `pivotFloor`, a pivot is raised to that share of its diagonal entry, so a singular matrix has factors too.
 */
export function cholesky(matrix: Float64Array, n: number, pivotFloor = 0): number {
  let smallestPivot = Infinity;
  for (let j = 0; j < n; j++) {
    const row = triangle(j);
    if (j >= HEEDING_ROWS && shouldStop(row)) return 0;
    // The row first becomes that of L·D, and then that of L.
    for (let k = 1; k < j; k++) matrix[row + k] = -addProducts(-matrix[row + k], matrix, matrix, k, row, triangle(k));
    let pivot = matrix[row + j];
    for (let k = 0; k < j; k++) {
      const multiplier = matrix[row + k] * matrix[triangle(k) + k];
      pivot -= multiplier * matrix[row + k];
      matrix[row + k] = multiplier;
    }
    if (pivotFloor > 0) pivot = Math.max(pivot, pivotFloor * matrix[row + j], TINY_PIVOT);
    if (!(pivot > 0)) return 0;
    if (pivot < smallestPivot) smallestPivot = pivot;
    matrix[row + j] = 1 / pivot;
  }
  return smallestPivot;
}

/** Replaces the right side b by the x for which A·x = b. */
export function solveCholesky(factors: Float64Array, vector: Float64Array, n = vector.length): void {
  for (let j = 1; j < n; j++) vector[j] = -addProducts(-vector[j], factors, vector, j, triangle(j));
  for (let j = n - 1; j >= 0; j--) {
    let sum = vector[j] * factors[triangle(j) + j];
    for (let k = j + 1; k < n; k++) sum -= factors[triangle(k) + j] * vector[k];
    vector[j] = sum;
  }
}

/** Writes column j of A's inverse to `into`. */
export function inverseColumn(factors: Float64Array, j: number, into: Float64Array, n = into.length): void {
  for (let k = 0; k < n; k++) into[k] = k === j ? 1 : 0;
  solveCholesky(factors, into, n);
}

/** Replaces the factors by the triangular root L·√D, which turns independent normal numbers into ones of covariance A. */
export function toTriangularRoot(factors: Float64Array, n: number): void {
  for (let j = 0; j < n; j++) {
    const row = triangle(j);
    for (let k = 0; k < j; k++) factors[row + k] *= factors[triangle(k) + k];
    factors[row + j] = Math.sqrt(1 / factors[row + j]);
  }
}
