// A search for many peaks. It adds them one at a time: where a lone peak fits the residuals best, or by splitting one
// that stands for two, whichever leaves the lower loss after a short polish of all. Then the least useful peak is taken
// away and added anew, for as long as that helps. A peak that is not there yet is held, with an amplitude of 0.
import { column } from '../../../kernels/graph/graph.js';
import { shouldStop } from '../../../kernels/graph/heed.js';
import { rowsBetween } from '../../../kernels/graph/program.js';
import { DEFAULT_LOSS, lossOf } from '../../model/losses.js';
import type { Parameter } from '../../model/parameters.js';
import { createRegression, type Regression } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { dot } from '../../numerics/linear/vectors.js';
import { Random } from '../../numerics/sampling/random.js';
import { Polisher } from '../polish/polisher.js';
import { type Peak, peaksOf } from './peaks.js';
import { Scout } from './scout.js';

/** Short searches for a lone peak among the residuals, of which the best is taken. */
const LONE_SCOUTS = 6;
const LONE_LENGTH = 10;
/** The passes over the rows that a polish gets: of a lone peak, of each way to add one, and of the better way. */
const PASSES = { lone: 30, trial: 10, kept: 14, last: 60 } as const;
/** So many peaks, the worst fitted first, are tried as two: while peaks are missing, and once all are there. */
const SPLITS = { growing: 1, mending: 3 } as const;
/** The two halves stand this share of the peak's own width to each side. */
const SPLIT_DISTANCE = 0.45;
/** Until the last polish, a width stays above this share of its peak's other one. */
const LEAST_WIDTH = 0.1;
/** The mending ends after so many peaks in a row have found no better place. */
const FAILED_MENDS = 2;
const LEAST_GAIN = 1e-3;
/** Differences that tell a peak's width are taken over this share of the place's size, or of its range. */
const SMALL_SHIFT = 1e-7;

interface State {
  readonly point: Float64Array;
  readonly present: readonly Peak[];
  readonly loss: number;
}

const LEVEL: Parameter = { name: 'level', lower: -Infinity, upper: Infinity, scale: 'linear' };
const residualColumns = new Map<number, ReturnType<typeof column>>();

/** Compiled code is kept by the graph, so one index must always give the same node. */
function columnAt(index: number): ReturnType<typeof column> {
  const node = residualColumns.get(index) ?? column(index);
  residualColumns.set(index, node);
  return node;
}

/** Counts are fitted by squares here, since a residual is no count. The polish that follows has the true loss. */
function plainProblem(problem: Regression): Regression {
  const guided = { ...problem, ...problem.guide, guide: undefined, constraints: undefined };
  return createRegression(lossOf(guided.loss).errors.takesSigma ? guided : { ...guided, loss: DEFAULT_LOSS });
}

export class Growth {
  private readonly peaks: readonly Peak[];
  private readonly polisher: Polisher;
  private readonly scout: Scout;
  /** The bounds of the present search. */
  private readonly limits: { readonly lower: Float64Array; readonly upper: Float64Array };
  private random = new Random();

  /** It works on the rows and within the bounds that `outer` has at the time of a search. */
  constructor(private readonly outer: Polisher) {
    this.peaks = peaksOf(outer);
    this.polisher = new Polisher(plainProblem(outer.problem));
    this.scout = new Scout(this.polisher);
    this.limits = { lower: outer.box.lower.slice(), upper: outer.box.upper.slice() };
  }

  /**
   * The peaks that have their values in `from` are there from the start. With `keepsSign`, like peaks take the sign of
   * the first until all are there. Otherwise a wide peak less a narrow one is easily taken for two neighbours.
   */
  search(
    seed: number,
    { from = [], keepsSign = false }: { from?: readonly (number | undefined)[]; keepsSign?: boolean } = {},
  ): Float64Array {
    const { outer, polisher, peaks } = this;
    const { first, rows } = outer.surface;
    const before = polisher.evaluations;
    polisher.surface.select(first, first + rows);
    this.random = Random.fromSeed(seed);
    this.takeOuterBounds();
    let state = this.start(from);
    let hasLocked = false;
    while (state.present.length < peaks.length && !shouldStop()) {
      state = this.grown(state, SPLITS.growing);
      if (keepsSign) hasLocked = this.lockSigns(state) || hasLocked;
    }
    state = this.mended(this.polished(state, PASSES.last));
    if (hasLocked) {
      this.takeOuterBounds();
      state = this.mended(state);
    }
    outer.surface.evaluations += polisher.evaluations - before;
    return state.point.map((value, d) => clamp(value, outer.box.lower[d], outer.box.upper[d]));
  }

