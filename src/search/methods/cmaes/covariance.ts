// The covariance matrix C of CMA-ES and its root A, for which C = A·Aᵀ. The root is a Cholesky factor, in place of the
// tutorial's eigenvectors (Krause, Arbonès and Igel, NeurIPS 2016). Both are packed lower triangles, or only diagonals.
import { cholesky, toTriangularRoot, triangle } from '../../../numerics/linear/cholesky.js';
import { dot } from '../../../numerics/linear/vectors.js';

/** Past this, a whole matrix learns too slowly and costs too much, and only its diagonal is kept. */
export const MOST_FULL_DIMENSIONS = 100;
/** A pivot is kept above this share of its variance, so that a collapsed direction still has a root. */
const PIVOT_FLOOR = 1e-15;

export interface Matrices {
  readonly C: Float64Array;
  readonly A: Float64Array;
}

export class Covariance {
  readonly isDiagonal: boolean;

  constructor(private readonly n: number) {
    this.isDiagonal = n > MOST_FULL_DIMENSIONS;
  }

  identity(): Matrices {
    const C = new Float64Array(this.diagonalAt(this.n - 1) + 1);
    for (let d = 0; d < this.n; d++) C[this.diagonalAt(d)] = 1;
    return { C, A: C.slice() };
  }

  /** y = A·z for `count` vectors, one after another. The arrays have room for a multiple of four. */
  shape({ A }: Matrices, z: Float64Array, y: Float64Array, count: number): void {
    const { n, isDiagonal } = this;
    // Four at a time, whose sums need not wait for each other.
    for (let first = 0; first < count * n; first += 4 * n) {
      let entry = 0;
      for (let d = 0; d < n; d++) {
        let sum0 = 0;
        let sum1 = 0;
        let sum2 = 0;
        let sum3 = 0;
        for (let at = first + (isDiagonal ? d : 0); at <= first + d; at++) {
          const a = A[entry++];
          sum0 += a * z[at];
          sum1 += a * z[at + n];
          sum2 += a * z[at + 2 * n];
          sum3 += a * z[at + 3 * n];
        }
        y[first + d] = sum0;
        y[first + d + n] = sum1;
        y[first + d + 2 * n] = sum2;
        y[first + d + 3 * n] = sum3;
      }
    }
  }

  /** C ← kept·C + Σ v·vᵀ, over `count` vectors. `vectors` has a row of `count` numbers for each dimension. */
  update({ C }: Matrices, kept: number, vectors: Float64Array, count: number): void {
    let entry = 0;
    for (let d = 0; d < this.n; d++) {
      for (let k = this.isDiagonal ? d : 0; k <= d; k++, entry++) {
        C[entry] = kept * C[entry] + dot(vectors, vectors, count, d * count, k * count);
      }
    }
  }

  factorise({ C, A }: Matrices): void {
    if (this.isDiagonal) {
      for (let d = 0; d < this.n; d++) A[d] = Math.sqrt(C[d]);
      return;
    }
    A.set(C);
    cholesky(A, this.n, PIVOT_FLOOR);
    toTriangularRoot(A, this.n);
  }

  /** The largest standard deviation along any axis. */
  widest({ C }: Matrices): number {
    let largest = 0;
    for (let d = 0; d < this.n; d++) largest = Math.max(largest, C[this.diagonalAt(d)]);
    return Math.sqrt(largest);
  }

  private diagonalAt(d: number): number {
    return this.isDiagonal ? d : triangle(d) + d;
  }
}
