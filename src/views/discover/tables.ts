import type { Discovery } from '../../discover/discover.js';
import type { Formula } from '../../discover/front.js';
import type { DiscoveryStop } from '../../discover/search/search.js';
import { lossOf } from '../../model/losses.js';
import type { Grid } from '../kit/grid.js';
import { amount, counted, duration, significant } from '../kit/numbers.js';

export const STOPS: Record<DiscoveryStop, string> = {
  exact: 'a formula fits to the rounding of the data',
  noise: 'what the best formula leaves looks like noise',
  'time-limit': 'reached the time limit; a longer --time-limit may find more',
  evaluations: 'used all the evaluations that it was given',
  interrupted: 'interrupted; these are the formulas so far',
};

export const shownFormula = ({ formula, radiusFormula }: Formula): string =>
  radiusFormula === undefined ? formula : `a_eff = ${radiusFormula}`;

/** To four digits, which is enough to compare forms. */
export const briefFormula = (own: Formula): string =>
  shownFormula(own).replace(/(?<![\w`.])\d+\.\d{4,}(?:e[+-]?\d+)?/g, (digits) => significant(Number(digits), 4));

export function frontGrid({ front, best }: Pick<Discovery, 'front' | 'best'>): Grid {
  return {
    headers: ['', 'size', 'loss', 'held out', 'formula, with its numbers rounded'],
    rows: front.map((own) => [
      own === best ? '→' : '',
      String(own.size),
      significant(own.loss, 4),
      significant(own.heldOutLoss, 4),
      briefFormula(own),
    ]),
  };
}

export function discoveryFacts(result: Discovery): [string, string][] {
  const { heldOutRows, evaluations, seconds, threads, seed } = result;
  return [
    ['loss', lossOf(result.lossName).description],
    [
      'chosen',
      heldOutRows > 0
        ? `on ${counted(heldOutRows, 'row')} that the search did not see`
        : 'by description length, since the rows are few; "held out" refits only the numbers',
    ],
    ['stopped', STOPS[result.stopReason]],
    [
      'work',
      `${amount(evaluations)} forms fitted in ${duration(seconds)} on ${counted(threads, 'thread')}, seed ${seed}`,
    ],
  ];
}
