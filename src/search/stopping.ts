// The reasons for which a search stops, and what each tells the user.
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
  infeasible:
    `no feasible point was found, and this one breaks the constraints least. Check that the ${option('subjectTo')} ` +
    `constraints can all hold within the ${option('parameters')} ranges`,
  'all-fixed': 'every parameter is fixed, so the formula was only scored',
};
