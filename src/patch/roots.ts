type Curve = (x: number) => number;

export interface Crossings {
  /** Ascending. */
  readonly roots: number[];
  /** The highest value that the curve takes. NaN if it has none. */
  readonly highest: number;
}

const STEP = 1.04;

/** To the last bit. `low` and `high` lie on opposite sides of the level. */
function bisect(curve: Curve, level: number, [low, high]: [number, number]): number {
  const startsAbove = curve(low) > level;
  for (let middle = (low + high) / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (curve(middle) > level === startsAbove) low = middle;
    else high = middle;
  }
  return low;
}

/** Where the curve peaks (`sign` 1) or bottoms out (−1), by ternary search. */
function turningPoint(curve: Curve, sign: number, [low, high]: [number, number]): number {
  while (high - low > 1e-10 * high) {
    const third = (high - low) / 3;
    if (sign * curve(low + third) < sign * curve(high - third)) low += third;
    else high -= third;
  }
  return low;
}

/** Every positive x from `from` to `to` at which a curve meets a positive level. The curve may be NaN in places. */
export function crossings(curve: Curve, level: number, from: number, to: number): Crossings {
  const sample = (x: number): { x: number; y: number } => ({ x, y: curve(x) });
  const steps = Math.ceil(Math.log(to / from) / Math.log(STEP));
  const grid = Array.from({ length: steps + 1 }, (_, step) => sample(from * (to / from) ** (step / steps)));
  // Two roots can hide between neighbouring samples, on either side of a turn.
  const turns = grid.slice(1, -1).flatMap(({ y }, at) => {
    const before = grid[at];
    const after = grid[at + 2];
    const isTurn = (y - before.y) * (y - after.y) > 0;
    return isTurn ? [sample(turningPoint(curve, Math.sign(y - before.y), [before.x, after.x]))] : [];
  });
  const samples = [...grid, ...turns].filter(({ y }) => !Number.isNaN(y)).sort((p, q) => p.x - q.x);
  const roots = samples.slice(1).flatMap((end, at) => {
    if (samples[at].y > level === end.y > level) return [];
    const root = bisect(curve, level, [samples[at].x, end.x]);
    // A pole or a gap changes sides too.
    return Math.abs(curve(root) / level - 1) < 1e-10 ? [root] : [];
  });
  return { roots, highest: samples.length > 0 ? Math.max(...samples.map(({ y }) => y)) : NaN };
}
