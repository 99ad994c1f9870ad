// Fits one group after another with the same compiled code. Each thread has one of these.

import { shouldStop } from '../../../kernels/graph/heed.js';
import { lossOf, termCount } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import type { Regression } from '../../model/regression.js';
import { cholesky, inverseColumn, triangle } from '../../numerics/linear/cholesky.js';
import { dot } from '../../numerics/linear/vectors.js';
import { Random } from '../../numerics/sampling/random.js';
import { serve, type TeamHandler } from '../../platform/pool/team.js';
import { guessesOf, type Hints } from '../../search/optima/hints.js';
import { plainest } from '../../search/optima/plainest.js';
import type { Symmetries } from '../../search/optima/symmetries.js';
import { type Candidate, Polisher } from '../../search/polish/polisher.js';
import { Quadratic } from '../../search/polish/quadratic.js';
import { Growth } from '../../search/scout/growth.js';
import { areMany, peaksOf } from '../../search/scout/peaks.js';
import { growUntilAgreed, type Scouted, scoutUntilAgreed } from '../../search/scout/pilot.js';
import { Scout } from '../../search/scout/scout.js';
import { uncertaintyAt } from '../uncertainty/spread.js';
import { GroupRecords } from './records.js';

export const TASK_MODULE = 'fit/groups/fitter.js';
/** A thread takes so many groups at a time. More would leave the last thread working alone for longer. */
export const GROUPS_PER_ITEM = 64;

export interface FitterSetup {
  readonly problem: Regression;
  readonly starts: Uint32Array;
  readonly seed: number;
  readonly absoluteSigma?: boolean;
}

/** What the groups that were searched in full have shown. Groups of one table are alike, so that serves the rest. */
export interface Experience {
  readonly points: readonly (readonly number[])[];
  /** A loss for each term, above which a fit is not believed. */
  readonly suspectLoss: number;
}

export interface GroupJob {
  readonly effort: number;
  /** One list for all groups, so that they take the same form. */
  readonly symmetries: Symmetries;
  /** With this, only a group whose fit looks wrong is searched. */
  readonly experience?: Experience;
  /** Where each group's swarm ended, one point after another. */
  readonly flown?: Float64Array;
}

export interface FittedItem {
  /** Those of its GroupRecords. */
  readonly numbers: Float64Array;
  readonly evaluations: number;
}

/** A fit that leaves this share of the variation is too weak a signal to have one clear optimum. */
const WEAK_SIGNAL = 0.3;
/** One that leaves this share is exact, whatever its residuals look like. */
const EXACT_SHARE = 1e-16;
/** Neighbouring residuals may correlate by this many standard errors. Fewer search more sound groups in vain. */
const MOST_CORRELATION = 2.2;
/** With a smaller pivot, the normal equations would give errors with few correct digits. */
const LEAST_PIVOT = 1e-8;

export class GroupFitter {
  readonly polisher: Polisher;
  private readonly scout: Scout;
  /** For a model of many peaks. */
  private readonly growth: Growth | undefined;
  private readonly guesses: Hints;
  private readonly trial: Float64Array;
  private readonly best: Float64Array;
  private readonly errors: Float64Array;
  private readonly equations: Quadratic;
  private readonly factors: Float64Array;
  private residuals = new Float64Array(0);

  constructor(private readonly setup: FitterSetup) {
    const n = setup.problem.free.length;
    this.polisher = new Polisher(setup.problem);
    this.scout = new Scout(this.polisher);
    this.growth = areMany(peaksOf(this.polisher)) ? new Growth(this.polisher) : undefined;
    this.guesses = guessesOf(this.polisher);
    this.trial = new Float64Array(n);
    this.best = new Float64Array(n);
    this.errors = new Float64Array(n);
    this.equations = new Quadratic(n);
    this.factors = new Float64Array(triangle(n));
  }

  select(group: number): void {
    this.polisher.surface.select(this.setup.starts[group], this.setup.starts[group + 1]);
  }

  /** A whole search of the selected group, which beats `known` or gives it back. */
  search(group: number, effort: number, known?: Candidate): Scouted {
    const random = Random.fromSeed(this.setup.seed, group);
    return this.growth
      ? growUntilAgreed(this.growth, this.polisher, random, effort, known)
      : scoutUntilAgreed(this.scout, random, effort, known);
  }

