import type { GroupsResult } from '../../fit/groups/result.js';
import type { Problem } from '../../fit/problem.js';
import { lossPhrase, nestedPhrase, statisticFacts } from '../fit/tables.js';
import { formulaText, inferredPhrase, rowsPhrase, runFacts } from '../fit/text.js';
import { counted, significant } from '../kit/numbers.js';
import { blocks, facts, heading, table, wrap } from '../kit/text.js';
import { commonGrid, groupsGrid } from './tables.js';

const SHOWN_GROUPS = 30;

export function groupsText(problem: Problem, result: GroupsResult): string {
  const { groups, failedGroups } = result;
  return blocks(
    heading(`Fitted ${counted(groups.length - failedGroups, 'group')} in ${rowsPhrase(result, problem.source)}`),
    formulaText(problem, result.formula),
    commonGrid(result).rows.length > 0 && table(commonGrid(result)),
    table(groupsGrid(result, SHOWN_GROUPS)),
    groups.length > SHOWN_GROUPS && wrap(`These are the first ${SHOWN_GROUPS}. --out fits.csv writes them all.`, '  '),
    inferredPhrase(result.inferredParameters),
    facts([
      ['loss', `${significant(result.loss, 8)} in all (${lossPhrase(problem)})`],
      ...statisticFacts({ ...result, correlations: {}, errorMethod: '' }),
      ...(result.separateFits ? [['with none shared', nestedPhrase(result.separateFits)] as const] : []),
      ...runFacts(result, `--method ${result.settings.method} on each group`).filter(
        ([label]) => label !== 'stopped' || result.stopReason !== 'converged',
      ),
    ]),
  );
}
