// What a search method is. Each has a folder here, and a line in methods.ts.
import type { Precision } from '../../kernels/graph/arrays.js';
import type { Axis } from './axes.js';
import type { BackendReport, MachineOptions } from './machine.js';
import type { SwarmSettings } from './methods/swarm/settings.js';
import type { Objective } from './objective.js';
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
  /** The driver's word on signals and the time limit, for work that is too long to wait for its end. */
  readonly externalStop: () => StopReason | undefined;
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

/** Where a method stands after one step. */
export interface Step {
  readonly evaluations: number;
  /** The best so far, in the user's units. */
  readonly loss: number;
  /** From 0 to 1. For a search that ends when it is sure, an estimate. */
  readonly fraction: number;
  /** The point with that loss. Without one, the step cannot count as reaching a target. */
  readonly point?: () => readonly number[];
  /** Set where the loss is of a sample of the rows, and so says nothing about a target. */
  readonly isSample?: boolean;
  /** How many iterations have passed without improvement, where the search has a single run of them. */
  readonly stalledFor?: number;
  /** The method's own reason to end with this step. */
  readonly ends?: StopReason;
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
  readonly stopReason: StopReason;
  readonly precision: Precision;
  readonly backend: BackendReport;
  /** Of the independent searches, `sameLoss` reached the best loss, and `agreed` did so at the same parameters. */
  readonly searches: { readonly total: number; readonly agreed: number; readonly sameLoss?: number };
  /** Other values with the same loss. */
  readonly rival?: readonly number[];
  /** The last population. It must stay readable after the back end has closed. */
  readonly members?: Members;
}

/** Yields after each step, and gets back the driver's reason to stop, if there is one. It then returns its best. */
export type Steps<Result = Outcome> = AsyncGenerator<Step, Result, StopReason | undefined>;

export interface Method {
  /** A few words for `--help`. */
  readonly description: string;
  readonly defaults: SwarmSettings;
  readonly smallestSwarm?: number;
  /** Where the defaults depend on the number of free parameters. */
  sized?(dimensions: number): { readonly swarm: number; readonly evaluations: number };
  /** Methods are loaded only when they run, which keeps start-up short. */
  load(): Promise<{ steps(objective: Objective, search: Search): Steps }>;
}