  /** A group that is stopped in the middle gets no record. */
  readonly fitItem = (job: GroupJob, item: number): FittedItem => {
    const { polisher, setup } = this;
    const n = this.best.length;
    const before = polisher.evaluations;
    const first = item * GROUPS_PER_ITEM;
    const count = Math.min(GROUPS_PER_ITEM, setup.starts.length - 1 - first);
    const records = new GroupRecords(setup.problem, count);
    for (let at = 0; at < count; at++) {
      this.select(first + at);
      if (polisher.surface.rows < n) continue;
      const found = this.fit(first + at, job);
      const { point, loss } = plainest(polisher, found, job.symmetries, this.guesses);
      const errors = loss < Infinity ? this.errorsAt(point, loss) : undefined;
      if (shouldStop(0)) break;
      records.set(at, loss, found.stopReason, point, errors);
    }
    return { numbers: records.numbers, evaluations: polisher.evaluations - before };
  };

  /** The standard errors of the selected group. They are lent until the next call. */
  errorsAt(point: readonly number[], loss: number): ArrayLike<number> {
    return this.plainErrorsAt(point, loss) ?? uncertaintyAt(this.polisher, point, this.setup.absoluteSigma).errors;
  }

  /** Well-posed least squares needs no more than the normal equations. */
  private plainErrorsAt(point: readonly number[], loss: number): Float64Array | undefined {
    const { equations, factors, errors, trial: column } = this;
    const { problem, surface } = this.polisher;
    const { n, hessian, curvatures, units } = equations;
    if (!lossOf(problem.loss).isLeastSquares || surface.rows <= n || problem.free.some(isWhole)) return undefined;
    if (problem.derived?.length) return undefined;
    surface.linearise(point, equations);
    for (let j = 0, at = 0; j < n; j++) {
      for (let k = 0; k <= j; k++, at++) factors[at] = hessian[at] / Math.sqrt(curvatures[j] * curvatures[k]);
    }
    if (!(cholesky(factors, n) > LEAST_PIVOT)) return undefined;
    const variance = this.setup.absoluteSigma ? problem.scale ** 2 : loss / (surface.rows - n);
    for (let j = 0; j < n; j++) {
      inverseColumn(factors, j, column);
      errors[j] = Math.sqrt((variance * column[j]) / curvatures[j]) * units[j];
    }
    return errors;
  }

  private fit(group: number, { effort, experience, flown }: GroupJob): Scouted {
    const { best, trial, polisher } = this;
    const n = best.length;
    let lowest = Infinity;
    const tryStart = (start: ArrayLike<number>, from: number): void => {
      for (let d = 0; d < n; d++) trial[d] = start[from + d];
      const loss = this.scout.score(trial);
      if (!(loss < lowest)) return;
      lowest = loss;
      for (let d = 0; d < n; d++) best[d] = trial[d];
    };
    if (flown) tryStart(flown, group * n);
    for (const start of experience?.points ?? []) tryStart(start, 0);
    if (lowest === Infinity) return this.search(group, effort);

    const loss = polisher.improve(best, lossOf(polisher.problem.loss).hasCorners ? 'full' : 'close');
    const point: number[] = [];
    for (let d = 0; d < n; d++) point.push(best[d]);
    if (experience && this.isBelievable(loss, experience)) return { point, loss, stopReason: 'plausible' };
    return this.search(group, effort, { point, loss });
  }

  /** A false optimum leaves a loss that is large for this table, much of the signal, or residuals that follow each other. */
  private isBelievable(loss: number, { suspectLoss }: Experience): boolean {
    const { surface, problem } = this.polisher;
    const { rows } = surface;
    if (!(loss <= suspectLoss * termCount(problem.loss, rows))) return false;
    if (this.residuals.length < rows) this.residuals = new Float64Array(rows);
    const { residuals } = this;
    surface.residuals(this.best, residuals);
    const squares = dot(residuals, residuals, rows);
    const neighbourProducts = dot(residuals, residuals, rows - 1, 1);
    const variation = this.variation();
    if (squares <= EXACT_SHARE * variation) return true;
    return squares < WEAK_SIGNAL * variation && neighbourProducts < (MOST_CORRELATION / Math.sqrt(rows)) * squares;
  }

  /** The sum of the squares of the selected measurements about their mean, in the units of scaled residuals. */
  variation(): number {
    const { surface, problem } = this.polisher;
    const { measuredValues, weightValues, scale } = problem;
    const { isRelative } = lossOf(problem.loss).errors;
    const { first, rows } = surface;
    let sum = 0;
    let squares = 0;
    for (let row = first; row < first + rows; row++) {
      const offset = (measuredValues[row] - measuredValues[first]) * (weightValues ? weightValues[row] : 1);
      const size = isRelative ? offset / measuredValues[row] : offset * scale;
      sum += size;
      squares += size * size;
    }
    return squares - (sum * sum) / rows;
  }
}

export const createHandler = (setup: FitterSetup): TeamHandler<GroupJob, FittedItem> =>
  serve(new GroupFitter(setup).fitItem);
