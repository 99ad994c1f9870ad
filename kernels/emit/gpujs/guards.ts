// Fits the guards of the exponential to a GPU.
//
// Lowering clamps the argument of `exp2`, which is what the CPU's polynomial needs. A GPU has an instruction for it,
// but shading languages leave open what that gives on overflow. So here the clamps give way to tests that choose 0 and
// ∞, and a test is left out wherever interval arithmetic shows that no point of the box can fail it.

import { apply, type Expr, ifLess, isConstant, mul, rewrite } from '../../graph/graph.js';
import type { Program } from '../../graph/program.js';
import { findRanges, type Range } from '../../graph/ranges.js';

/** Where lowering clamps the argument. */
const CLAMP = { floor: -126, ceiling: 129 };
/** Below the first the result counts as 0, and from the second on it is ∞. */
const UNDERFLOW = -125.5;
const OVERFLOW = 128;
/** The bounds are found in float64, and the argument is computed in float32. */
const ROUNDING_MARGIN = 1;

/** The argument as it was before `atLeast` and `atMost` were put around it. */
function unclamped(argument: Expr): Expr {
  if (argument.op !== 'ifLess') return argument;
  const [left, right, whenLess, otherwise] = argument.args;
  const isFloor = isConstant(right, CLAMP.floor) && whenLess === right && otherwise === left;
  const isCeiling = isConstant(left, CLAMP.ceiling) && whenLess === left && otherwise === right;
  return isFloor || isCeiling ? unclamped(otherwise) : argument;
}

function guardedExp2(x: Expr, [low, high]: Range): Expr {
  const plain = apply('exp2', x);
  const floored = low > UNDERFLOW + ROUNDING_MARGIN ? plain : ifLess(x, UNDERFLOW, 0, plain);
  // A NaN fails the comparison too, and the product passes it on.
  return high < OVERFLOW - ROUNDING_MARGIN ? floored : ifLess(x, OVERFLOW, floored, mul(x, Infinity));
}

/** The loss of a lowered program, in which each `exp2` is used only where it is a normal number. */
export function withGpuGuards(program: Program): Expr {
  const rangeOf = findRanges(program.results, program, program.box);
  return rewrite(program.results[0], (node, original) =>
    node.op === 'exp2' ? guardedExp2(unclamped(node.args[0]), rangeOf(unclamped(original.args[0]))) : node,
  );
}
