import type { Minimized, MinimizeResult } from '../../minimize/minimize.js';
import { isFree } from '../../model/parameters.js';
import { agreementPhrase, rangePhrase } from '../fit/tables.js';
import { constraintFacts, runFacts } from '../fit/text.js';
import type { Grid } from '../kit/grid.js';
import { counted, significant } from '../kit/numbers.js';
import { blocks, facts, heading, table, wrap } from '../kit/text.js';

const SHOWN_PARAMETERS = 40;

export function valuesGrid({ result, parameters }: Minimized, most = Infinity): Grid {
  const rows = parameters.slice(0, most).map((own) => {
    const value = result.parameters[own.name];
    const bound = !isFree(own)
      ? ''
      : value === own.lower
        ? '  on its lower bound'
        : value === own.upper
          ? '  on its upper bound'
          : '';
    return [own.name, significant(value, 10), rangePhrase(own) + bound];
  });
  return { headers: ['parameter', 'value', 'range'], rows };
}

export function minimumPhrase({ feasible, loss, maximize, source }: MinimizeResult): string {
  if (!feasible) return `No feasible point was found for ${source}`;
  return Number.isFinite(loss)
    ? `The ${maximize ? 'highest' : 'lowest'} value found of ${source} is ${significant(loss, 10)}`
    : `No point gave ${source} a finite value`;
}

export function minimizeFacts(result: MinimizeResult): [string, string][] {
  const { settings, searches, commandRuns, failures } = result;
  const runs: [string, string][] =
    commandRuns === undefined
      ? []
      : [['command', `${counted(commandRuns, 'run')} now, and ${counted(failures ?? 0, 'failure')}`]];
  return [
    ...constraintFacts(result.constraints),
    ...runFacts(result, settings.method === 'auto' ? agreementPhrase(searches) : undefined),
    ...runs,
  ];
}

export function minimizeText(minimized: Minimized): string {
  const { result, parameters } = minimized;
  return blocks(
    heading(minimumPhrase(result)),
    table(valuesGrid(minimized, SHOWN_PARAMETERS)),
    parameters.length > SHOWN_PARAMETERS &&
      wrap(`These are the first ${SHOWN_PARAMETERS} of ${parameters.length}. --json gives them all.`, '  '),
    facts(minimizeFacts(result)),
  );
}
