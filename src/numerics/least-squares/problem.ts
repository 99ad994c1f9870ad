// What the solver asks of a problem. The loss is a sum of squares, or any smooth loss of residuals whose rows can be
// weighted so that it looks like one nearby (iteratively reweighted least squares). The problem holds the rows, the
// weights and any structure, and the solver sees only a loss and a local model of it.

export interface Box {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

/** `Model` is the form of local model that the descent takes. The solver's own arrays may be longer than a point. */
export interface LeastSquaresProblem<Model> {
  /** Every trial is cut off at its walls. */
  readonly box?: Box;

  /**
   * The loss, which may be NaN or +∞ where it is undefined. `isPromising` says that `linearise` is likely to follow,
   * so a problem that gets its derivatives cheaply in the same pass may take them now.
   */
  loss(point: Float64Array, isPromising: boolean): number;

  /**
   * The model at the point that `loss` was given last, or at a start whose loss was known. The descent takes what it
   * needs at once, so the model's arrays may be used again.
   */
  linearise(point: Float64Array): Model;

  /** Whether so many more passes over the rows are allowed, by a budget or by a clock. */
  mayEvaluate?(passes: number): boolean;

  /** Writes the point that `step` leads to, where that is not `from + step`. */
  move?(from: Float64Array, step: Float64Array, into: Float64Array): void;

  /**
   * Writes Jᵀ(r(trial) − r − J·(trial − point)), the gradient that is due to what the linear model missed, in the
   * units of the model at `point`. With it, a step that fails gets a second-order correction.
   */
  missedGradient?(point: Float64Array, trial: Float64Array, into: Float64Array): void;

  /** Variable projection: sets the parameters that enter linearly to their best values. It follows a correction. */
  project?(trial: Float64Array): void;
}

/** Whether parameter j lies on a wall and the gradient does not lead away from it. It then stays there for one step. */
export function isHeldByWall(box: Box | undefined, point: Float64Array, j: number, gradient: number): boolean {
  if (!box) return false;
  return (gradient >= 0 && point[j] <= box.lower[j]) || (gradient <= 0 && point[j] >= box.upper[j]);
}
