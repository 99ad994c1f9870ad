// Least squares by modified Gram–Schmidt. It keeps the digits that normal equations lose where columns are nearly alike.

/** A column of which less than this share is its own says nothing that the others do not. */
const DEPENDENT = 1e-12;

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

const lengthOf = (column: Float64Array): number => Math.sqrt(inner(column, column));

/** Takes from `column` its part along `axis`, whose length is given, and returns how long that part was. */
function remove(axis: Float64Array, length: number, column: Float64Array): number {
  const part = length > 0 ? inner(axis, column) / length : 0;
  const factor = length > 0 ? part / length : 0;
  for (let i = 0; i < axis.length; i++) column[i] -= factor * axis[i];
  return part;
}

/** Replaces the columns of a tall matrix by those of its triangular factor, with zeros below. */
export function triangulate(columns: readonly Float64Array[]): void {
  const factor = columns.map((_, j) => new Float64Array(j + 1));
  for (const [j, axis] of columns.entries()) {
    factor[j][j] = lengthOf(axis);
    for (let k = j + 1; k < columns.length; k++) factor[k][j] = remove(axis, factor[j][j], columns[k]);
    axis.fill(0).set(factor[j]);
  }
}

/** A linear problem with its columns taken in the order of what each adds, which shows those that add nothing. */
export class LeastSquares {
  /** The columns that count, in that order, and the rest. */
  readonly independent: number[] = [];
  readonly dependent: number[];
  /** How much of the last independent column was its own. */
  weakest = 1;
  private readonly lengths: number[];
  /** For each column, its parts along the independent ones. */
  private readonly parts: number[][];

  /** The last column is the right side. Only the `chosen` of the others are used. */
  constructor(matrix: readonly Float64Array[], chosen: readonly number[]) {
    this.lengths = matrix.map(lengthOf);
    const columns = matrix.map((column, j) => column.map((value) => value / (this.lengths[j] || 1)));
    this.parts = matrix.map(() => []);
    this.dependent = [...chosen];
    while (this.dependent.length > 0) {
      const own = this.dependent.map((j) => lengthOf(columns[j]) || 0);
      const length = Math.max(...own);
      if (!(length > DEPENDENT)) break;
      const [j] = this.dependent.splice(
        own.findIndex((other) => other > 0.999 * length),
        1,
      );
      this.weakest = lengthOf(columns[j]);
      this.independent.push(j);
      this.parts[j].push(this.weakest);
      for (const k of [...this.dependent, matrix.length - 1])
        this.parts[k].push(remove(columns[j], this.weakest, columns[k]));
    }
  }

  /** A value for each column. Those that do not count get 0. */
  solution(): number[] {
    const last = this.parts.length - 1;
    return this.substituted(this.parts[last]).map((value) => value * this.lengths[last]);
  }

  /** Vectors whose outer products add up to the inverse of the normal matrix. */
  inverseRoot(): number[][] {
    return this.independent.map((_, k) => this.substituted(this.independent.map((__, i) => Number(i === k))));
  }

  /** The independent columns that a dependent one is made of. */
  tiesOf(column: number): number[] {
    const shares = this.substituted(this.parts[column]);
    const noise = Math.max(1e-7, 1e-14 / this.weakest);
    return this.independent.filter((j) => Math.abs(shares[j] * this.lengths[j]) > noise);
  }

  private substituted(side: readonly number[]): number[] {
    const [rest, result] = [[...side], this.parts.slice(1).map(() => 0)];
    for (let k = this.independent.length - 1; k >= 0; k--) {
      const j = this.independent[k];
      const value = rest[k] / this.parts[j][k];
      for (let i = 0; i < k; i++) rest[i] -= value * this.parts[j][i];
      result[j] = value / this.lengths[j];
    }
    return result;
  }
}
