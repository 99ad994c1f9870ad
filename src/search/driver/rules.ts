// Why a search stops. A search reports its status after each step, and only these rules turn that into a reason.
import type { StopReason } from '../stopping.js';
import type { ExternalReason } from './clock.js';

/** What independent searches of one problem have shown. Nothing else can make a search `converged`. */
export interface Evidence {
  /** How many have ended. */
  readonly total: number;
  /** How many of them reached the best loss. */
  readonly agreed: number;
  /** How many must have ended before the present best is trusted. */
  readonly needed: number;
  /** Losses that differ by no more than this count as the same, where the searches can say. */
  readonly margin?: number;
}

/** Where a search stands after a step. */
export interface Status {
  readonly evaluations: number;
  /** The best so far. */
  readonly loss: number;
  readonly iterations?: number;
  /** How many iterations have passed without improvement. */
  readonly stalledFor?: number;
  readonly evidence?: Evidence;
}

/** The rules of one search. One that is missing or null never holds. */
export interface StoppingRules<Reported extends Status = Status, Reason extends string = never> {
  /** `target`: whether the loss is as low as was asked. */
  readonly reachesTarget?: (status: Reported) => boolean;
  /** `converged`: how many independent searches must agree, once as many have ended as the evidence needs. */
  readonly agreeing?: number | null;
  /** `evaluations`: as many as the user gave. */
  readonly evaluations?: number | null;
  /** `budget`: what a search that waits for agreement may spend before it gives up. */
  readonly budget?: { readonly evaluations?: number; readonly searches?: number } | null;
  readonly iterations?: number | null;
  /** `stall`: this many iterations without improvement. */
  readonly stall?: number | null;
  /** A rule that only one kind of search has. It is asked last. */
  readonly until?: (status: Reported) => StopReason | Reason | undefined;
}

const reaches = (count: number | undefined, limit: number | null | undefined): boolean =>
  (count ?? 0) >= (limit ?? Infinity);

function hasConverged(evidence: Evidence | undefined, agreeing: number | null | undefined): boolean {
  return evidence !== undefined && evidence.total >= evidence.needed && reaches(evidence.agreed, agreeing);
}

/** The reason for which a search has come to its end, whatever happens outside it. */
export function limitReached<Reported extends Status, Reason extends string = never>(
  status: Reported,
  rules: StoppingRules<Reported, Reason>,
): StopReason | Reason | undefined {
  if (hasConverged(status.evidence, rules.agreeing)) return 'converged';
  if (reaches(status.evaluations, rules.evaluations)) return 'evaluations';
  if (reaches(status.evaluations, rules.budget?.evaluations)) return 'budget';
  if (reaches(status.evidence?.total, rules.budget?.searches)) return 'budget';
  if (reaches(status.iterations, rules.iterations)) return 'iterations';
  if (reaches(status.stalledFor, rules.stall)) return 'stall';
  return rules.until?.(status);
}

/** A stop from outside comes before the search's limits, since it may have cut the last step short. */
export function reasonToStop<Reported extends Status, Reason extends string = never>(
  status: Reported,
  rules: StoppingRules<Reported, Reason>,
  external?: ExternalReason,
): StopReason | Reason | undefined {
  if (rules.reachesTarget?.(status)) return 'target';
  return external ?? blamingTheLoss(status, limitReached(status, rules));
}

/** A search that has run its course without one finite loss has a fault in its problem, which matters more than the limit. */
function blamingTheLoss<Reason extends string>(
  status: Status,
  reason: Reason | undefined,
): StopReason | Reason | undefined {
  return reason !== undefined && status.loss === Infinity ? 'no-finite-loss' : reason;
}
