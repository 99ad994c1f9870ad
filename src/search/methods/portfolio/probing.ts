// What the searches of the portfolio have in common. Each is a generator, which yields points and is given their scores.
import type { Box } from '../../../../kernels/graph/program.js';
import { beats, leaderOf, type Score, type Scores, scoreAt } from '../../scores.js';
import type { Proposal } from '../proposal.js';

export interface ScoredPoint extends Score {
  readonly point: Float64Array;
}

export type Probing<Result = ScoredPoint> = Generator<Proposal, Result, Scores>;

export interface SearchSpace extends Box {
  /** For each dimension, the distance between whole numbers, or 0. */
  readonly grains: readonly number[];
}

/** The best of a proposal's points, unless `rival` is as good. */
export function bestOf({ points, count }: Proposal, scores: Scores, rival?: ScoredPoint): ScoredPoint {
  const leader = leaderOf(scores, count);
  const score = scoreAt(scores, leader);
  if (rival && !beats(score, rival)) return rival;
  const n = points.length / count;
  return { ...score, point: points.slice(leader * n, (leader + 1) * n) };
}

/** Scores one point, after moving it onto the constraints that it breaks. */
export function* scored(point: Float64Array): Probing {
  const scores = yield { points: point, count: 1, repairs: true };
  return { ...scoreAt(scores, 0), point };
}
