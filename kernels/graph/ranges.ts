import { type Expr, type Op, postorder } from './graph.js';
import { compute } from './operations.js';
import type { Box, Data } from './program.js';

export type Range = readonly [low: number, high: number];

/** May be anything, NaN included. Every comparison with its ends is false, so no guard is dropped on its word. */
const UNKNOWN: Range = [NaN, NaN];

const hull = (values: readonly number[]): Range => [Math.min(...values), Math.max(...values)];

export function rangeOf(values: Float64Array): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

function rangeOfOperation(node: Expr, [a, b, yes, no]: readonly Range[]): Range {
  const op = node.op as Op;
  const atCorners = (): Range => hull(a.flatMap((x) => b.map((y) => compute(op, [x, y]))));
  const magnitude = (): Range => [Math.max(a[0], -a[1], 0), Math.max(-a[0], a[1])];
  switch (op) {
    case 'abs':
      return magnitude();
    case 'sin':
    case 'cos':
      return Number.isNaN(a[0]) ? UNKNOWN : [-1, 1];
    case 'tan':
      return UNKNOWN;
    case 'mul':
      return node.args[0] === node.args[1] ? hull(magnitude().map((x) => x * x)) : atCorners();
    case 'div':
      return b[0] > 0 || b[1] < 0 ? atCorners() : UNKNOWN;
    case 'pow':
      return a[0] > 0 ? atCorners() : UNKNOWN;
    case 'ifLess':
      return hull([...yes, ...no]);
    default:
      // The rest are monotonic in each argument.
      return b ? atCorners() : hull(a.map((x) => compute(op, [x])));
  }
}

/** Interval arithmetic: bounds on every node, for all rows and all points in the box. */
export function findRanges(roots: readonly Expr[], data: Data, box: Box): (node: Expr) => Range {
  const ranges = new Map<Expr, Range>();
  const lookUp = (node: Expr): Range => ranges.get(node) ?? UNKNOWN;
  const find = (node: Expr): Range => {
    if (node.op === 'constant') return [node.value, node.value];
    if (node.op === 'column') return rangeOf(data.columns[node.value]);
    if (node.op === 'parameter') return [box.lower[node.value], box.upper[node.value]];
    return rangeOfOperation(node, node.args.map(lookUp));
  };
  for (const node of postorder(roots)) {
    const range = find(node);
    const fitsFloat32 = range.every((end) => Math.abs(end) < 1e37);
    ranges.set(node, fitsFloat32 ? range : UNKNOWN);
  }
  return lookUp;
}
