// What a search method is: it starts a run, and the run steps. The driver decides when it has stepped enough.
// Each method has a folder in methods/, and a line in methods/index.ts.
import type { Precision } from '../../kernels/graph/arrays.js';
import type { MachineOptions } from '../options/table/search.js';
import type { Axis } from './axes.js';
import type { ExternalStop } from './driver/clock.js';
import type { Status, StoppingRules } from './driver/rules.js';
import type { BackendReport } from './machine.js';
import type { SwarmSettings } from './methods/swarm/settings.js';
import type { StopReason } from './stopping.js';

/** What the driver gives a method. */
export interface Search {
  readonly seed: number;
  readonly settings: SwarmSettings & {
    readonly effort: number;
    readonly stall: number | null;
    readonly timeLimit: number | null;
    /** No method scores more points than this, its polish included. */
    readonly evaluations: number | null;
  };
  readonly machine: MachineOptions;
  /** The clock's word on signals and the time limit, for work that is too long to wait for its end. */
  readonly externalStop: ExternalStop;
  /** The same without the reason, for `Backend.score` and `heeding`. */
  readonly interrupted: () => boolean;
  /** Adds to the progress and the history in the middle of a long step. */
  readonly show: (step: Step) => Promise<void>;
  readonly warn: (text: string) => void;
  /** What a step's `state` gave in an earlier run of this same search. The method goes on with the step after it. */
  readonly resumed?: unknown;
  /** Whether the driver will read `members` on the step with this number, counted from 1. */
  readonly readsAfter: (iterations: number) => boolean;
  /** Whether the outcome should have its `members`. */
  readonly keepsMembers: boolean;
}

/** A population, or the first of its members. */
export interface Members {
  readonly size: number;
  readonly axes: readonly Axis[];
  coordinate(member: number, dimension: number): number;
  /** As the back end gave it. */
  loss(member: number): number;
}

/** Where a method stands after one step. Its loss is in the user's units. */
export interface Step extends Status {
  /** From 0 to 1. For a search that ends when it is sure, an estimate. */
  readonly fraction: number;
  /** The point with that loss. Without one, the step cannot count as reaching a target. */
  readonly point?: () => readonly number[];
  /** Set where the loss is of a sample of the rows, and so says nothing about a target. */
  readonly isSample?: boolean;
  /** Where at least the first `count` members are now. It is read before the next step. */
  readonly members?: (count: number) => Omit<Members, 'loss'> | Promise<Omit<Members, 'loss'>>;
  /**
   * All that the method needs to go on from here to the same bits, as JSON values, ±∞ and typed arrays. It is stored
   * before the next step, and so is part of the checkpoint's format. A method that never gives one starts again.
   */
  readonly state?: () => unknown;
}

export interface Outcome {
  /** The values of the free parameters. */
  readonly point: readonly number[];
  readonly evaluations: number;
  readonly precision: Precision;
  readonly backend: BackendReport;
  /** Of the independent searches, `sameLoss` reached the best loss, and `agreed` did so at the same parameters. */
  readonly searches: { readonly total: number; readonly agreed: number; readonly sameLoss?: number };
  /** Other optima that the rows cannot tell from this one. */
  readonly rivals?: readonly (readonly number[])[];
  /** The last population. It must stay readable after the back end has closed. */
  readonly members?: Members;
  /** Whether the loss was the same wherever it was finite. */
  readonly wasFlat?: boolean;
  /** Whether a stop from outside came while the run was being finished, and left some of that undone. */
  readonly wasCutShort?: boolean;
}

/** One search by one method. */
export interface Run {
  /** The limits that follow from the method's settings. The driver adds the user's target and stall window. */
  readonly rules: StoppingRules<Step>;
  step(): Promise<Step>;
  /** The best so far, once the driver has stopped the run. */
  finish(reason: StopReason): Promise<Outcome>;
  /** Frees its back ends. It is called however the run ends. */
  close(): Promise<void>;
}