  private takeOuterBounds(): void {
    this.limits.lower.set(this.outer.box.lower);
    this.limits.upper.set(this.outer.box.upper);
  }

  /** For the peaks that are like the latest. False if none of them could have had either sign. */
  private lockSigns({ point, present }: State): boolean {
    const { lower, upper } = this.limits;
    const latest = present[present.length - 1];
    const open = this.peaks.filter(
      ({ alone, amplitude }) => alone === latest.alone && lower[amplitude] < 0 && upper[amplitude] > 0,
    );
    for (const { amplitude } of open) (point[latest.amplitude] < 0 ? upper : lower)[amplitude] = 0;
    return open.length > 0;
  }

  private start(from: readonly (number | undefined)[]): State {
    const { polisher, peaks } = this;
    this.bound(peaks);
    const point = this.scout.search({ seed: this.random.seed(), length: 0 }).map((value, d) => from[d] ?? value);
    const present = peaks.filter(({ own }) => own.every((d) => from[d] !== undefined));
    const isOfPeak = (d: number): boolean => peaks.some(({ parameters }) => parameters.includes(d));
    const hasShapedBaseline = point.some((_, d) => !isOfPeak(d) && !polisher.linear.includes(d));
    if (present.length > 0 || !hasShapedBaseline)
      return this.polished({ point, present, loss: Infinity }, PASSES.trial);
    this.bound([], point);
    return this.polished(
      { point: this.scout.search({ seed: this.random.seed(), length: LONE_LENGTH }), present, loss: Infinity },
      PASSES.kept,
    );
  }

  private bound(present: readonly Peak[], point?: Float64Array): void {
    const { lower, upper } = this.polisher.box;
    lower.set(this.limits.lower);
    upper.set(this.limits.upper);
    if (!point) return;
    for (const peak of present) this.keepWidthsAlive(peak, point);
    for (const peak of this.peaks) {
      if (present.includes(peak)) continue;
      point[peak.amplitude] = 0;
      for (const d of peak.own) [lower[d], upper[d]] = [point[d], point[d]];
    }
  }

  /** Of two widths with one range, as a Voigt profile has, one that has shrunk to nothing has no slope by which to come back. */
  private keepWidthsAlive({ own, amplitude, place }: Peak, point: Float64Array): void {
    const { lower, upper } = this.limits;
    const widths = own.filter((d) => d !== amplitude && d !== place && lower[d] === 0 && upper[d] < Infinity);
    for (const d of widths) {
      const others = widths.filter((other) => other !== d && upper[other] === upper[d]);
      const floor = LEAST_WIDTH * Math.max(0, ...others.map((other) => point[other]));
      this.polisher.box.lower[d] = floor;
      point[d] = Math.max(point[d], floor);
    }
  }

  private polished({ point: start, present }: State, passes: number): State {
    const { polisher } = this;
    const point = start.slice();
    this.bound(present, point);
    const projected = point.slice();
    polisher.project(projected);
    if (polisher.lossAt(projected) < polisher.lossAt(point)) point.set(projected);
    return { point, present, loss: polisher.improve(point, 'quick', Infinity, passes) };
  }

  private residualsAt(point: Float64Array): Float64Array {
    const residuals = new Float64Array(this.polisher.surface.rows);
    this.polisher.surface.residuals(point, residuals);
    return residuals;
  }

  /** With one more peak. Of unlike peaks, or those with other ranges, each kind is tried. */
  private grown(state: State, splits: number): State {
    const { lower, upper } = this.limits;
    const kindOf = ({ own }: Peak): string => String(own.map((d) => [lower[d], upper[d]]));
    const absent = this.peaks.filter((peak) => !state.present.includes(peak));
    const kinds = absent.filter(
      (peak) => absent.find((other) => other.alone === peak.alone && kindOf(other) === kindOf(peak)) === peak,
    );
    const residuals = this.residualsAt(state.point);
    const trials = kinds.flatMap((peak) => {
      const points = [this.withLonePeak(state, peak, residuals), ...this.withSplits(state, peak, residuals, splits)];
      return points.map((point) =>
        this.polished({ point, present: [...state.present, peak], loss: Infinity }, PASSES.trial),
      );
    });
    return this.polished(
      trials.reduce((best, trial) => (trial.loss < best.loss ? trial : best)),
      PASSES.kept,
    );
  }

