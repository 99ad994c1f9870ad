import * as Plot from '@observablehq/plot';
import type { Validation } from '../../analysis/validate/validate.js';
import type { Errors } from '../../fit/errors.js';
import type { Problem } from '../../fit/problem.js';
import { largestRows, spreadRows } from '../../numerics/statistics.js';
import { measuredName } from '../fit/tables.js';
import { axisFor, BLUE, chart, GREY, marginFor, shortened, VERMILION } from '../kit/chart.js';
import { counted } from '../kit/numbers.js';
import type { Chart, Page, Section } from '../kit/page.js';
import {
  bootstrapGrid,
  foldGrid,
  influenceGrid,
  inPercent,
  modelGrid,
  rowError,
  rowGrid,
  validationFinding,
} from './tables.js';

const MOST_DOTS = 1500;
const MOST_BARS = 20;
const LEGEND = [
  ['held-out', VERMILION],
  ['in-sample', BLUE],
] as const;

type Compared = Errors & { readonly inSample: Errors };

function comparisonChart(
  name: string,
  title: string,
  unit: string,
  result: Validation,
  items: readonly [string, Compared][],
): Chart {
  const { rankedBy } = result;
  const rows = items.map(([, errors], at) => ({ at, heldOut: errors[rankedBy], inSample: errors.inSample[rankedBy] }));
  const labels = items.map(([label]) => shortened(label, 24));
  return chart({
    name,
    title,
    legend: LEGEND,
    plot: {
      height: 84 + 24 * rows.length,
      marginLeft: marginFor(labels),
      x: {
        ...axisFor(`mean error ${unit}`, [0, ...rows.flatMap(({ heldOut, inSample }) => [heldOut, inSample])], false),
        zero: true,
      },
      y: { type: 'point', domain: rows.map(({ at }) => at), tickFormat: (at) => labels[at], tickSize: 0 },
      marks: [
        Plot.ruleY(rows, { y: 'at', x1: 'inSample', x2: 'heldOut', stroke: GREY }),
        Plot.dot(rows, { y: 'at', x: 'inSample', stroke: BLUE, strokeWidth: 2, r: 3.6 }),
        Plot.dot(rows, { y: 'at', x: 'heldOut', fill: VERMILION, r: 4.4 }),
      ],
    },
  });
}

function rowCharts(result: Validation, quantity: string, unit: string): Chart[] {
  const { predictions, bootstrap } = result;
  const worst = largestRows(predictions.length, 20, (at) => Math.abs(rowError(result, predictions[at], 'heldOut')));
  const rows = [...new Set([...spreadRows(predictions.length, MOST_DOTS), ...worst])].map((at) => {
    const row = predictions[at];
    const [low, high] = (bootstrap?.predictions[at].interval ?? []).map(
      (end) => (end - row.measured) * (inPercent(result) ? 100 / Math.abs(row.measured) : 1),
    );
    return {
      ...row,
      low,
      high,
      heldOut: rowError(result, row, 'heldOut'),
      inSample: rowError(result, row, 'inSample'),
    };
  });
  const r = rows.length > 300 ? 1.5 : 3.2;
  const against = (x: 'line' | 'measured', name: string, title: string, label: string): Chart =>
    chart({
      name,
      title,
      caption: bootstrap ? 'The grey bars hold 95 % of the resampled fits.' : undefined,
      legend: LEGEND,
      plot: {
        x: axisFor(
          label,
          rows.map((row) => row[x]),
          x === 'line' ? false : undefined,
        ),
        y: axisFor(
          `computed − measured ${unit}`,
          [0, ...rows.flatMap(({ heldOut, inSample, low, high }) => [heldOut, inSample, low, high])],
          false,
        ),
        marks: [
          Plot.ruleY([0], { stroke: GREY }),
          bootstrap && Plot.ruleX(rows, { x, y1: 'low', y2: 'high', stroke: '#c9ced6', strokeWidth: r }),
          Plot.dot(rows, { x, y: 'inSample', stroke: BLUE, r }),
          Plot.dot(rows, { x, y: 'heldOut', fill: VERMILION, fillOpacity: 0.85, r }),
        ],
      },
    });
  return [
    against('line', 'row-errors', 'The error of each row', 'line in the table'),
    against('measured', 'errors-measured', 'Error against the measured value', `measured ${quantity}`),
  ];
}

export function validationPage(result: Validation, problem: Problem, command: string | null): Page {
  const { models, folds, bootstrap, rankedBy } = result;
  const quantity = measuredName(problem);
  const unit = inPercent(result) ? '[%]' : `in ${quantity}`;
  const hardest = largestRows(folds.length, MOST_BARS, (at) => folds[at][rankedBy]).map((at): [string, Compared] => [
    folds[at].name,
    folds[at],
  ]);
  const ranked = models.map((own): [string, Compared] => [own.model, own]);
  const sections: (Section | false | null)[] = [
    models.length > 1 && {
      title: 'The models',
      charts: [comparisonChart('models', 'Mean error of each model', unit, result, ranked)],
      grid: modelGrid(result),
    },
    { title: `The fit to all ${counted(result.rows, 'row')}`, formula: result.fittedFormula },
    folds.length > 0 && {
      title: 'Each row',
      text: 'The table lists those that are predicted worst.',
      charts: rowCharts(result, quantity, unit),
      grid: rowGrid(result, 10),
    },
    folds.length > 0 &&
      result.scheme !== 'leave-one-out' && {
        title: 'Each fold',
        text: 'Each is fitted from scratch without its own rows. In-sample is that fit on the rows that it saw.',
        charts: [comparisonChart('folds', 'Mean error of each fold', unit, result, hardest)],
        grid: foldGrid(result, 50),
      },
    result.influentialRows.length > 0 && { title: 'Rows that move the fit most', grid: influenceGrid(result, 10) },
    bootstrap && {
      title: `Coefficients over ${counted(bootstrap.resamples, 'resample')} of the rows`,
      grid: bootstrapGrid(result, bootstrap),
    },
  ];
  return {
    title: `Validation on ${problem.source}`,
    finding: validationFinding(result),
    warnings: result.warnings,
    sections: sections.filter((section): section is Section => Boolean(section)),
    command,
    seed: `Seed ${result.seed}.`,
  };
}
