// The covariance matrix C of CMA-ES and its root A, for which C = A·Aᵀ. The root is a Cholesky factor, in place of the
// tutorial's eigenvectors (Krause, Arbonès and Igel, NeurIPS 2016). Both are packed lower triangles, or only diagonals.
import { multiplyMatrices } from '../../../../kernels/devices/cpu/product.js';
import { cholesky, toTriangularRoot, triangle } from '../../../numerics/linear/cholesky.js';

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

  /** A whole matrix, on its way to or from a product. */
  private readonly square: Float64Array;

  constructor(
    private readonly n: number,
    private readonly compiles: boolean,
  ) {
    this.isDiagonal = n > MOST_FULL_DIMENSIONS;
    this.square = new Float64Array(this.isDiagonal ? 0 : n * n);
  }

  identity(): Matrices {
    const C = new Float64Array(this.diagonalAt(this.n - 1) + 1);
    for (let d = 0; d < this.n; d++) C[this.diagonalAt(d)] = 1;
    return { C, A: C.slice() };
  }

  /** y = A·z for `count` vectors, one after another. */
  shape({ A }: Matrices, z: Float64Array, y: Float64Array, count: number): void {
    const { n, square: transposed } = this;
    if (this.isDiagonal) {
      for (let first = 0; first < count * n; first += n) for (let d = 0; d < n; d++) y[first + d] = A[d] * z[first + d];
      return;
    }
    for (let d = 0; d < n; d++) {
      for (let k = 0; k < n; k++) transposed[k * n + d] = k <= d ? A[triangle(d) + k] : 0;
    }
    multiplyMatrices(
      { a: z, aRowStride: n, aColumnStride: 1, b: transposed, rows: count, columns: n, depth: n },
      y,
      this.compiles,
    );
  }

  /** C ← kept·C + Σ v·vᵀ, over `count` vectors, one after another. */
  update({ C }: Matrices, kept: number, vectors: Float64Array, count: number): void {
    const { n, square: sums } = this;
    if (this.isDiagonal) {
      for (let d = 0; d < n; d++) C[d] *= kept;
      for (let first = 0; first < count * n; first += n) for (let d = 0; d < n; d++) C[d] += vectors[first + d] ** 2;
      return;
    }
    const transposeTimesItself = {
      a: vectors,
      aRowStride: 1,
      aColumnStride: n,
      b: vectors,
      rows: n,
      columns: n,
      depth: count,
    };
    multiplyMatrices({ ...transposeTimesItself, isLower: true }, sums, this.compiles);
    for (let d = 0, entry = 0; d < n; d++) {
      for (let k = 0; k <= d; k++, entry++) C[entry] = kept * C[entry] + sums[d * n + k];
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
