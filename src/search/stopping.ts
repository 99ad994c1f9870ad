// The reasons for which a search stops, and what each tells the user.
import { listOf } from '../base/lists.js';
import { option } from '../base/mentions.js';

export type StopReason =
  | 'iterations'
  | 'target'
  | 'stall'
  | 'time-limit'
  | 'interrupted'
  | 'no-finite-loss'
  | 'converged'
  | 'plausible'
  | 'budget'
  | 'evaluations'
  | 'unbounded'
  | 'infeasible'
  | 'all-fixed';

export const STOP_EXPLANATIONS: Record<StopReason, string> = {
  iterations: 'ran all its iterations',
  target: 'reached the target loss',
  stall: 'no improvement for the length of the stall window',
  'time-limit': 'reached the time limit',
  interrupted: 'interrupted; this is the best so far',
  'no-finite-loss':
    'no point had a finite loss. Look for the log or root of a negative number, a division by zero or an overflow, ' +
    `and narrow the ${option('parameters')} ranges to where the formula is defined`,
  converged: 'independent searches agreed on the best loss',
  plausible: 'a local search ended at a fit that passed its checks, but no independent searches confirmed it',
  budget: `used its budget before independent searches agreed. A better optimum may exist: narrower ${option('parameters')} ranges or a higher ${option('effort')} may find it`,
  evaluations: 'used all the evaluations that it was given',
  unbounded: 'the function seems to fall without end near this point, so it has no lowest value',
  infeasible:
    `no feasible point was found, and this one breaks the constraints least. Check that the ${option('subjectTo')} ` +
    `constraints can all hold within the ${option('parameters')} ranges`,
  'all-fixed': 'every parameter is fixed, so the formula was only scored',
};

const STOP_WARNINGS: Partial<Record<StopReason, string>> = {
  budget: `The search ${STOP_EXPLANATIONS.budget}.`,
  'time-limit': `The search reached the time limit before it had finished, so a better optimum may exist. A longer ${option('timeLimit')} may find it.`,
  interrupted: 'The search was interrupted, so this is only the best so far.',
};

/** The doubt that a reason for stopping leaves, if any. */
export const stopWarnings = (reason: StopReason): string[] => listOf(STOP_WARNINGS[reason]);
