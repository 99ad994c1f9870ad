// Orthonormal columns, and what they leave of some residuals.
import { extendBasis, orthogonalise, removeComponent } from '../../numerics/linear/gram-schmidt.js';

/** A column that has less than this share outside the basis adds only rounding to it. */
const LEAST_NEW_SHARE = 1e-7;

export class Projector {
  readonly basis: Float64Array[] = [];
  readonly residuals: Float64Array;

  constructor(
    residuals: Float64Array,
    columns: readonly Float64Array[],
    private readonly rows: number,
  ) {
    this.residuals = residuals.slice(0, rows);
    for (const column of columns) this.add(column);
  }

  /** The part of a column that is at right angles to the basis. */
  newPartOf(column: Float64Array): Float64Array {
    const part = column.slice(0, this.rows);
    orthogonalise(part, this.basis);
    return part;
  }

  add(column: Float64Array): void {
    const axis = extendBasis(this.basis, column.slice(0, this.rows), LEAST_NEW_SHARE);
    if (axis) removeComponent(this.residuals, axis);
  }
}
