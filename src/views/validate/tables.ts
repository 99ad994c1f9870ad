import type { Bootstrap } from '../../analysis/validate/bootstrap.js';
import type { RowResult } from '../../analysis/validate/held-out.js';
import type { Validation } from '../../analysis/validate/validate.js';
import type { Errors } from '../../fit/errors.js';
import { lineLabel } from '../../fit/problem.js';
import { largestRows } from '../../numerics/statistics.js';
import { nestedPhrase } from '../fit/tables.js';
import type { Grid } from '../kit/grid.js';
import { counted, percent, significant, spanText, whole } from '../kit/numbers.js';
import { PARTIAL } from '../kit/phrases.js';

export const inPercent = ({ rankedBy }: Validation): boolean => rankedBy === 'meanErrorPercent';

const shown = (result: Validation, percentage: number, absolute: number): string =>
  inPercent(result) ? percent(percentage) : significant(absolute, 4);
const meanOf = (result: Validation, errors: Errors): string =>
  shown(result, errors.meanErrorPercent, errors.meanAbsoluteError);
const worstOf = (result: Validation, errors: Errors): string =>
  shown(result, errors.worstErrorPercent, errors.worstAbsoluteError);

export const rowError = (result: Validation, row: RowResult, which: 'heldOut' | 'inSample'): number =>
  inPercent(result) ? row[`${which}ErrorPercent`] : row[which] - row.measured;

function schemePhrase({ scheme, by, folds, plannedFolds }: Validation): string {
  if (folds.length < plannedFolds) return `${folds.length} of ${counted(plannedFolds, 'fold')} finished`;
  if (scheme === 'leave-one-out') return `each of ${counted(folds.length, 'row')} left out in turn`;
  return scheme === 'k-fold'
    ? `each of ${folds.length} random folds left out in turn`
    : `each of the ${folds.length} values of ${by} left out in turn`;
}

export function validationFinding(result: Validation): string {
  const { models, model, inSample } = result;
  if (result.folds.length === 0) return `${PARTIAL} None of its ${counted(result.plannedFolds, 'fold')} was finished.`;
  const winner = models.length > 1 ? `Of ${models.length} models, ${model} predicts best. ` : '';
  return (
    `${result.partial ? `${PARTIAL} ` : ''}${winner}On rows that the fit did not see, the mean error is ${meanOf(result, result)} and the worst ${worstOf(result, result)}, ` +
    `with ${schemePhrase(result)}. On the rows that it was fitted to, the mean is ${meanOf(result, inSample)}.`
  );
}

export function modelGrid(result: Validation): Grid {
  return {
    headers: ['rank', 'model', 'free parameters', 'held-out mean', 'held-out worst', 'in-sample mean'],
    rows: result.models.map((own, at) => [
      String(at + 1),
      own.model,
      String(own.freeParameters),
      meanOf(result, own),
      worstOf(result, own),
      meanOf(result, own.inSample),
    ]),
  };
}

export const comparisonGrid = ({ comparisons }: Validation): Grid => ({
  headers: ['from', 'to', 'on all rows'],
  rows: comparisons.map((own) => [own.simpler, own.fuller, nestedPhrase(own) + (own.isNested ? '' : '; not nested')]),
});

/** The hardest folds first. */
export function foldGrid(result: Validation, count: number): Grid {
  const { folds, rankedBy } = result;
  return {
    headers: ['left out', 'rows', 'held-out mean', 'held-out worst', 'in-sample mean'],
    rows: largestRows(folds.length, count, (at) => folds[at][rankedBy])
      .map((at) => folds[at])
      .map((fold) => [
        fold.name,
        whole(fold.rows),
        meanOf(result, fold),
        worstOf(result, fold),
        meanOf(result, fold.inSample),
      ]),
  };
}

/** The worst rows first. */
export function rowGrid(result: Validation, count: number): Grid {
  const { predictions, bootstrap } = result;
  const cells = (at: number): string[] => {
    const row = predictions[at];
    const errors = (['heldOut', 'inSample'] as const).map((which) => rowError(result, row, which));
    const interval = bootstrap ? [spanText(bootstrap.predictions[at].interval)] : [];
    return [
      lineLabel(row),
      significant(row.measured),
      significant(row.heldOut),
      ...errors.map((error) => shown(result, error, error)),
      ...interval,
    ];
  };
  return {
    headers: [
      'line',
      'measured',
      'held-out',
      'held-out error',
      'in-sample error',
      ...(bootstrap ? ['95 % of resampled fits'] : []),
    ],
    rows: largestRows(predictions.length, count, (at) => Math.abs(rowError(result, predictions[at], 'heldOut'))).map(
      cells,
    ),
  };
}

export function influenceGrid(result: Validation, count: number): Grid {
  return {
    headers: ['line', 'without it, computed values move by'],
    rows: result.influentialRows
      .slice(0, count)
      .map(({ line, shift, shiftPercent }) => [String(line), shown(result, shiftPercent, shift)]),
  };
}

export function bootstrapGrid({ parameters, derived }: Validation, bootstrap: Bootstrap): Grid {
  return {
    headers: ['parameter', 'value', '95 % interval'],
    rows: Object.entries({ ...bootstrap.parameters, ...bootstrap.derived }).map(([name, interval]) => [
      name,
      significant({ ...parameters, ...derived }[name], 8),
      spanText(interval),
    ]),
  };
}
