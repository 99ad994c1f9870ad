// Searches one coordinate at a time over its whole range. Where the coordinates hardly interact, that is all it takes.

import type { Random } from '../../../numerics/sampling/random.js';
import { clamp } from '../../axes.js';
import type { Probing, Spot, Terrain } from './local.js';
import { lowestOf } from './local.js';

const GRID = 96;
const VALLEYS = 3;
const ZOOMS = 3;
const MOST_SWEEPS = 4;

function* scanOne({ lower, upper }: Terrain, here: Spot, d: number, random: Random): Probing {
  const n = lower.length;
  let best = here;
  function* at(values: readonly number[]): Probing<Float64Array> {
    const points = new Float64Array(n * values.length);
    for (const [i, value] of values.entries()) {
      points.set(here.point, i * n);
      points[i * n + d] = clamp(value, lower[d], upper[d]);
    }
    const proposal = { points, count: values.length };
    const losses = (yield proposal).slice(0, values.length);
    best = lowestOf(proposal, losses, best);
    return losses;
  }
  let spacing = (upper[d] - lower[d]) / GRID;
  const offset = random.uniform();
  const grid = Array.from({ length: GRID }, (_, i) => lower[d] + (i + offset) * spacing);
  const losses = yield* at(grid);
  const valleys = grid
    .map((x, i) => ({ x, loss: losses[i] }))
    .filter(({ loss }, i) => !(losses[i - 1] < loss) && !(losses[i + 1] <= loss))
    .sort((a, b) => a.loss - b.loss)
    .slice(0, VALLEYS);
  for (let zoom = 0; zoom < ZOOMS && valleys.length > 0; zoom++) {
    spacing /= 3;
    const nearby = valleys.flatMap(({ x }) => [-2, -1, 1, 2].map((side) => x + side * spacing));
    for (const [i, loss] of (yield* at(nearby)).entries())
      if (loss < valleys[i >> 2].loss) valleys[i >> 2] = { x: nearby[i], loss };
  }
  return best;
}

export function* scan(terrain: Terrain, start: Spot, random: Random): Probing {
  let here = start;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = here;
    for (const d of random.shuffled([...terrain.lower.keys()])) here = yield* scanOne(terrain, here, d, random);
    // Moves within a valley are the local search's job.
    if (here.point.every((x, d) => Math.abs(x - before.point[d]) * GRID < terrain.upper[d] - terrain.lower[d])) break;
  }
  return here;
}
