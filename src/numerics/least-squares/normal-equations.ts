// A sum of squares near a point, to second order: ‖r + J·δ‖² = ‖r‖² + 2·δᵀJᵀr + δᵀJᵀJ·δ.

import { triangle } from '../linear/cholesky.js';
import { dot } from '../linear/vectors.js';

/** A residual is computed less measured. The arrays may be longer than `n` asks for. */
export interface NormalEquations {
  readonly n: number;
  /** Jᵀr, half the gradient of the loss. */
  readonly gradient: Float64Array;
  /** JᵀJ, half the Gauss–Newton Hessian, packed. */
  readonly hessian: Float64Array;
  /** For each parameter, the curvature against which damping is measured: as a rule JᵀJ's diagonal. 0 holds it still. */
  readonly curvatures: Float64Array;
  /** The unit in which J measures each parameter, where a plain derivative's square would overflow. */
  readonly units?: Float64Array;
}

/** Normal equations from a Jacobian that is held whole. One of these serves problems of any size, one after another. */
export class DenseNormalEquations implements NormalEquations {
  n = 0;
  gradient = new Float64Array(0);
  hessian = new Float64Array(0);
  curvatures = new Float64Array(0);

  /** From the first `rows` entries of the Jacobian's columns and of the residuals. */
  set(jacobian: readonly Float64Array[], residuals: Float64Array, rows = residuals.length): this {
    const n = jacobian.length;
    this.n = n;
    if (this.gradient.length < n) {
      this.gradient = new Float64Array(n);
      this.hessian = new Float64Array(triangle(n));
      this.curvatures = new Float64Array(n);
    }
    for (let j = 0; j < n; j++) {
      const row = triangle(j);
      for (let k = 0; k <= j; k++) this.hessian[row + k] = dot(jacobian[j], jacobian[k], rows);
      this.gradient[j] = dot(jacobian[j], residuals, rows);
      this.curvatures[j] = this.hessian[row + j];
    }
    return this;
  }
}
