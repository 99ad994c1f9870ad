import type { Box } from '../../../../kernels/graph/program.js';
import { rangeOf } from '../../../../kernels/graph/ranges.js';
import type { Regression } from '../../../model/regression.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { type Interval, MAX_OCTAVES, type WideAxis } from './wide-axis.js';

function toBox(intervals: readonly Interval[]): Box {
  return { lower: intervals.map((ends) => Math.min(...ends)), upper: intervals.map((ends) => Math.max(...ends)) };
}

/** Draws the part of the box, and the scales, on which one swarm searches. */
export class Regions {
  /** For each parameter, the spans of those columns that cover a small part of its range. */
  private readonly dataSpans: Interval[][];

  constructor(
    problem: Regression,
    private readonly axes: readonly WideAxis[],
    private readonly random: Random,
  ) {
    // A parameter that is a position, such as the centre of a peak, matters only where there are data.
    const spans = problem.columns.map(rangeOf);
    this.dataSpans = axes.map(({ encode, plain }, d) =>
      spans
        .filter(([low, high]) => high > problem.free[d].lower && low < problem.free[d].upper)
        .map(
          (span): Interval => [
            encode(Math.max(span[0], problem.free[d].lower)),
            encode(Math.min(span[1], problem.free[d].upper)),
          ],
        )
        .filter(([from, to]) => from !== to && Math.abs(to - from) < 0.5 * (plain[1] - plain[0])),
    );
  }

  /** A region that owes nothing to earlier results. */
  fresh(): Box {
    const { random } = this;
    const logShare = [0, 0.3, 0.6, 1][random.below(4)];
    return toBox(this.axes.map((_, d) => this.interval(d, logShare)));
  }

  /** Some parameters stay near a good point while the others are searched anew. */
  around(point: readonly number[]): Box {
    const { random, axes } = this;
    const [freedShare, alwaysFreed] = [0.7 * random.uniform(), random.below(axes.length)];
    const near = (axis: WideAxis, value: number): Interval => [axis.encode(value / 1.5), axis.encode(value * 1.5)];
    const isFreed = (d: number): boolean => random.uniform() < freedShare || d === alwaysFreed;
    return toBox(axes.map((axis, d) => (isFreed(d) ? this.interval(d, 0.5) : near(axis, point[d]))));
  }

  private interval(d: number, logShare: number): Interval {
    const { random } = this;
    const spans = this.dataSpans[d];
    if (spans.length > 0 && random.uniform() < 0.3) return spans[random.below(spans.length)];
    if (random.uniform() >= logShare) return this.axes[d].plain;
    return this.axes[d].logarithmic([7, 7, 13, 13, 23, MAX_OCTAVES][random.below(6)]);
  }
}
