// Groups with parameters in common. For any values of those, each group is a small fit of its own, and their
// triangular factors give the Gauss–Newton step of the common ones. The work grows with the groups, and no faster.

import { hasCorners } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import { LeastSquares, triangulate } from '../../numerics/linear/qr.js';
import { median, spreadRows } from '../../numerics/statistics.js';
import { clamp } from '../../search/axes.js';
import type { Candidate } from '../../search/polish/polisher.js';
import { plainest } from '../../search/scout/plainest.js';
import { noiseOf } from '../uncertainty/noise.js';
import { deviations, tiesIn } from '../uncertainty/spread.js';
import type { FitterSetup } from './fitter.js';
import { GroupFitter } from './fitter.js';

const TRIED_GROUPS = 12;
const MOST_STEPS = 100;
const HALVINGS = 8;

interface State {
  readonly points: number[][];
  readonly losses: number[];
  readonly total: number;
}

export class SharedFit {
  readonly fitter: GroupFitter;
  private readonly own: number[];

  /** `groups` are those that take part, and `shared` the places of the common parameters among the free ones. */
  constructor(
    private readonly setup: FitterSetup,
    private readonly groups: readonly number[],
    private readonly shared: readonly number[],
    private readonly stops: () => Promise<boolean>,
  ) {
    const { free } = setup.problem;
    this.own = [...free.keys()].filter((d) => !shared.includes(d));
    // With equal bounds, a common parameter is not among those that a group solves for.
    const held = free.map((bounds, d) => (shared.includes(d) ? { ...bounds, lower: 0, upper: 0 } : bounds));
    this.fitter = new GroupFitter({ ...setup, problem: { ...setup.problem, free: held } });
  }

  /** `alone` has each group's own best point, and `pooled` that of one curve through all rows. */
  async solve(alone: number[][], pooled: readonly number[], effort: number): Promise<State> {
    const sample = spreadRows(alone.length, TRIED_GROUPS).map((at) => alone[at]);
    const middle = pooled.map((_, d) => median(alone.map((point) => point[d])));
    const ends: State[] = [];
    const starts = [middle, pooled, ...sample.slice(0, Math.ceil(3000 / alone.length))].map((values) =>
      this.refitted(alone, values, 0.1 * effort),
    );
    for (const start of starts.sort((a, b) => a.total - b.total).slice(0, alone.length > 300 ? 1 : 4))
      ends.push(await this.descend(start));
    let best = ends.reduce((least, other) => (other.total < least.total ? other : least));
    for (let round = 0; round < 4 && !(await this.stops()); round++) {
      const searched = this.refitted(best.points, best.points[0], effort);
      if (!(searched.total < best.total * (1 - 1e-7))) break;
      best = await this.descend(searched);
    }
    const points = best.points.map((point, at) => {
      this.hold(at, point);
      return [...plainest(this.fitter.polisher, { point, loss: best.losses[at] }).point];
    });
    return { ...best, points };
  }

  /** Each group's standard errors, those of the common parameters among them. The scatter is pooled. */
  errors({ points }: State): { errors: number[][]; method: string } {
    const { own, shared, setup } = this;
    const { surface } = this.fitter.polisher;
    const all = points.flatMap((point, at) => {
      this.hold(at, point);
      const residuals = new Float64Array(surface.rows);
      surface.residuals(point, residuals);
      return Array.from(residuals);
    });
    const freedom = all.length - own.length * points.length - shared.length;
    const { variance, weighted, method } = noiseOf(setup.problem, Float64Array.from(all), freedom, setup.absoluteSigma);
    const { common, factors } = this.reduced(points, weighted, false);
    const [root, loose] = [common.inverseRoot(), tiesIn(common)];
    const errors = factors.map((columns) => {
      const along = shared.map(
        (_, k) => new LeastSquares([...columns.slice(0, own.length), columns[own.length + k]], [...own.keys()]),
      );
      const [slopes, ties] = [along.map((squares) => squares.solution()), tiesIn(along[0])];
      const carried = root.map((vector) =>
        own.map((_, j) => slopes.reduce((sum, slope, k) => sum + slope[j] * vector[k], 0)),
      );
      const isLoose = (j: number): boolean => ties.has(j) || [...loose.keys()].some((k) => slopes[k][j] !== 0);
      const result: number[] = [];
      for (const [j, error] of deviations([...along[0].inverseRoot(), ...carried], own.length).entries())
        result[own[j]] = isLoose(j) ? NaN : error;
      for (const [k, error] of deviations(root, shared.length).entries())
        result[shared[k]] = loose.has(k) ? NaN : error;
      return result.map((error) => error * Math.sqrt(variance));
    });
    return { errors, method };
  }

