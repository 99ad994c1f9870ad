// A search says how far to go: it chooses the damping of each trial from the fate of the trials before it.

export interface Search {
  /** The damping of the first trial. */
  readonly first: number;
  /** The damping after so many failures in a row, or +∞ to give up. */
  afterFailure(damping: number, failures: number): number;
  /** The damping of the next step's first trial. */
  afterSuccess(damping: number, isSmallGain: boolean): number;
}

export interface DampingSchedule {
  /** More is safer far from an optimum, and costs steps near one. */
  readonly first: number;
  /** The factor for a step's first failure. More finds a safe step sooner, and makes it needlessly short. */
  readonly growth: number;
  /** Each further failure multiplies that factor by this, so that a hopeless point is given up in few trials. */
  readonly escalation: number;
  /** The divisor for a success. More reaches Gauss–Newton's pace sooner, and fails more often in a curved valley. */
  readonly decay: number;
  /** The divisor for a small gain, which may be the fault of the damping and no sign of an optimum. */
  readonly decayAfterSmallGain: number;
  /** Less than this is lost in rounding, and would only take longer to grow back. */
  readonly least: number;
  /** With more than this, a step is too short to be worth a trial. */
  readonly most: number;
  /** A step is given up after so many failures. */
  readonly mostFailures: number;
}

/** It follows a long valley to its end, and gives up only when no step is left. */
export const PATIENT_DAMPING: DampingSchedule = {
  first: 1e-3,
  growth: 4,
  escalation: 2,
  decay: 5,
  decayAfterSmallGain: 1000,
  least: 1e-16,
  most: 1e12,
  mostFailures: Infinity,
};

/** Marquardt's rule, an implicit trust region: a failure raises the damping, and a success lowers it. */
export class AdaptiveDamping implements Search {
  readonly first: number;

  constructor(private readonly schedule: DampingSchedule) {
    this.first = schedule.first;
  }

  afterFailure(damping: number, failures: number): number {
    const { growth, escalation, most, mostFailures } = this.schedule;
    const raised = damping * growth * escalation ** (failures - 1);
    return raised > most || failures >= mostFailures ? Infinity : raised;
  }

  afterSuccess(damping: number, isSmallGain: boolean): number {
    const { least, decay, decayAfterSmallGain } = this.schedule;
    return Math.max(least, damping / (isSmallGain ? decayAfterSmallGain : decay));
  }
}

/** A failure divides the step by this. More finds a short step in fewer trials, and may pass over a better one. */
const BACKTRACKING_FACTOR = 3;

/** Tries each step whole, and then ever shorter, for a descent that divides its step by 1 + damping. */
export class Backtracking implements Search {
  readonly first = 0;

  constructor(private readonly mostTrials: number) {}

  afterFailure(_damping: number, failures: number): number {
    return failures < this.mostTrials ? BACKTRACKING_FACTOR ** failures - 1 : Infinity;
  }

  afterSuccess(): number {
    return this.first;
  }
}