  private withLonePeak({ point, present }: State, peak: Peak, residuals: Float64Array): Float64Array {
    const { problem, surface } = this.polisher;
    const { first, rows } = surface;
    const box = this.limits;
    const unexplained = residuals.map(
      (residual, row) => -residual / problem.scale / (problem.weightValues?.[first + row] ?? 1),
    );
    const free = peak.parameters.map((d): Parameter => {
      const isSettled = present.some(({ parameters }) => parameters.includes(d));
      return {
        ...problem.free[d],
        start: undefined,
        lower: isSettled ? point[d] : box.lower[d],
        upper: isSettled ? point[d] : box.upper[d],
      };
    });
    const columns = [...rowsBetween(problem, first, first + rows).columns, unexplained];
    const alone = {
      ...problem,
      model: peak.alone,
      measured: columnAt(columns.length - 1),
      columns,
      rows,
      free: [...free, LEVEL],
    };
    const lone = new Polisher({ ...createRegression(alone), scale: problem.scale });
    const scout = new Scout(lone);
    const fits = Array.from({ length: LONE_SCOUTS }, () => {
      const found = scout.search({ seed: this.random.seed(), length: LONE_LENGTH });
      return { found, loss: lone.improve(found, 'quick', Infinity, PASSES.lone) };
    });
    const { found } = fits.reduce((best, fit) => (fit.loss < best.loss ? fit : best));
    const grown = point.slice();
    for (const [at, d] of peak.parameters.entries()) grown[d] = found[at];
    return grown;
  }

  /** A peak's own curve, in the units of the residuals. */
  private curveOf(peak: Peak, point: Float64Array, residuals: Float64Array): Float64Array {
    return this.residualsAt(point.with(peak.amplitude, 0)).map((without, row) => residuals[row] - without);
  }

  private withSplits({ point, present }: State, added: Peak, residuals: Float64Array, count: number): Float64Array[] {
    const { lower, upper } = this.limits;
    const misfits = present
      .filter(({ alone }) => alone === added.alone)
      .map((peak) => {
        const curve = this.curveOf(peak, point, residuals);
        // Noise does not follow itself from row to row, and the trace of a second peak does.
        const traces = curve.map((value, row) => Math.abs(value) * residuals[row] * (residuals[row + 1] ?? 0));
        const height = curve.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
        return { peak, curve, misfit: traces.reduce((sum, trace) => sum + trace, 0) / height || 0 };
      });
    return misfits
      .sort((a, b) => b.misfit - a.misfit)
      .slice(0, count)
      .map(({ peak, curve }) => {
        const shift = SMALL_SHIFT * (Math.abs(point[peak.place]) || 1);
        const change = this.residualsAt(point.with(peak.place, point[peak.place] + shift)).map(
          (moved, row) => moved - residuals[row],
        );
        const distance = SPLIT_DISTANCE * shift * Math.sqrt(dot(curve, curve) / dot(change, change)) || 0;
        const split = point.with(peak.amplitude, point[peak.amplitude] / 2);
        for (const [at, d] of added.parameters.entries()) split[d] = split[peak.parameters[at]];
        split[peak.place] -= distance;
        split[added.place] += distance;
        for (const d of [...peak.own, ...added.own]) split[d] = clamp(split[d], lower[d], upper[d]);
        return split;
      });
  }

  /** Each with the loss that is left when the other amplitudes have made up for it, the least missed first. */
  private removals({ point, present }: State): State[] {
    return present
      .map((peak) => {
        const others = present.filter((other) => other !== peak);
        const without = point.slice();
        this.bound(others, without);
        this.polisher.project(without);
        return { point: without, present: others, loss: this.polisher.lossAt(without) };
      })
      .sort((a, b) => a.loss - b.loss || 0);
  }

  private mended(grown: State): State {
    let best = grown;
    let removals = this.removals(best);
    let failures = 0;
    for (
      let mends = 0;
      mends < 2 * this.peaks.length && failures < Math.min(FAILED_MENDS, removals.length) && !shouldStop();
      mends++
    ) {
      const regrown = this.polished(
        this.grown(this.polished(removals[failures], PASSES.kept), SPLITS.mending),
        PASSES.last,
      );
      const hasGained = regrown.loss < best.loss * (1 - LEAST_GAIN);
      if (regrown.loss < best.loss) best = regrown;
      failures = hasGained ? 0 : failures + 1;
      if (hasGained) removals = this.removals(best);
    }
    return best;
  }
}
