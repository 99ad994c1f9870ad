// The rule by which `integral` is computed: Gauss–Legendre, after a change of variable where an end is infinite.
import { add, constant, type Expr, mul, sub } from '../../../kernels/graph/graph.js';

/** Enough for a smooth function with a few bends. A fit checks that at its optimum. */
export const USUAL_POINTS = 32;
/** A function that needs this many points may be singular at an end, so they are drawn closer to the ends. */
const CROWDED_FROM = 128;
const NEWTON_STEPS = 6;

interface Node<Place> {
  readonly at: Place;
  readonly weight: number;
}

/** The integral is `length` times the weighted sum. */
export interface Rule {
  readonly nodes: readonly Node<Expr>[];
  readonly length: Expr;
}

/** Legendre's polynomial and its slope. */
function legendre(degree: number, x: number): [value: number, slope: number] {
  let [before, last] = [1, x];
  for (let n = 2; n <= degree; n++) [before, last] = [last, ((2 * n - 1) * x * last - (n - 1) * before) / n];
  return [last, (degree * (x * last - before)) / (x * x - 1)];
}

/** On 0 to 1. */
function gaussLegendre(points: number): Node<number>[] {
  return Array.from({ length: points }, (_, k) => {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (points + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const [value, slope] = legendre(points, x);
      x -= value / slope;
    }
    return { at: (1 + x) / 2, weight: 1 / ((1 - x * x) * legendre(points, x)[1] ** 2) };
  });
}

/** u = 3t² − 2t³ makes a square root or its inverse at either end smooth. */
const crowded = ({ at: t, weight }: Node<number>): Node<number> => ({
  at: t * t * (3 - 2 * t),
  weight: weight * 6 * t * (1 - t),
});

const isInfinite = ({ op, value }: Expr): boolean => op === 'constant' && !Number.isFinite(value);

export function quadratureRule(from: Expr, to: Expr, points: number): Rule {
  const plain = gaussLegendre(points);
  if (!isInfinite(from) && !isInfinite(to)) {
    const length = sub(to, from);
    const nodes = points < CROWDED_FROM ? plain : plain.map(crowded);
    return { length, nodes: nodes.map(({ at, weight }) => ({ at: add(from, mul(length, at)), weight })) };
  }
  // u = (t/(1 − t))² reaches over many orders of magnitude.
  const halfLine = (start: Expr, way: number): Node<Expr>[] =>
    plain.map(({ at: t, weight }) => ({
      at: add(start, way * (t / (1 - t)) ** 2),
      weight: (weight * 2 * t) / (1 - t) ** 3,
    }));
  const [fromWay, toWay] = [from, to].map((end) => (isInfinite(end) ? Math.sign(end.value) : 0));
  const length = constant(Math.sign(toWay - fromWay));
  if (fromWay === 0) return { length, nodes: halfLine(from, toWay) };
  if (toWay === 0) return { length, nodes: halfLine(to, fromWay) };
  return { length, nodes: [...halfLine(constant(0), -1), ...halfLine(constant(0), 1)] };
}
