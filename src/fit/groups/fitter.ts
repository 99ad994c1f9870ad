// Fits one group after another with the same compiled code. Each thread has one of these.

import { hasCorners } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import type { Regression } from '../../model/regression.js';
import { factor, solve } from '../../numerics/linear/cholesky.js';
import { Random } from '../../numerics/sampling/random.js';
import { serve } from '../../platform/parallel/team.js';
import type { Candidate } from '../../search/polish/polisher.js';
import { Polisher } from '../../search/polish/polisher.js';
import { scoutUntilAgreed } from '../../search/scout/pilot.js';
import { plainest } from '../../search/scout/plainest.js';
import { Scout } from '../../search/scout/scout.js';
import { uncertaintyAt } from '../uncertainty/spread.js';

export const TASK_MODULE = 'fit/groups/fitter.js';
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
  /** A loss, over the group's rows, above which a fit is not believed. */
  readonly suspectLoss: number;
}

export interface GroupJob {
  readonly effort: number;
  /** With this, only a group whose fit looks wrong is searched. */
  readonly experience?: Experience;
  /** Where each group's swarm ended, one point after another. */
  readonly flown?: Float64Array;
}

/** For each group: its loss, its values and their standard errors. */
export const recordLength = (parameters: number): number => 1 + 2 * parameters;

/** A fit that leaves this share of the variation is too weak a signal to have one clear optimum. */
const WEAK_SIGNAL = 0.3;

export class GroupFitter {
  readonly polisher: Polisher;
  private readonly scout: Scout;
  private readonly trial: Float64Array;
  private readonly best: Float64Array;
  private readonly factored: Float64Array;
  private residuals = new Float64Array(0);

  constructor(private readonly setup: FitterSetup) {
    const n = setup.problem.free.length;
    this.polisher = new Polisher(setup.problem);
    this.scout = new Scout(this.polisher);
    [this.trial, this.best, this.factored] = [n, n, n * n].map((length) => new Float64Array(length));
  }

  select(group: number): void {
    this.polisher.surface.select(this.setup.starts[group], this.setup.starts[group + 1]);
  }

  /** A whole search of the selected group, which beats `known` or gives it back. */
  search(group: number, effort: number, known?: Candidate): Candidate {
    return scoutUntilAgreed(this.scout, Random.fromSeed(this.setup.seed, group), effort, known).best;
  }

  /** The records of one item's groups, and last the number of evaluations. */
  readonly fitItem = (job: GroupJob, item: number): Float64Array => {
    const { polisher, setup } = this;
    const n = this.best.length;
    const [first, before] = [item * GROUPS_PER_ITEM, polisher.evaluations];
    const count = Math.min(GROUPS_PER_ITEM, setup.starts.length - 1 - first);
    const records = new Float64Array(count * recordLength(n) + 1).fill(NaN);
    for (let at = 0; at < count; at++) {
      this.select(first + at);
      if (polisher.surface.rows < n) continue;
      const { point, loss } = plainest(polisher, this.fit(first + at, job));
      records[at * recordLength(n)] = loss;
      records.set(point, at * recordLength(n) + 1);
      if (loss < Infinity) records.set(this.errorsAt(point, loss), at * recordLength(n) + 1 + n);
    }
    records[records.length - 1] = polisher.evaluations - before;
    return records;
  };

  /** The standard errors of the selected group. Well-posed least squares needs no more than the normal equations. */
  errorsAt(point: readonly number[], loss: number): ArrayLike<number> {
    const { polisher, factored, trial: unit, best: errors } = this;
    const { problem, surface, descent } = polisher;
    const { length: n } = point;
    const thoroughly = (): readonly number[] => uncertaintyAt(polisher, point, this.setup.absoluteSigma).errors;
    if (problem.loss !== 'squared' || surface.rows <= n || problem.free.some(isWhole)) return thoroughly();
    const { here } = descent;
    surface.linearise(point, here);
    for (let j = 0; j < n; j++)
      for (let k = 0; k <= j; k++) factored[j * n + k] = here.hessian(j, k) / Math.sqrt(here.size(j) * here.size(k));
    if (!(factor(factored, n) > 1e-8)) return thoroughly();
    const variance = this.setup.absoluteSigma ? problem.scale ** 2 : loss / (surface.rows - n);
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < n; k++) unit[k] = Number(j === k);
      solve(factored, unit);
      errors[j] = Math.sqrt((variance * unit[j]) / here.size(j)) * here.units[j];
    }
    return errors;
  }

  private fit(group: number, { effort, experience, flown }: GroupJob): Candidate {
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
    const loss = polisher.improve(best, hasCorners(polisher.problem.loss) ? 'full' : 'close');
    const point: number[] = [];
    for (let d = 0; d < n; d++) point.push(best[d]);
    return experience && this.isBelievable(loss, experience)
      ? { point, loss }
      : this.search(group, effort, { point, loss });
  }

  /** A false optimum leaves a loss that is large for this table, much of the signal, or residuals that follow each other. */
  private isBelievable(loss: number, { suspectLoss }: Experience): boolean {
    const { surface, problem } = this.polisher;
    const { rows, first } = surface;
    if (!(loss <= suspectLoss * (problem.loss === 'max' ? 1 : rows))) return false;
    if (this.residuals.length < rows) this.residuals = new Float64Array(rows);
    const { residuals } = this;
    surface.residuals(this.best, residuals);
    let [squares, products, steps, sum] = [0, 0, 0, 0];
    for (let i = 0; i < rows; i++) {
      const offset =
        (problem.measuredValues[first + i] - problem.measuredValues[first]) * (problem.weightValues?.[first + i] ?? 1);
      const size = problem.loss === 'relative' ? offset / problem.measuredValues[first + i] : offset * problem.scale;
      squares += residuals[i] * residuals[i];
      products += i > 0 ? residuals[i] * residuals[i - 1] : 0;
      steps += size * size;
      sum += size;
    }
    const variation = steps - (sum * sum) / rows;
    return (
      squares <= 1e-16 * variation ||
      (squares < WEAK_SIGNAL * variation && products < (2.2 / Math.sqrt(rows)) * squares)
    );
  }
}

export const createHandler = (setup: FitterSetup): ReturnType<typeof serve<GroupJob, Float64Array>> =>
  serve(new GroupFitter(setup).fitItem);
