import { listSome } from '../../base/wording.js';
import { type Problem, suitsPercent } from '../../fit/problem.js';
import type { FitResult } from '../../fit/result.js';
import { METHOD_DESCRIPTIONS } from '../../options/choices.js';
import type { ConstraintReport } from '../../search/constraints/constraints.js';
import { STOP_EXPLANATIONS } from '../../search/stopping.js';
import { amount, counted, duration, percent, significant } from '../kit/numbers.js';
import { backendPhrase } from '../kit/phrases.js';
import { blocks, bold, facts, heading, printable, table, wrap } from '../kit/text.js';
import { selectionGrid } from './models.js';
import {
  agreementPhrase,
  derivedGrid,
  formulaLines,
  lossPhrase,
  parameterGrid,
  statisticFacts,
  worstRowsGrid,
} from './tables.js';

export function runFacts(
  result: Pick<FitResult, 'settings' | 'seed' | 'stopReason' | 'evaluations' | 'seconds' | 'precision' | 'backend'>,
  how?: string,
): [string, string][] {
  const { settings, seed, stopReason, evaluations, seconds, precision, backend } = result;
  const plain =
    settings.method === 'pso'
      ? `one swarm of ${counted(settings.swarm, 'particle')}`
      : METHOD_DESCRIPTIONS[settings.method];
  return [
    ['search', `${how ?? plain}, seed ${seed}`],
    ['stopped', STOP_EXPLANATIONS[stopReason]],
    ['work', `${amount(evaluations)} points scored in ${duration(seconds)}, in ${precision}`],
    ['back end', backendPhrase(backend)],
  ];
}

export function rowsPhrase(
  { rows, skippedRows, leftOutRows }: Pick<FitResult, 'rows' | 'skippedRows' | 'leftOutRows'>,
  source: string,
): string {
  const notes = [
    skippedRows > 0 && `${counted(skippedRows, 'incomplete row')} skipped`,
    leftOutRows > 0 && `${counted(leftOutRows, 'other line')} left out`,
  ].filter(Boolean);
  return `${counted(rows, 'row')} of ${source}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}

export const inferredPhrase = (names: readonly string[]): string | false =>
  names.length > 0 && wrap(`Taken for parameters with no bounds, since they are no columns: ${listSome(names)}.`, '  ');

export const constraintFacts = (constraints: readonly ConstraintReport[] = []): [string, string][] =>
  constraints.map(({ constraint, violation, left, right, tolerance }) => {
    const sides = `the sides are ${significant(left, 10)} and ${significant(right, 10)}`;
    const verdict = violation === 0 ? 'holds' : `broken by ${significant(violation, 4)}`;
    return ['subject to', `${constraint}: ${verdict}; ${sides}, with a tolerance of ${significant(tolerance, 2)}`];
  });

export const formulaText = (problem: Problem, formula: string): string =>
  `  ${bold(formulaLines(problem, formula).map(printable).join('\n  '))}`;

export function fitText(problem: Problem, result: FitResult): string {
  const { stopReason, onBounds, searches } = result;
  const rows = rowsPhrase(result, problem.source);
  const run = runFacts(
    result,
    result.settings.method === 'auto' && searches.total > 1 ? agreementPhrase(searches) : undefined,
  );
  if (result.loss === Infinity) return blocks(heading(`No fit to ${rows}`), facts(run));
  const error = (inPercent: number, absolute: number): string => {
    if (problem.radiusFormula !== null) return percent(inPercent);
    return significant(absolute, 4) + (suitsPercent(problem) ? ` (${percent(inPercent)})` : '');
  };
  return blocks(
    heading(`${stopReason === 'all-fixed' ? 'Scored on' : 'Fitted to'} ${rows}`),
    result.modelSelection && table(selectionGrid(result.modelSelection)),
    formulaText(problem, result.fittedFormula),
    problem.parameters.length > 0 && table(parameterGrid(problem, result, result)),
    problem.derived.length > 0 && table(derivedGrid(result)),
    inferredPhrase(result.inferredParameters),
    onBounds.length > 0 && wrap('A parameter on a bound may do better beyond it. Widen its --param range.', '  '),
    facts([
      ['loss', `${significant(result.loss, 8)} (${lossPhrase(problem)})`],
      ['mean error', error(result.meanErrorPercent, result.meanAbsoluteError)],
      ['worst error', error(result.worstErrorPercent, result.worstAbsoluteError)],
      ...statisticFacts(result),
      ...constraintFacts(result.constraints),
      ...(stopReason === 'all-fixed' ? [] : run),
    ]),
    `${heading('Worst rows')}\n${table(worstRowsGrid(problem, result))}`,
    result.exported !== undefined && `${heading('The formula')}\n${printable(result.exported)}`,
  );
}
