// How well the rows fix each parameter.

import { column } from '../../../kernels/graph/graph.js';
import { rowsBetween } from '../../../kernels/graph/program.js';
import { lossOf } from '../../model/losses.js';
import type { Parameter } from '../../model/parameters.js';
import { isWhole } from '../../model/parameters.js';
import { createRegression, modelValues } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { LeastSquares } from '../../numerics/linear/qr.js';
import { Random } from '../../numerics/sampling/random.js';
import { mean } from '../../numerics/statistics.js';
import { Polisher } from '../../search/polish/polisher.js';
import { derivedErrors } from './derived.js';
import { Elimination } from './equalities.js';
import type { Noise } from './noise.js';
import { noiseOf } from './noise.js';

/** What the intervals of a prediction need. */
export interface Spread extends Pick<Noise, 'scatter' | 'freedom'> {
  /** Vectors over the free parameters, whose outer products add up to the covariance. This form keeps its digits. */
  readonly root: readonly (readonly number[])[];
}

export interface Uncertainty extends Spread {
  readonly method: string;
  /** The number of free parameters, less those that equalities take away. */
  readonly estimated: number;
  /** Of the free parameters, and then of the derived quantities. NaN where there is none. */
  readonly errors: readonly number[];
  /** For each parameter that the rows cannot fix, those that it is tied to. */
  readonly ties: ReadonlyMap<number, readonly number[]>;
}

/** A hundred refits give an error to about 7 %. A long table gets fewer, so that they take so many rows in all. */
const RESAMPLES = { least: 10, most: 100 } as const;
const RESAMPLED_ROWS = 2e5;

export const deviations = (root: Spread['root'], count: number): number[] =>
  Array.from({ length: count }, (_, d) => Math.sqrt(root.reduce((sum, vector) => sum + vector[d] ** 2, 0)));

/**
 * The largest error has no normal limit, so the fit is repeated on rows with new noise. The noise is drawn from a normal
 * distribution, because the residuals themselves end sharply at the loss, which would halve the errors.
 */
function resampledRoot({ problem, surface }: Polisher, point: readonly number[], residuals: Float64Array): number[][] {
  const { first, rows } = surface;
  const selected = createRegression({ ...problem, ...rowsBetween(problem, first, first + rows) });
  const computed = modelValues(selected, point);
  const measured = column(selected.columns.length);
  const random = Random.fromSeed(0);
  const deviation = Math.sqrt(mean(residuals.map((residual) => residual ** 2)));
  const count = clamp(Math.floor(RESAMPLED_ROWS / rows), RESAMPLES.least, RESAMPLES.most);
  return Array.from({ length: count }, () => {
    const values = computed.map(
      (value, row) => value - (deviation * random.normal()) / problem.scale / (selected.weightValues?.[row] ?? 1),
    );
    const refit = new Polisher({ ...selected, measured, columns: [...selected.columns, values] }).polish(
      point,
      'quick',
    );
    return refit.point.map((value, d) => (value - point[d]) / Math.sqrt(count));
  });
}

export function tiesIn(squares: LeastSquares): Map<number, number[]> {
  const ties = new Map<number, number[]>();
  for (const d of squares.dependent) {
    const knot = [d, ...squares.tiesOf(d)];
    for (const tied of knot) {
      const others = new Set([...(ties.get(tied) ?? []), ...knot]);
      others.delete(tied);
      ties.set(
        tied,
        [...others].sort((a, b) => a - b),
      );
    }
  }
  return ties;
}

export const continuous = (free: readonly Parameter[]): number[] => [...free.keys()].filter((d) => !isWhole(free[d]));

/** On the rows that the polisher has now. */
export function uncertaintyAt(polisher: Polisher, point: readonly number[], absoluteSigma?: boolean): Uncertainty {
  const { problem, surface } = polisher;
  const residuals = new Float64Array(surface.rows);
  surface.residuals(point, residuals);
  const candidates = continuous(problem.free);
  const { constraints } = polisher;
  const plain = constraints?.equalities.length ? surface.triangular(point, false) : undefined;
  const elimination = new Elimination(plain && constraints, point, candidates, plain ?? []);
  const { followers } = elimination;
  const estimated = point.length - followers.size;
  const { variance, weighted, ...noise } = noiseOf(problem, residuals, surface.rows - estimated, absoluteSigma);
  const jacobian = surface.triangular(point, weighted);
  elimination.reduce(jacobian);
  const squares = new LeastSquares(
    jacobian,
    candidates.filter((d) => !followers.has(d)),
  );
  const resamples = lossOf(problem.loss).covariance === 'resampling' && variance > 0;
  const root = resamples
    ? resampledRoot(polisher, point, residuals)
    : squares.inverseRoot().map((vector) => elimination.extended(vector.map((value) => value * Math.sqrt(variance))));
  const ties = tiesIn(squares);
  for (const [d, moves] of followers) {
    const loose = [...ties.keys()].filter((k) => moves[k] !== 0);
    if (loose.length > 0) ties.set(d, loose);
  }
  const errors = deviations(root, point.length).map((error, d) =>
    ties.has(d) || isWhole(problem.free[d]) ? NaN : error,
  );
  return {
    ...noise,
    root,
    errors: [...errors, ...derivedErrors(problem, point, root, (d) => ties.has(d))],
    ties,
    estimated,
    method: resamples ? 'a parametric bootstrap with normal noise' : noise.method,
  };
}
