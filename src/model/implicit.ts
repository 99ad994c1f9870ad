// An equation that has the measured column on both sides, solved for that column by Newton's method.
// The steps are held, so no derivative passes through them. A last term, whose value is 0, carries the derivative that
// the implicit function theorem gives: −(∂g/∂θ)/(∂g/∂u), where g(u, θ) = 0 is the equation.
import { slopeAlong } from '../../kernels/graph/derivative.js';
import { apply, column, div, type Expr, hold, ifLess, sub, substituteColumn } from '../../kernels/graph/graph.js';

/** They start from the measurement, which near a fit is within its noise of the solution. */
const NEWTON_STEPS = 8;
/** The last step must be below this share of the column's size. Float32 can resolve that, and the next step would be its square. */
const SETTLED = 1e-5;

export interface Solving {
  /** The one that is solved for. Its values are only the start. */
  readonly column: number;
  /** Where the steps end, whether or not they have settled. */
  readonly improved: Expr;
}

/** `size` is the largest of the column's values. The model is undefined where the steps do not settle. */
export function solvedFor(
  index: number,
  { measured, model }: { readonly measured: Expr; readonly model: Expr },
  size: number,
): { model: Expr; solving: Solving } {
  const excess = sub(measured, model);
  const slope = slopeAlong(excess, index);
  let solution = column(index);
  let step = solution;
  for (let count = 0; count < NEWTON_STEPS; count++) {
    const start = hold(solution);
    const [excessHere, slopeHere] = substituteColumn([excess, slope], index, start);
    step = div(excessHere, hold(slopeHere));
    solution = sub(start, step);
  }
  const [solved] = substituteColumn([measured], index, solution);
  return {
    model: ifLess(apply('abs', step), SETTLED * (size || 1), solved, NaN),
    solving: { column: index, improved: solution },
  };
}
