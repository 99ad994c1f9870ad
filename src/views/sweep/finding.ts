// What a sweep shows about one problem, in words. It names a best only where the seeds bear that out.
import type { ProblemResult } from '../../sweep/result.js';
import type { Results, Standing } from '../../sweep/summary.js';
import { amount, counted, percent, significant, whole } from '../kit/numbers.js';
import { ownSettingsPhrase, settingsPhrase } from './tables.js';

/** Budgets within this factor count as equal. */
const EQUAL_BUDGETS = 1.1;

const areUnequal = ([fewest, most]: ProblemResult['evaluationsRange']): boolean => most > EQUAL_BUDGETS * fewest;

function leadPhrase(results: Results, first: Standing, { tiedWithFirst, evaluationsRange }: ProblemResult): string {
  const count = results.combinations.perProblem;
  const all = counted(count, 'combination');
  const own = ownSettingsPhrase(results, first.combination);
  if (count === 1) return 'The median loss';
  if (tiedWithFirst === count - 1)
    return `These seeds cannot tell the ${all} apart. The lowest median loss, of ${own},`;
  if (tiedWithFirst > 0) {
    return `Of ${all}, these seeds cannot tell ${whole(tiedWithFirst + 1)} apart at the top. The lowest median loss, of ${own},`;
  }
  const lead = areUnequal(evaluationsRange) ? `Of ${all}, the one that ends lowest` : `The best of ${all}`;
  return `${lead} is ${own}, beyond chance. Its median loss`;
}

export function findingOf(results: Results, problem: ProblemResult): string {
  const { ranking, settings, evaluationsRange } = problem;
  const [first] = ranking;
  if (!(first?.best < Infinity)) return 'No run has a finite loss yet.';
  const { seeds, target } = results.manifest;
  const chosen = settingsPhrase(settings);
  const reach =
    first.targetShare === null
      ? ''
      : `, and ${percent(100 * first.targetShare, 1)} of them reach ${significant(target ?? NaN)}`;
  const budgets = areUnequal(evaluationsRange)
    ? ` The budgets are unequal, from ${evaluationsRange.map(amount).join(' to ')} evaluations a run, and the first in rank took ${amount(first.evaluations)}. For a fair comparison, add --evaluations.`
    : '';
  return `${leadPhrase(results, first, problem)}${chosen && ` for ${chosen}`} is ${significant(first.median)} over ${counted(seeds, 'seed')}${reach}.${budgets}`;
}
