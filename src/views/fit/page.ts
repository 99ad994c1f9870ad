import * as Plot from '@observablehq/plot';
import { mapValues } from '../../base/records.js';
import { errorPercent } from '../../fit/errors.js';
import { curveValues, inputsOf, lineOf, type Problem, suitsPercent } from '../../fit/problem.js';
import { type Score, scorePoint } from '../../fit/result.js';
import { inferenceOf, restoreProblem, type SavedFit } from '../../fit/saved/document.js';
import { lossOf } from '../../model/losses.js';
import { scaledLoss } from '../../model/regression.js';
import { axisFor, chart, GREY } from '../kit/chart.js';
import { amount, counted, duration, listed, percent, significant } from '../kit/numbers.js';
import type { Chart, Page } from '../kit/page.js';
import { backendPhrase } from '../kit/phrases.js';
import { convergenceChart, historyCharts } from '../kit/search-charts.js';
import { agreementChart, curveCharts, dotStyle } from './curves.js';
import { selectionGrid } from './models.js';
import {
  agreementPhrase,
  derivedGrid,
  formulaLines,
  lossPhrase,
  measuredName,
  parameterGrid,
  statisticFacts,
  withUnit,
  worstRowsGrid,
} from './tables.js';

const MAX_INPUT_CHARTS = 8;

interface Input {
  readonly name: string;
  readonly label: string;
  readonly values: number[];
}

function chartedInputs(problem: Problem): Input[] {
  if (problem.radiusFormula !== null) {
    const { a, h, eps } = problem.data;
    return [
      { name: 'a', label: 'radius a [mm]', values: Array.from(a, (metres) => 1000 * metres) },
      { name: 'h', label: 'height h [mm]', values: Array.from(h, (metres) => 1000 * metres) },
      { name: 'eps', label: 'relative permittivity eps', values: Array.from(eps) },
      { name: 'h/a', label: 'thickness h/a', values: Array.from(h, (metres, row) => metres / a[row]) },
    ];
  }
  const names = Object.keys(problem.data);
  return inputsOf(problem, names).map((name) => ({
    name,
    label: withUnit(name, problem.units),
    values: Array.from(problem.columns[names.indexOf(name)]),
  }));
}

function rowCharts(problem: Problem, computed: number[]): { overall: Chart[]; byInput: Chart[] } {
  const measured = Array.from(problem.measuredValues);
  const quantity = measuredName(problem);
  const inPercent = problem.radiusFormula !== null || lossOf(problem.loss).errors.isRelative;
  const errors = measured.map((value, row) => (inPercent ? errorPercent(value, computed[row]) : computed[row] - value));
  const errorAxis = axisFor(
    inPercent ? 'computed − measured [%]' : `computed − measured ${quantity}`,
    [0, ...errors],
    false,
  );
  const dots = (x: number[], y: number[]): Plot.Markish => Plot.dot(x, { x, y, ...dotStyle(x.length) });
  const errorChart = (name: string, title: string, x: number[], axis: Plot.ScaleOptions): Chart =>
    chart({
      name,
      title,
      plot: { x: axis, y: errorAxis, height: 260, marks: [Plot.ruleY([0], { stroke: GREY }), dots(x, errors)] },
    });

  const lines = measured.map((_, row) => lineOf(problem, row));
  const inputs = chartedInputs(problem).slice(0, MAX_INPUT_CHARTS);
  const overall = [
    agreementChart(problem, computed),
    errorChart('row-errors', 'The error of each row', lines, axisFor('line in the table', lines, false)),
  ];
  const byInput = inputs.map(({ name, label, values }) =>
    errorChart(`errors-${name}`, `Error against ${name}`, values, axisFor(label, values)),
  );
  return { overall, byInput };
}

function findingOf(saved: SavedFit, problem: Problem, score: Score): string {
  const { meanErrorPercent: mean, worstErrorPercent: worst, searches, settings } = saved;
  const quality =
    mean === null || worst === null || !suitsPercent(problem)
      ? `a mean error of ${problem.lines.length < saved.data.rows ? 'about ' : ''}${significant(score.meanAbsoluteError, 3)} in ${measuredName(problem)}, and ${significant(score.worstAbsoluteError, 3)} on the worst row`
      : `a mean error of ${percent(mean)}, and ${percent(worst, 2)} on the worst row`;
  const agreement =
    settings.method === 'auto'
      ? ` ${agreementPhrase(searches)}.`
      : ' It comes from one plain search, so a better fit may exist.';
  const onBounds = score.onBounds.map(({ name }) => name);
  const bounds = onBounds.length > 0 ? ` On a bound: ${listed(onBounds)}.` : '';
  return `The formula fits ${counted(saved.data.rows, 'row')} with ${quality}.${searches.total > 0 ? agreement : ''}${bounds}`;
}

export function fitPage(saved: SavedFit): Page {
  const { problem, point } = restoreProblem(saved);
  const score = scorePoint(problem, point);
  const { overall, byInput } = rowCharts(problem, Array.from(curveValues(problem, point)));
  const inference = inferenceOf(saved, problem, point);
  const excluded = saved.data.excluded && mapValues(saved.data.excluded, (values) => Float64Array.from(values));
  const derived =
    inference && problem.derived.length > 0
      ? [{ title: 'Derived quantities', grid: derivedGrid({ ...saved, ...inference }) }]
      : [];
  const sampled = problem.lines.length < saved.data.rows;
  return {
    title: `Fit to ${saved.data.source}`,
    finding: findingOf(saved, problem, score),
    warnings: saved.warnings,
    sections: [
      {
        title: 'The formula',
        formula: formulaLines(problem, score.fittedFormula).join('\n'),
        grid: parameterGrid(problem, score, inference && { ...saved, ...inference }),
      },
      ...derived,
      ...(saved.modelSelection
        ? [{ title: 'The choice of the model', grid: selectionGrid(saved.modelSelection) }]
        : []),
      {
        title: 'How well it fits',
        text: sampled
          ? `The charts show ${problem.lines.length} of the rows: an even sample, and the worst.`
          : undefined,
        charts: [...curveCharts(problem, point, inference?.spread ?? null, '', undefined, excluded), ...overall],
        grid: inference && { headers: ['', ''], rows: statisticFacts(inference) },
      },
      { title: 'Worst rows', grid: worstRowsGrid(problem, score) },
      {
        title: 'Errors against each input',
        text: 'A trend here is something that the formula misses.',
        charts: byInput,
      },
      {
        title: 'The search',
        text: `A loss of ${significant(saved.loss, 8)}, after ${amount(saved.evaluations)} points in ${duration(saved.seconds)}. Back end: ${backendPhrase(saved.backend)}.`,
        charts: [
          ...convergenceChart(saved.convergence, saved.evaluations, `best loss (${lossPhrase(problem)})`),
          ...historyCharts(
            saved.history,
            problem.free.map(({ name }) => name),
            scaledLoss(problem),
          ),
        ],
      },
    ],
    command: saved.command,
    seed: `Seed ${saved.seed}.`,
  };
}
