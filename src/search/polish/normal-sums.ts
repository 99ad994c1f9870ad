// The normal equations of a smooth loss, as sums over the rows. With few parameters, one kernel holds every sum in a
// register. With many, a kernel writes out the Jacobian for a block of rows, and its products are taken afterwards.
import { multiplyMatrices } from '../../../kernels/devices/cpu/product.js';
import { RowProgram } from '../../../kernels/devices/cpu/row-program.js';
import type { RowRunner } from '../../../kernels/devices/cpu/row-runner.js';
import { type Expr, mul } from '../../../kernels/graph/graph.js';
import { BLOCK_ROWS } from '../../../kernels/routines/rows.js';
import { dot } from '../../numerics/linear/vectors.js';
import type { Quadratic } from './quadratic.js';

/** With more parameters, code that holds every sum of the Hessian takes longer to compile than it saves. */
export const MOST_FUSED_PARAMETERS = 20;

/** What a row adds to a smooth loss, and half of that term's first and second derivative in the row's residual. */
export interface Smooth {
  readonly term: Expr;
  readonly slope: Expr;
  readonly curvature: Expr;
}

/** Where the results of `rowByRow` begin in a block. */
export const TERMS_AT = 0;
export const SLOPES_AT = BLOCK_ROWS;
export const WEIGHTS_AT = 2 * BLOCK_ROWS;
export const columnAt = (j: number): number => (3 + j) * BLOCK_ROWS;

export class NormalSums {
  /** It gives a Quadratic's sums, up to the Hessian or `withCurvatures` to the end. */
  readonly fused: RowProgram;
  readonly rowByRow: RowProgram;

  constructor(build: () => { smooth: Smooth; jacobian: readonly Expr[] }, withCurvatures: boolean) {
    this.fused = new RowProgram('sum', () => {
      const { smooth, jacobian } = build();
      const gradient = jacobian.map((column) => mul(column, smooth.slope));
      const hessian = jacobian.flatMap((column, j) => {
        const weighted = mul(column, smooth.curvature);
        return jacobian.slice(0, j + 1).map((other) => mul(weighted, other));
      });
      const curvatures = withCurvatures ? [...jacobian.map((column) => mul(column, column)), smooth.curvature] : [];
      return [smooth.term, ...gradient, ...hessian, ...curvatures];
    });
    this.rowByRow = new RowProgram('none', () => {
      const { smooth, jacobian } = build();
      return [smooth.term, smooth.slope, smooth.curvature, ...jacobian];
    });
  }

  /** In the units that `into` has. The loss is NaN if the work was told to stop. */
  sumRowByRow(runner: RowRunner, into: Quadratic): void {
    const { n } = into;
    const room = {
      weighted: new Float64Array(BLOCK_ROWS * n),
      products: new Float64Array(n * n),
      compiles: runner.compiles,
    };
    into.sums.fill(0);
    if (!runner.blocks(this.rowByRow, (values, rows) => addBlock(values, rows, into, room))) into.sums[0] = NaN;
  }
}

interface Room {
  /** A block's weighted Jacobian, one row after another. */
  readonly weighted: Float64Array;
  readonly products: Float64Array;
  readonly compiles: boolean;
}

function addBlock(values: Float64Array, rows: number, into: Quadratic, { weighted, products, compiles }: Room): void {
  const { n, sums, gradient, hessian, curvatures, units } = into;
  for (let i = 0; i < rows; i++) {
    sums[0] += values[TERMS_AT + i];
    sums[sums.length - 1] += values[WEIGHTS_AT + i];
  }
  for (let j = 0; j < n; j++) {
    const column = columnAt(j);
    for (let i = 0; i < rows; i++) {
      const derivative = values[column + i] * units[j];
      // Such as 0 · ∞ where a term has underflowed: that row says nothing about this parameter.
      values[column + i] = Math.abs(derivative) < Infinity ? derivative : 0;
      weighted[i * n + j] = values[column + i] * values[WEIGHTS_AT + i];
    }
    gradient[j] += dot(values, values, rows, column, SLOPES_AT);
    curvatures[j] += dot(values, values, rows, column, column);
  }
  const transposed = { a: values.subarray(columnAt(0)), aRowStride: BLOCK_ROWS, aColumnStride: 1 };
  multiplyMatrices({ ...transposed, b: weighted, rows: n, columns: n, depth: rows, isLower: true }, products, compiles);
  for (let j = 0, entry = 0; j < n; j++) for (let k = 0; k <= j; k++) hessian[entry++] += products[j * n + k];
}
