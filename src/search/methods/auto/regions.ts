import type { Box } from '../../../../kernels/graph/program.js';
import { rangeOf } from '../../../../kernels/graph/ranges.js';
import type { Regression } from '../../../model/regression.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { type Interval, MAX_OCTAVES, type WideAxis } from './wide-axis.js';

/** A swarm searches each parameter by orders of magnitude with one of these chances, so that some search none so, and some all. */
const LOG_CHANCES = [0, 0.3, 0.6, 1];
const LOG_CHANCE_AROUND = 0.5;
/** How many octaves such a scale reaches below the range's end. Fewer resolve better, and more find smaller values. */
const OCTAVES = [7, 7, 13, 13, 23, MAX_OCTAVES];
/** The chance that a parameter is searched only within the span of a column, where that is under this share of its range. */
const SPAN_CHANCE = 0.3;
const LARGEST_SPAN = 0.5;
/** Around a good point, up to this share of the parameters is searched anew, and the others stay within this factor. */
const LARGEST_FREED_SHARE = 0.7;
const NEAR_FACTOR = 1.5;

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
        .filter(([from, to]) => from !== to && Math.abs(to - from) < LARGEST_SPAN * (plain[1] - plain[0])),
    );
  }

  /** A region that owes nothing to earlier results. */
  fresh(): Box {
    const { random } = this;
    const logChance = random.pick(LOG_CHANCES);
    return toBox(this.axes.map((_, d) => this.interval(d, logChance)));
  }

  /** Some parameters stay near a good point while the others are searched anew. */
  around(point: readonly number[]): Box {
    const { random, axes } = this;
    const freedShare = LARGEST_FREED_SHARE * random.uniform();
    const alwaysFreed = random.below(axes.length);
    const near = (axis: WideAxis, value: number): Interval => [
      axis.encode(value / NEAR_FACTOR),
      axis.encode(value * NEAR_FACTOR),
    ];
    const isFreed = (d: number): boolean => random.chance(freedShare) || d === alwaysFreed;
    return toBox(axes.map((axis, d) => (isFreed(d) ? this.interval(d, LOG_CHANCE_AROUND) : near(axis, point[d]))));
  }

  private interval(d: number, logChance: number): Interval {
    const { random } = this;
    const spans = this.dataSpans[d];
    if (spans.length > 0 && random.chance(SPAN_CHANCE)) return random.pick(spans);
    if (!random.chance(logChance)) return this.axes[d].plain;
    return this.axes[d].logarithmic(random.pick(OCTAVES));
  }
}
