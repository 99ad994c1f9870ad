/**
 * Factors a symmetric matrix, given by its lower triangle, in place, as L·D·Lᵀ with 1/D on the diagonal.
 * Returns the smallest element of D, which is not above 0 when the matrix is not positive definite.
 */
export function factor(matrix: Float64Array, n: number): number {
  let smallest = Infinity;
  for (let i = 0; i < n; i++) {
    const row = i * n;
    let pivot = matrix[row + i];
    for (let j = 1; j < i; j++) {
      let sum = matrix[row + j];
      for (let k = 0; k < j; k++) sum -= matrix[row + k] * matrix[j * n + k];
      matrix[row + j] = sum;
    }
    for (let j = 0; j < i; j++) {
      const multiplier = matrix[row + j] * matrix[j * n + j];
      pivot -= multiplier * matrix[row + j];
      matrix[row + j] = multiplier;
    }
    if (!(pivot > 0)) return 0;
    if (pivot < smallest) smallest = pivot;
    matrix[row + i] = 1 / pivot;
  }
  return smallest;
}

/** Solves with a factored matrix, in place. */
export function solve(factored: Float64Array, vector: Float64Array): void {
  const n = vector.length;
  for (let i = 1; i < n; i++) {
    let sum = vector[i];
    for (let k = 0; k < i; k++) sum -= factored[i * n + k] * vector[k];
    vector[i] = sum;
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = vector[i] * factored[i * n + i];
    for (let k = i + 1; k < n; k++) sum -= factored[k * n + i] * vector[k];
    vector[i] = sum;
  }
}
