// Groups with parameters in common. For any values of those, each group is a small fit of its own, and the sum of
// their losses is lowered by Gauss–Newton steps in the shared ones. The work grows with the groups, and no faster.

import { heeding, shouldStop } from '../../../kernels/graph/heed.js';
import type { Interrupted } from '../../../kernels/graph/yield.js';
import { lossOf } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import { gaussNewton } from '../../numerics/least-squares/solver.js';
import { median, spreadRows } from '../../numerics/statistics.js';
import { type Aside, serveAside } from '../../platform/pool/aside.js';
import { driveNow } from '../../search/driver/drive.js';
import type { Status } from '../../search/driver/rules.js';
import { plainest } from '../../search/optima/plainest.js';
import { symmetriesAt } from '../../search/optima/symmetries.js';
import type { Candidate } from '../../search/polish/polisher.js';
import { AGREEING_SEARCHES, Agreement } from '../../search/scout/agreement.js';
import { pilotFit } from '../../search/scout/pilot.js';
import type { StopReason } from '../../search/stopping.js';
import { derivedErrors } from '../uncertainty/derived.js';
import { noiseOf } from '../uncertainty/noise.js';
import { type FitterSetup, GroupFitter } from './fitter.js';
import { GroupRecords } from './records.js';
import { type Places, Reduction } from './reduction.js';

/** Up to this many groups the search has its whole effort and several descents. More groups fix the shared values better. */
const FEW_GROUPS = 300;
const DESCENTS_OF_FEW = 4;
/** Single groups offer their own values as starts: at most so many, and fewer where all of them would take so many fits. */
const MOST_OFFERS = 12;
const OFFERED_FITS = 3000;
/** The share of the effort with which the groups are searched at each start. */
const EFFORT_AT_START = 0.1;
/** A group may have a better optimum once the shared values have moved, so all are searched again, up to so many times. */
const MOST_NEW_SEARCHES = 4;
const DESCENT = { steps: 100, tolerance: 1e-13 } as const;
const TRIALS_PER_STEP = 8;
/** Corners are rounded by this share of a typical term at first, and less with each of at least so many steps. */
const CORNERS = { firstWidth: 0.3, narrowing: 0.7, steps: 30 } as const;

export interface SharedTask {
  readonly setup: FitterSetup;
  /** The places of the shared parameters among the free ones. */
  readonly shared: readonly number[];
  /** Those that take part, each with its own best point if it has one. */
  readonly groups: readonly { readonly group: number; readonly alone?: readonly number[] }[];
  readonly effort: number;
}

export interface SharedOutcome {
  /** Those of GroupRecords, for every group of the table. */
  readonly numbers: Float64Array;
  readonly evaluations: number;
}

/** A fit of every group, at the same shared values. */
interface JointFit {
  readonly fits: readonly Candidate[];
  readonly loss: number;
}

class SharedFit {
  readonly fitter: GroupFitter;
  private readonly places: Places;

  constructor(private readonly task: SharedTask) {
    const { setup, shared } = task;
    const { free } = setup.problem;
    this.places = { shared, local: [...free.keys()].filter((d) => !shared.includes(d)) };
    // With equal bounds, a shared parameter is not among those that a group solves for.
    const held = free.map((bounds, d) => (shared.includes(d) ? { ...bounds, lower: 0, upper: 0 } : bounds));
    this.fitter = new GroupFitter({ ...setup, problem: { ...setup.problem, free: held } });
  }

