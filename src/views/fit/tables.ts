import { listSome } from '../../base/wording.js';
import type { Problem, ProblemSpec } from '../../fit/problem.js';
import { lineLabel, pointOf, suitsPercent } from '../../fit/problem.js';
import type { FitResult, Score } from '../../fit/result.js';
import { writtenValues } from '../../fit/result.js';
import type { Confidence, Interval } from '../../fit/uncertainty/confidence.js';
import type { Inference } from '../../fit/uncertainty/inference.js';
import { DEFAULT_LEVEL } from '../../fit/uncertainty/intervals.js';
import type { NestedTest } from '../../fit/uncertainty/nested.js';
import { statementTexts } from '../../model/formula/statements.js';
import { tokenize } from '../../model/formula/tokens.js';
import { lossOf } from '../../model/losses.js';
import type { Parameter } from '../../model/parameters.js';
import { isFree } from '../../model/parameters.js';
import { unitInHeader } from '../../read/table/header.js';
import type { Grid } from '../kit/grid.js';
import { counted, percent, significant, spanText, withError } from '../kit/numbers.js';
export const measuredName = ({ parts, units }: Pick<Problem, 'parts' | 'units'>): string =>
  parts.map(({ label }) => withUnit(label, units)).join(', ');

export const withUnit = (name: string, units: Problem['units']): string =>
  Object.hasOwn(units, name) && !unitInHeader(name) ? `${name} [${units[name]}]` : name;

export function lossPhrase({
  loss,
  radiusFormula,
  sigma,
  sigmaX,
  lossScale,
}: Pick<ProblemSpec, 'loss' | 'sigmaX' | 'radiusFormula' | 'sigma' | 'lossScale'>): string {
  const { description, degree, errors, robust } = lossOf(loss);
  const hasUnit = radiusFormula !== null && !errors.isRelative && !sigma;
  const unit = degree === 2 ? ', MHz²' : ', MHz';
  const scale = robust && lossScale ? ` with a scale of ${significant(lossScale)}` : '';
  return (
    description +
    scale +
    (sigma && !errors.fitsSigma
      ? `, ${sigmaX === undefined ? '' : 'at right angles to the curve, '}in units of sigma`
      : '') +
    (hasUnit ? unit : '')
  );
}

export function rangePhrase(parameter: Parameter): string {
  if (!isFree(parameter)) return 'fixed';
  const ends = [parameter.lower, parameter.upper].map((end) => (Number.isFinite(end) ? significant(end, 12) : ''));
  const scale = parameter.scale === 'linear' ? '' : `:${parameter.scale}`;
  return ends.some(Boolean) || scale ? ends.join('..') + scale : 'no bounds';
}

const SINC_REMARK = "# sinc(x) is sin(x)/x. NumPy's, with π, is np.sinc(x).";

