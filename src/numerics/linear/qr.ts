// QR factorisation, and least squares from it (Å. Björck, "Numerical Methods for Least
// Squares Problems", 1996, section 2.4). It keeps the digits that normal equations lose where columns are nearly alike.
// A matrix is a list of its columns.

import { shouldStop } from '../../../kernels/graph/heed.js';
import { normalise, removeComponent } from './gram-schmidt.js';
import { addScaled, dot, norm } from './vectors.js';

/** A column of which less than this share lies outside the span of the others says nothing that they do not. */
const DEPENDENT = 1e-12;
/** Columns within this share of the longest count as tied, so that rounding does not choose the pivot among them. */
const PIVOT_TIE = 0.999;
/** A column's share in another below this is taken for rounding. Lower finds fainter ties, and more false ones. */
const FAINTEST_TIE = 1e-7;
/** The rounding in such a share, for columns at right angles. It grows as they become alike. */
const SHARE_ROUNDING = 1e-14;

/**
 * Adds rows to the triangular factor R of a matrix, by Householder's reflections. Each touches one row of R and the
 * new rows, so a long table can be factored a block at a time. `block` has `rows` values in each column, and is
 * overwritten. False if the work was told to stop, and R is then of no use.
 */
export function absorbRows(factor: readonly Float64Array[], block: readonly Float64Array[], rows: number): boolean {
  for (const [j, column] of block.entries()) {
    if (shouldStop(2 * rows * (block.length - j))) return false;
    const squares = dot(column, column, rows);
    if (!(squares > 0)) continue;
    const diagonal = factor[j][j];
    const reflected = (diagonal > 0 ? -1 : 1) * Math.sqrt(diagonal * diagonal + squares);
    const lead = diagonal - reflected;
    for (let k = j + 1; k < block.length; k++) {
      const share = (lead * factor[k][j] + dot(column, block[k], rows)) / reflected / lead;
      factor[k][j] += share * lead;
      addScaled(block[k], share, column, rows);
    }
    factor[j][j] = reflected;
  }
  return true;
}

export const emptyFactor = (columns: number): Float64Array[] =>
  Array.from({ length: columns }, () => new Float64Array(columns));

/** The triangular factor of a matrix, which is overwritten. */
export function triangularFactor(columns: readonly Float64Array[]): Float64Array[] {
  const factor = emptyFactor(columns.length);
  absorbRows(factor, columns, columns[0].length);
  return factor;
}

/** A linear problem with its columns taken in the order of what each adds, which shows those that add nothing. */
export class LeastSquares {
  /** The columns that count, in that order. */
  readonly independent: number[] = [];
  /** The chosen columns that do not. */
  readonly dependent: number[];
  /** The share of the last independent column that lies outside the span of the others. */
  weakest = 1;
  private readonly lengths: number[];
  /** The columns of R: for each column scaled to length 1, its components along the axes so far. */
  private readonly components: Float64Array[];

  /** The last column is the right side. Only the `chosen` of the others are used. If told to stop, it takes no more of them. */
  constructor(matrix: readonly Float64Array[], chosen: readonly number[]) {
    const columns = matrix.map((column) => column.slice());
    this.lengths = columns.map((column) => normalise(column));
    this.components = matrix.map(() => new Float64Array(chosen.length));
    this.dependent = [...chosen];
    const rightSide = matrix.length - 1;
    for (let pivot = this.takePivot(columns); pivot !== undefined; pivot = this.takePivot(columns)) {
      const rank = this.independent.length;
      const axis = columns[pivot];
      this.weakest = normalise(axis);
      this.components[pivot][rank] = this.weakest;
      for (const k of [...this.dependent, rightSide]) this.components[k][rank] = removeComponent(columns[k], axis);
      this.independent.push(pivot);
    }
  }

  /** A value for each column. Those that do not count get 0. */
  solution(): number[] {
    const rightSide = this.components.length - 1;
    return this.backSubstituted(this.components[rightSide]).map((value) => value * this.lengths[rightSide]);
  }

  /** Vectors whose outer products add up to the inverse of the normal matrix. */
  inverseRoot(): number[][] {
    return this.independent.map((_, k) => this.backSubstituted(new Float64Array(k + 1).fill(1, k)));
  }

  /** The independent columns that a dependent one is made of. */
  tiesOf(column: number): number[] {
    const shares = this.backSubstituted(this.components[column]);
    const noise = Math.max(FAINTEST_TIE, SHARE_ROUNDING / this.weakest);
    return this.independent.filter((j) => Math.abs(shares[j] * this.lengths[j]) > noise);
  }

  /** Takes out of `dependent` the column of which most is left, unless too little is left of any. */
  private takePivot(columns: readonly Float64Array[]): number | undefined {
    if (shouldStop(this.dependent.length * columns[0].length)) return undefined;
    const remaining = this.dependent.map((j) => norm(columns[j]) || 0);
    const longest = Math.max(...remaining);
    if (!(longest > DEPENDENT)) return undefined;
    const place = remaining.findIndex((length) => length > PIVOT_TIE * longest);
    return this.dependent.splice(place, 1)[0];
  }

  /** Solves R·x = side, and gives x in the columns' first order and scale. Missing entries of `side` are 0. */
  private backSubstituted(side: Float64Array): number[] {
    const rest = side.slice(0, this.independent.length);
    const result = new Array<number>(this.components.length - 1).fill(0);
    for (let k = rest.length - 1; k >= 0; k--) {
      const j = this.independent[k];
      const value = rest[k] / this.components[j][k];
      addScaled(rest, -value, this.components[j], k);
      result[j] = value / this.lengths[j];
    }
    return result;
  }
}