  /** Descents from the best starts, until they agree or none is left. */
  search(): { best: JointFit; stopReason: StopReason } {
    const { setup, groups } = this.task;
    const effort = this.task.effort * Math.min(1, FEW_GROUPS / groups.length);
    const starts = this.starts(EFFORT_AT_START * effort).slice(0, groups.length > FEW_GROUPS ? 1 : DESCENTS_OF_FEW);
    const agreement = new Agreement(setup.problem);
    let [best] = starts;
    const step = (): Status => {
      const end = this.descend(starts[agreement.total]);
      if (end.loss < best.loss) best = end;
      agreement.record({ point: end.fits[0].point, loss: end.loss }, true);
      const evidence = { ...agreement.evidence(0), needed: starts.length };
      return { evaluations: this.fitter.polisher.evaluations, loss: best.loss, evidence };
    };
    const until = (): StopReason | undefined => (agreement.total === starts.length ? 'plausible' : undefined);
    let stopReason: StopReason = driveNow<Status>(step, { agreeing: AGREEING_SEARCHES, until });

    for (let round = 0; round < MOST_NEW_SEARCHES && !shouldStop(); round++) {
      const searched = this.refitted(best.fits, best.fits[0].point, effort);
      if (!agreement.isClearlyBelow(searched.loss, best.loss)) break;
      best = this.descend(searched);
      stopReason = 'plausible';
    }
    return { best, stopReason: shouldStop() ? 'interrupted' : stopReason };
  }

  plainest({ fits }: JointFit): Candidate[] {
    const { polisher } = this.fitter;
    this.hold(0, fits[0].point);
    const symmetries = symmetriesAt(polisher, fits[0]);
    return fits.map((fit, at) => {
      this.hold(at, fit.point);
      return plainest(polisher, fit, symmetries);
    });
  }

  /** Each group's standard errors, those of the shared parameters among them. The scatter is pooled. */
  errors(fits: readonly Candidate[]): number[][] {
    const { problem, absoluteSigma } = this.task.setup;
    const { local, shared } = this.places;
    const { surface } = this.fitter.polisher;
    const residuals = new Float64Array(problem.rows);
    let rows = 0;
    for (const [at, { point }] of fits.entries()) {
      this.hold(at, point);
      surface.residuals(point, residuals.subarray(rows));
      rows += surface.rows;
    }
    const freedom = rows - local.length * fits.length - shared.length;
    const { variance, weighted } = noiseOf(problem, residuals.subarray(0, rows), freedom, absoluteSigma);
    const deviations = this.reduction(fits, weighted, false).deviations(this.isWhole, (at, root, own) =>
      derivedErrors(problem, fits[at].point, root, (d) => Number.isNaN(own[d])),
    );
    return deviations.map((ofGroup) => ofGroup.map((deviation) => deviation * Math.sqrt(variance)));
  }

  private readonly isWhole = (d: number): boolean => isWhole(this.task.setup.problem.free[d]);

  /** From the middle of the groups' own values, from one curve through all rows, and from single groups. The best is first. */
  private starts(effort: number): JointFit[] {
    const { setup, groups } = this.task;
    const pooled = pilotFit(setup.problem).point;
    const alone = groups.map((group) => ({ point: group.alone ?? pooled, loss: Infinity }));
    const middle = pooled.map((_, d) => median(alone.map(({ point }) => point[d])));
    const offers = spreadRows(groups.length, MOST_OFFERS).slice(0, Math.ceil(OFFERED_FITS / groups.length));
    const values = [middle, pooled, ...offers.map((at) => alone[at].point)];
    return values.map((start) => this.refitted(alone, start, effort)).sort((a, b) => a.loss - b.loss);
  }

  /** Selects a group, and holds its shared parameters at those in `values`. */
  private hold(at: number, values: ArrayLike<number>): void {
    const { lower, upper } = this.fitter.polisher.box;
    this.fitter.select(this.task.groups[at].group);
    for (const d of this.places.shared) {
      lower[d] = values[d];
      upper[d] = values[d];
    }
  }

