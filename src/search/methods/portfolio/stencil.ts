// Slopes and curvatures from central differences. Lengths are shares of the box.
import { clamp } from '../../../numerics/clamp.js';
import type { Proposal } from '../proposal.js';
import { bestOf, type Probing, type ScoredPoint, type SearchSpace } from './probing.js';

export interface Stencil {
  /** 0 along a dimension that cannot move: a whole number, or one on a wall that the slope leads into. */
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
  /** Of its points and its centre. */
  readonly best: ScoredPoint;
}

/** At a wall, both of a dimension's points lie on the inner side. */
function neighbour(x: number, reach: number, lower: number, upper: number): number {
  const isInside = x + reach >= lower && x + reach <= upper;
  return clamp(isInside ? x + reach : x - 2 * reach, lower, upper);
}

/** Points 2d and 2d + 1 differ from the centre in dimension d, by their `offsets`. */
function neighboursOf(
  { lower, upper, grains }: SearchSpace,
  centre: ScoredPoint,
  spacing: number,
): { proposal: Proposal; offsets: Float64Array } {
  const n = lower.length;
  const points = new Float64Array(2 * n * n);
  const offsets = new Float64Array(2 * n);
  for (let i = 0; i < 2 * n; i++) {
    const d = Math.floor(i / 2);
    const width = upper[d] - lower[d];
    const reach = grains[d] || spacing * width;
    const moved = neighbour(centre.point[d], i % 2 === 0 ? reach : -reach, lower[d], upper[d]);
    points.set(centre.point, i * n);
    points[i * n + d] = moved;
    offsets[i] = (moved - centre.point[d]) / width;
  }
  return { proposal: { points, count: 2 * n, repairs: true }, offsets };
}

/** The most that the loss rises in a step along one dimension. Each is taken on its gentler side, since the other may be a cliff. */
export function* riseAround(space: SearchSpace, centre: ScoredPoint, spacing: number): Probing<number> {
  const { losses } = yield neighboursOf(space, centre, spacing).proposal;
  const rises = space.grains.map((grain, d) =>
    grain > 0 ? 0 : Math.min(losses[2 * d], losses[2 * d + 1]) - centre.loss,
  );
  return Math.max(0, ...rises.filter(Number.isFinite));
}

export function* stencilAt(space: SearchSpace, centre: ScoredPoint, spacing: number): Probing<Stencil> {
  const { lower, upper, grains } = space;
  const n = lower.length;
  const { proposal, offsets } = neighboursOf(space, centre, spacing);
  const scores = yield proposal;

  const secant = (i: number): number =>
    scores.losses[i] < Infinity ? (scores.losses[i] - centre.loss) / offsets[i] : NaN;
  const slopes = new Float64Array(n);
  const curvatures = new Float64Array(n);
  for (let d = 0; d < n; d++) {
    const ahead = secant(2 * d);
    const behind = secant(2 * d + 1);
    const halfCurvature = (ahead - behind) / (offsets[2 * d] - offsets[2 * d + 1]);
    // That of the parabola through all three, or of whichever side has a loss.
    const slope = [ahead - halfCurvature * offsets[2 * d], ahead, behind].find(Number.isFinite) ?? 0;
    const isOnWall = slope > 0 ? centre.point[d] <= lower[d] : centre.point[d] >= upper[d];
    slopes[d] = grains[d] > 0 || isOnWall ? 0 : slope;
    curvatures[d] = 2 * halfCurvature;
  }
  return { slopes, curvatures, best: bestOf(proposal, scores, centre) };
}
