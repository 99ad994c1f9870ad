// Errors in x, as orthogonal distance regression defines them (Boggs, Byrd and Schnabel, 1987). A row counts by its
// distance from the nearest point of the curve, in units of its two deviations. Newton's method finds that point.
// Moving along the curve changes the distance only in second order, so no derivative passes through the steps.
import { slopeAlong } from '../../kernels/graph/derivative.js';
import {
  add,
  apply,
  atLeast,
  column,
  constant,
  div,
  type Expr,
  hold,
  ifLess,
  mul,
  sub,
  substituteColumn,
} from '../../kernels/graph/graph.js';
import { simplify } from '../../kernels/graph/simplify.js';

const NEWTON_STEPS = 6;
/** Beyond a curve's centre of curvature, Newton's step would lead uphill. It takes at least this share of Gauss's curvature. */
const LEAST_CURVATURE = 0.3;

const square = (x: Expr): Expr => mul(x, x);

/** A stand-in for the model, whose weighted residual is the signed distance. */
export function atOrthogonalDistance(
  { model, measured, weight }: { readonly model: Expr; readonly measured: Expr; readonly weight: Expr },
  input: number,
  sigmaX: Expr,
): Expr {
  const slope = simplify(slopeAlong(model, input));
  const isStraight = !slope.usesData;
  const bend = slopeAlong(slope, input);
  /** In deviations: the error in y, and its first two derivatives by the shift in x. */
  const atShift = (shift: Expr): Expr[] => {
    const shifted = hold(add(column(input), mul(shift, sigmaX)));
    const [value, first, second] = substituteColumn([model, slope, bend], input, shifted);
    return [sub(value, measured), mul(first, sigmaX), mul(second, square(sigmaX))].map((part) => mul(part, weight));
  };

  let shift = constant(0);
  let [error, first, second] = atShift(shift);
  for (let count = 0; count < (isStraight ? 1 : NEWTON_STEPS); count++) {
    const gauss = add(1, square(first));
    const curvature = atLeast(add(gauss, mul(error, second)), mul(gauss, LEAST_CURVATURE));
    shift = sub(shift, div(add(mul(error, first), shift), curvature));
    [error, first, second] = atShift(shift);
  }
  const side = ifLess(sub(error, mul(first, shift)), 0, -1, 1);
  const distance = hold(mul(side, apply('sqrt', add(square(error), square(shift)))));
  const change = div(sub(error, hold(error)), hold(apply('sqrt', add(1, square(first)))));
  return add(measured, div(add(distance, change), weight));
}