  private hold(at: number, values: readonly number[]): void {
    const { lower, upper } = this.fitter.polisher.descent;
    this.fitter.select(this.groups[at]);
    for (const d of this.shared) [lower[d], upper[d]] = [values[d], values[d]];
  }

  /** Every group fitted again with the common parameters as in `values`, and with an effort also searched. */
  private refitted(from: readonly number[][], values: readonly number[], effort = 0): State {
    const { polisher } = this.fitter;
    const results = from.map((start, at): Candidate => {
      this.hold(at, values);
      const point = Float64Array.from(start, (value, d) => (this.shared.includes(d) ? values[d] : value));
      if (effort > 0 || polisher.problem.loss === 'squared') polisher.project(point);
      const loss = polisher.improve(point, 'full');
      const polished = { point: Array.from(point), loss };
      return effort > 0 && this.own.length > polisher.linear.length
        ? this.fitter.search(this.groups[at], effort, loss < Infinity ? polished : undefined)
        : polished;
    });
    const losses = results.map(({ loss }) => loss);
    const points = results.map(({ point }) => point.map((value, d) => (this.shared.includes(d) ? values[d] : value)));
    return { points, losses, total: losses.reduce((sum, loss) => sum + loss) };
  }

  private async descend(start: State): Promise<State> {
    const { free } = this.setup.problem;
    let state = start;
    for (let step = 0; step < MOST_STEPS && state.total < Infinity && !(await this.stops()); step++) {
      const { surface } = this.fitter.polisher;
      surface.width = (state.total / this.setup.problem.rows) * 0.3 * 0.7 ** step;
      const move = this.reduced(state.points, true, true).common.solution();
      let next = state;
      for (let halving = 0; halving < HALVINGS && !(next.total < state.total); halving++) {
        const values = state.points[0].map((value, d) =>
          clamp(value - (move[this.shared.indexOf(d)] ?? 0) / 3 ** halving, free[d].lower, free[d].upper),
        );
        next = this.refitted(state.points, values);
      }
      const gain = 1 - next.total / state.total;
      if (gain > 0) state = next;
      if (!(gain > 1e-13) && !(hasCorners(this.setup.problem.loss) && step < 30)) break;
    }
    return state;
  }

  /** The linear problem in the common parameters that is left when each group's own have taken up what they can. */
  private reduced(
    points: readonly number[][],
    weighted: boolean,
    heedsBounds: boolean,
  ): { common: LeastSquares; factors: Float64Array[][] } {
    const { own, shared } = this;
    const { free } = this.setup.problem;
    const size = shared.length + 1;
    const stacked = Array.from({ length: size }, () => new Float64Array(2 * size));
    const factors = points.map((point, at) => {
      this.hold(at, point);
      const matrix = this.fitter.polisher.surface.triangular(point, weighted);
      for (const d of own)
        if (isWhole(free[d]) || (heedsBounds && [free[d].lower, free[d].upper].includes(point[d]))) matrix[d].fill(0);
      const columns = [...own, ...shared, free.length].map((d) => matrix[d]);
      triangulate(columns);
      for (const [k, column] of stacked.entries()) column.set(columns[own.length + k].subarray(own.length), size);
      triangulate(stacked);
      return columns;
    });
    // What rounding leaves of a column that the groups' own parameters explain is no information.
    const isOwn = (k: number): boolean => Math.hypot(...stacked[k]) > 1e-11 * Math.hypot(...factors[0][own.length + k]);
    for (const k of shared.keys()) if (!isOwn(k) || isWhole(free[shared[k]])) stacked[k].fill(0);
    return { common: new LeastSquares(stacked, [...shared.keys()]), factors };
  }
}
