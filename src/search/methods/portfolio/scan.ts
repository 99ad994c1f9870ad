// Searches one coordinate at a time over its whole range. Where the coordinates hardly interact, that is all it takes.

import type { Box } from '../../../../kernels/graph/program.js';
import { clamp } from '../../../numerics/clamp.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { beats, type Score, scoreAt } from '../../scores.js';
import { bestOf, type Probing, type ScoredPoint } from './probing.js';

/** Points along a range. More resolve narrower valleys, at a cost for every dimension. */
const GRID = 96;
/** The lowest few valleys are looked into, since the grid may have met the deepest one off its floor. */
const VALLEYS = 3;
/** Each look tries these multiples of a spacing around a valley, and the next has a spacing so many times finer. */
const ZOOM_OFFSETS = [-2, -1, 1, 2];
const ZOOM_FACTOR = 3;
const ZOOMS = 3;
const MOST_SWEEPS = 4;

interface Sample extends Score {
  readonly x: number;
}

function lowestValleys(samples: readonly Sample[]): Sample[] {
  const isValley = (sample: Sample, i: number): boolean => {
    const isBelowLeft = i === 0 || !beats(samples[i - 1], sample);
    const isBelowRight = i === samples.length - 1 || beats(sample, samples[i + 1]);
    return isBelowLeft && isBelowRight;
  };
  const valleys = samples.filter(isValley);
  return valleys.sort((a, b) => Number(beats(b, a)) - Number(beats(a, b))).slice(0, VALLEYS);
}

function* scanDimension({ lower, upper }: Box, start: ScoredPoint, d: number, random: Random): Probing {
  const n = lower.length;
  let best = start;
  function* sampleAt(values: readonly number[]): Probing<Sample[]> {
    const points = new Float64Array(n * values.length);
    for (const [i, value] of values.entries()) {
      points.set(start.point, i * n);
      points[i * n + d] = clamp(value, lower[d], upper[d]);
    }
    const proposal = { points, count: values.length };
    const scores = yield proposal;
    best = bestOf(proposal, scores, best);
    return values.map((x, i) => ({ x, ...scoreAt(scores, i) }));
  }

  let spacing = (upper[d] - lower[d]) / GRID;
  const offset = random.uniform();
  const grid = Array.from({ length: GRID }, (_, i) => lower[d] + (i + offset) * spacing);
  const valleys = lowestValleys(yield* sampleAt(grid));
  for (let zoom = 0; zoom < ZOOMS && valleys.length > 0; zoom++) {
    spacing /= ZOOM_FACTOR;
    const nearby = yield* sampleAt(valleys.flatMap(({ x }) => ZOOM_OFFSETS.map((side) => x + side * spacing)));
    for (const [i, sample] of nearby.entries()) {
      const valley = Math.floor(i / ZOOM_OFFSETS.length);
      if (beats(sample, valleys[valley])) valleys[valley] = sample;
    }
  }
  return best;
}

export function* scan(box: Box, start: ScoredPoint, random: Random): Probing {
  let here = start;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = here;
    for (const d of random.shuffled([...box.lower.keys()])) here = yield* scanDimension(box, here, d, random);
    // Moves within a valley are the local search's job.
    const staysInCell = (x: number, d: number): boolean =>
      Math.abs(x - before.point[d]) * GRID < box.upper[d] - box.lower[d];
    if (here.point.every(staysInCell)) break;
  }
  return here;
}