/** A statement a line. Derived quantities that nothing else uses are left to their table. */
export function formulaLines({ derived }: Problem, formula: string): string[] {
  const statements = statementTexts(formula);
  const isUsed = (name: string, statement: string): boolean =>
    statements.some((other) => other !== statement && tokenize(other).some(({ text }) => text === name));
  const isOnlyReported = (statement: string): boolean =>
    derived.some(({ name }) => statement.startsWith(`${name} :=`) && !isUsed(name, statement));
  return [
    ...statements.filter((own) => !isOnlyReported(own)),
    ...(/(?<![.\w])sinc\(/i.test(formula) ? [SINC_REMARK] : []),
  ];
}

/** Intervals have a column where they were asked for: by profile, or at another level. */
function intervalColumn({ intervalMethod, level = DEFAULT_LEVEL, confidenceIntervals }: Partial<Confidence> = {}): {
  header: string[];
  cell(name: string): string[];
} {
  if (!confidenceIntervals || (intervalMethod !== 'profile' && level === DEFAULT_LEVEL))
    return { header: [], cell: () => [] };
  const text = ([low, high]: Interval = [null, null]): string => {
    if (low !== null && high !== null) return spanText([low, high]);
    if (low !== null) return `above ${significant(low, 4)}`;
    return high === null ? '–' : `below ${significant(high, 4)}`;
  };
  const header = `${significant(100 * level)} % ${intervalMethod === 'profile' ? 'by profile' : 'interval'}`;
  return { header: [header], cell: (name) => [text(confidenceIntervals[name])] };
}

export function derivedGrid(result: Pick<Inference, 'derived' | 'standardErrors'> & Partial<Confidence>): Grid {
  const intervals = intervalColumn(result);
  const rows = Object.entries(result.derived).map(([name, value]) => {
    const error = result.standardErrors[name];
    return [name, error ? withError(value, error) : '', significant(value, 8), ...intervals.cell(name)];
  });
  return { headers: ['derived', '± error', 'value', ...intervals.header], rows };
}

export function nestedPhrase({ test, statistic, degreesOfFreedom, pValue, deltaAic }: NestedTest): string {
  const aic = `AIC ${deltaAic < 0 ? 'falls' : 'rises'} by ${significant(Math.abs(deltaAic), 4)}`;
  if (statistic === null || pValue === null) return aic;
  const name = test === 'F' ? `F(${degreesOfFreedom.join(', ')})` : `χ²(${degreesOfFreedom[0]})`;
  return `${name} = ${significant(statistic, 4)}, p = ${significant(pValue, 2)}; ${aic}`;
}

export function parameterGrid(
  problem: Problem,
  score: Pick<Score, 'parameters' | 'onBounds'>,
  inference?: Pick<Inference, 'standardErrors' | 'undetermined'> & Partial<Confidence>,
): Grid {
  const values = writtenValues(problem, pointOf(problem, score.parameters));
  const intervals = intervalColumn(inference);
  const rows = problem.parameters.map((parameter) => {
    const { name } = parameter;
    const reached = score.onBounds.find((entry) => entry.name === name);
    const error = inference?.standardErrors[name];
    const loose = inference?.undetermined.find((own) => own.name === name);
    const tie = loose?.tiedTo.length ? `tied to ${listSome(loose.tiedTo, 5)}` : 'not fixed by the data';
    const estimate = loose ? tie : typeof error === 'number' ? withError(score.parameters[name], error) : '';
    return [
      name,
      estimate,
      values[name],
      ...intervals.cell(name),
      rangePhrase(parameter) + (reached ? `  on its ${reached.bound} bound` : ''),
    ];
  });
  return { headers: ['parameter', '± error', 'value', ...intervals.header, 'range'], rows };
}

const STRONG_CORRELATION = 0.5;

export function statisticFacts({
  statistics,
  correlations,
  errorMethod,
  standardErrors,
}: Pick<Inference, 'statistics' | 'correlations' | 'errorMethod' | 'standardErrors'>): [string, string][] {
  const { rSquared, reducedChiSquare, degreesOfFreedom, rmsError, aic, bic } = statistics;
  const names = Object.keys(correlations);
  const pairs = names
    .flatMap((a, j) => names.slice(j + 1).map((b) => ({ a, b, value: correlations[a][b] })))
    .filter(({ value }) => Math.abs(value) >= STRONG_CORRELATION)
    .sort((one, other) => Math.abs(other.value) - Math.abs(one.value))
    .map(({ a, b, value }) => `${a} and ${b} ${value.toFixed(3)}`);
  const all: [string, string][] = [
    ['R²', significant(rSquared)],
    ['RMS error', significant(rmsError, 4)],
    ['reduced χ²', `${significant(reducedChiSquare)}, with ${counted(degreesOfFreedom, 'degree')} of freedom`],
    ['AIC, BIC', `${significant(aic)}, ${significant(bic)}`],
    ['correlations', listSome(pairs, 6)],
    ['errors by', Object.keys(standardErrors).length > 0 ? errorMethod : ''],
  ];
  return all.filter(([, value]) => value !== '');
}

export function agreementPhrase({ total, agreed, sameLoss = agreed }: FitResult['searches']): string {
  if (total === 0) return 'no independent search had ended';
  const searches = counted(total, 'independent search', 'independent searches');
  return sameLoss === agreed
    ? `${agreed} of ${searches} agreed`
    : `${sameLoss} of ${searches} reached this loss, ${agreed} of them at these values`;
}

export function worstRowsGrid(problem: Problem, { worstRows }: Pick<Score, 'worstRows'>): Grid {
  return {
    headers: ['line', `measured ${measuredName(problem)}`, 'computed', 'error'],
    rows: worstRows.map((row) => [
      lineLabel(row),
      significant(row.measured, 7),
      significant(row.computed, 7),
      suitsPercent(problem) ? percent(row.errorPercent) : significant(row.computed - row.measured, 4),
    ]),
  };
}
