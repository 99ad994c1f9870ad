// The data with the fitted curve and its bands, for a formula of one input.

import * as Plot from '@observablehq/plot';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import type { Problem } from '../../fit/problem.js';
import { inputsOf } from '../../fit/problem.js';
import { excludedPoints, fineGrid } from '../../fit/traces.js';
import { predictRows } from '../../fit/uncertainty/intervals.js';
import type { Spread } from '../../fit/uncertainty/spread.js';
import { median } from '../../numerics/statistics.js';
import { axisFor, BLUE, chart, GREY, VERMILION } from '../kit/chart.js';
import type { Chart } from '../kit/page.js';
import { measuredName, withUnit } from './tables.js';

const LEFT_OUT = '#b8bec8';

export const dotStyle = (count: number): Plot.DotOptions =>
  count > 300 ? { r: 1.6, fill: BLUE, fillOpacity: 0.5 } : { r: 3.4, fill: BLUE, fillOpacity: 0.8 };

/** Values that are spread more evenly by their logarithms than as they are. */
function isLogarithmic(values: Float64Array): boolean {
  const [low, high] = rangeOf(values);
  return low > 0 && high / low > 100 && median(values) < 0.15 * high;
}

/** A chart for each measured quantity, and one of the complex plane for each complex formula. None for several inputs. */
export function curveCharts(
  problem: Problem,
  point: readonly number[],
  spread: Spread | null,
  suffix = '',
  only?: string,
  excluded?: Problem['data'],
): Chart[] {
  const { data, parts, units, measuredValues } = problem;
  const inputs = only === undefined ? inputsOf(problem, Object.keys(data)) : [only];
  if (inputs.length !== 1) return [];
  const [input] = inputs;
  const log = isLogarithmic(data[input]) && !excluded?.[input]?.some((value) => value <= 0);
  const grid = fineGrid(problem, input, log);
  const x = Array.from(data[input]);
  const along = Array.from(grid[input]);
  const curves = predictRows(problem, point, spread, grid, along.length);
  const measured = parts.map((_, k) => Array.from(measuredValues.filter((__, row) => row % parts.length === k)));
  const legend = [
    ['measured', BLUE],
    ['fitted', VERMILION],
  ] as const;
  const line = { stroke: VERMILION, strokeWidth: 2, clip: true };
  const charts = curves.map((curve, k) => {
    const band = (y1: Float64Array, y2: Float64Array, fillOpacity: number): Plot.Markish =>
      Plot.areaY(along, { x: along, y1, y2, fill: VERMILION, fillOpacity, clip: true });
    // A pole between two rows must not flatten the data.
    const [low, high] = rangeOf(Float64Array.from(measured[k]));
    const left = excludedPoints({ problem, excluded }, input, k);
    const drawn = [...(left?.y ?? []), ...curve.value, ...curve.predictionLow, ...curve.predictionHigh].filter(
      (value) => Math.abs(value - (low + high) / 2) < 1.2 * (high - low),
    );
    const domain = [...rangeOf(Float64Array.from([low, high, ...drawn]))];
    const marks = [
      left && Plot.dot(left.x, { ...left, ...dotStyle(x.length), fill: LEFT_OUT, clip: true }),
      band(curve.predictionLow, curve.predictionHigh, 0.1),
      band(curve.confidenceLow, curve.confidenceHigh, 0.28),
      Plot.dot(x, { x, y: measured[k], ...dotStyle(x.length) }),
      Plot.line(along, { x: along, y: curve.value, ...line }),
    ];
    return chart({
      name: `curve${suffix && `-${suffix}`}${k > 0 ? `-${k + 1}` : ''}`,
      title: suffix || (parts.length > 1 ? `${curve.label} and its fit` : 'The data and the fit'),
      caption: spread
        ? 'With 95 % chance, the true curve lies in the darker band, and a new measurement in the lighter one.'
        : undefined,
      plot: {
        x: axisFor(withUnit(input, units), [...x, ...(left?.x ?? [])], log),
        y: { domain, ...axisFor(withUnit(curve.label, units), domain, false) },
        marks,
      },
      legend: left ? [...legend, ['left out', LEFT_OUT]] : legend,
    });
  });
  const planes = parts.flatMap(({ equation }, k) => {
    if (parts[k + 1]?.equation !== equation) return [];
    const marks = [
      Plot.dot(x, { x: measured[k], y: measured[k + 1], ...dotStyle(x.length) }),
      Plot.line(along, { x: curves[k].value, y: curves[k + 1].value, ...line }),
    ];
    // Equal scales, so that a circle is round.
    const spans = [k, k + 1].map((part) => rangeOf(Float64Array.from(measured[part])));
    const unit = 0.55 * Math.max((spans[0][1] - spans[0][0]) / 362, (spans[1][1] - spans[1][0]) / 268);
    const [re, im] = spans.map(([low, high], d): Plot.ScaleOptions => {
      const domain = [-1, 1].map((side) => (low + high) / 2 + side * unit * [362, 268][d]);
      return { ...axisFor(withUnit(parts[k + d].label, units), domain, false), domain, inset: 0 };
    });
    return chart({
      name: `plane-${equation + 1}${suffix}`,
      title: `The complex plane${suffix && `: ${suffix}`}`,
      plot: { x: re, y: im, height: 340, marks },
      legend,
    });
  });
  return [...planes, ...charts];
}

export function agreementChart(problem: Problem, computed: number[]): Chart {
  const measured = Array.from(problem.measuredValues);
  const quantity = measuredName(problem);
  const both = [...measured, ...computed].filter(Number.isFinite);
  const ends = [Math.min(...both), Math.max(...both)];
  return chart({
    name: 'measured-computed',
    title: 'Measured against computed',
    caption: 'A perfect fit lies on the line.',
    plot: {
      x: axisFor(`measured ${quantity}`, both),
      y: axisFor(`computed ${quantity}`, both),
      marks: [
        Plot.line(ends, { x: ends, y: ends, stroke: GREY }),
        Plot.dot(measured, { x: measured, y: computed, ...dotStyle(measured.length) }),
      ],
    },
  });
}