  /** Every group fitted again with the shared parameters as in `values`, and with an effort also searched. */
  private refitted(from: readonly Candidate[], values: readonly number[], effort = 0): JointFit {
    const { polisher } = this.fitter;
    const { local, shared } = this.places;
    const withShared = (point: readonly number[]): number[] =>
      point.map((value, d) => (shared.includes(d) ? values[d] : value));
    const projects = effort > 0 || lossOf(polisher.problem.loss).isLeastSquares;
    const searches = effort > 0 && local.length > polisher.linear.length;
    const fits = from.map((start, at): Candidate => {
      this.hold(at, values);
      const point = Float64Array.from(withShared(start.point));
      if (projects) polisher.project(point);
      const loss = polisher.improve(point, 'full');
      const polished = { point: Array.from(point), loss };
      if (!searches || shouldStop(0)) return polished;
      const found = this.fitter.search(this.task.groups[at].group, effort, loss < Infinity ? polished : undefined);
      return { point: withShared(found.point), loss: found.loss };
    });
    return { fits, loss: fits.reduce((sum, { loss }) => sum + loss, 0) };
  }

  private descend(start: JointFit): JointFit {
    const { problem } = this.task.setup;
    const { shared } = this.places;
    let here = start;
    let tried = start;
    let steps = 0;
    const solver = gaussNewton(
      {
        box: { lower: shared.map((d) => problem.free[d].lower), upper: shared.map((d) => problem.free[d].upper) },
        loss: (values) => {
          const point = here.fits[0].point.map((value, d) => values[shared.indexOf(d)] ?? value);
          tried = this.refitted(here.fits, point);
          return tried.loss;
        },
        linearise: () => {
          this.fitter.polisher.surface.width =
            (here.loss / problem.rows) * CORNERS.firstWidth * CORNERS.narrowing ** steps;
          return this.reduction(here.fits, true, true).sharedProblem(this.isWhole);
        },
        mayEvaluate: () => !shouldStop(),
      },
      TRIALS_PER_STEP,
    );
    const values = Float64Array.from(shared, (d) => start.fits[0].point[d]);
    const leastSteps = lossOf(problem.loss).hasCorners ? CORNERS.steps : 0;
    // Each step has its own rounding of the corners, so the solver starts anew, and a failure may not be the end.
    for (let goesOn = true; (goesOn || steps < leastSteps) && steps < DESCENT.steps; steps++) {
      solver.start(values, values.length, here.loss);
      goesOn = solver.step(DESCENT);
      if (solver.loss < here.loss) here = tried;
    }
    return here;
  }

  /** A group's own parameter takes no part if it is a whole number or, where the step `heedsBounds`, lies on one. */
  private reduction(fits: readonly Candidate[], weighted: boolean, heedsBounds: boolean): Reduction {
    const { free } = this.task.setup.problem;
    const reduction = new Reduction(this.places);
    for (const [at, { point }] of fits.entries()) {
      this.hold(at, point);
      const columns = this.fitter.polisher.surface.triangular(point, weighted);
      for (const d of this.places.local) {
        const isOnBound = point[d] === free[d].lower || point[d] === free[d].upper;
        if (this.isWhole(d) || (heedsBounds && isOnBound)) columns[d].fill(0);
      }
      reduction.add(columns);
    }
    return reduction;
  }
}

function fitShared(task: SharedTask, interrupted: Interrupted): SharedOutcome {
  const { setup, groups } = task;
  const joint = new SharedFit(task);
  const { best, stopReason } = heeding(interrupted, () => joint.search());
  const isWhole = stopReason !== 'interrupted';
  const fits = isWhole ? joint.plainest(best) : best.fits;
  const errors = isWhole ? joint.errors(fits) : [];
  const records = new GroupRecords(setup.problem, setup.starts.length - 1);
  for (const [at, { point, loss }] of fits.entries())
    records.set(groups[at].group, loss, stopReason, point, errors[at]);
  return { numbers: records.numbers, evaluations: joint.fitter.polisher.evaluations };
}

export const SHARED_FIT: Aside<SharedTask, SharedOutcome> = { path: 'fit/groups/shared.js', perform: fitShared };
export const createHandler = serveAside(fitShared);
