// How the best combinations got there: their losses, and their successes, against evaluations.

import * as Plot from '@observablehq/plot';
import { countUpTo, median, quantile, sorted } from '../../numerics/statistics.js';
import { readCurves } from '../../sweep/journal.js';
import type { Results } from '../../sweep/summary.js';
import { axisFor, COLOURS, chart } from '../kit/chart.js';
import { significant } from '../kit/numbers.js';
import type { Chart } from '../kit/page.js';
import { ownSettingsPhrase } from './tables.js';

const MOST_COMBINATIONS = 6;
const MOST_RUNS = 500;
const GRID_POINTS = 60;

/** None for a sweep whose runs keep no curves. */
export function progressCharts(results: Results, problem: number): Chart[] {
  if (!results.manifest.plan.given) return [];
  const shown = Array.from(results.order(problem).subarray(0, MOST_COMBINATIONS));
  const curves = readCurves(results.folder, shown, MOST_RUNS);
  const first = Math.min(...curves.flat().map((curve) => curve[0]?.[0] ?? Infinity));
  const last = Math.max(...shown.map((combination) => results.meanEvaluations(combination)));
  if (!(first < last)) return [];
  const grid = Array.from({ length: GRID_POINTS }, (_, i) =>
    Math.round(first * (last / first) ** (i / (GRID_POINTS - 1))),
  );
  const finals = shown.map((combination) => quantile(results.lossesOf(combination), 0.5));
  const target = results.manifest.target ?? Number(median(finals).toPrecision(4));
  const series = curves.map((runs) =>
    grid.map((x) => {
      const losses = sorted(runs.map((curve) => curve.findLast(([evaluations]) => evaluations <= x)?.[1] ?? Infinity));
      const [low, y, high] = [0.25, 0.5, 0.75].map((share) => quantile(losses, share));
      return { x, low, y, high, share: (100 * countUpTo(losses, target)) / losses.length };
    }),
  );
  const values = series
    .flat()
    .flatMap(({ low, high }) => [low, high])
    .filter(Number.isFinite);
  // A loss that has reached 0 is drawn at the foot of a logarithmic axis.
  const floor = values.some((value) => value < 0) ? -Infinity : 1e-14 * Math.max(...values);
  const level = (key: 'low' | 'y' | 'high') => (point: (typeof series)[0][0]) => Math.max(floor, point[key]);
  const legend = shown.map(
    (combination, k) => [ownSettingsPhrase(results, combination) || 'all runs', COLOURS[k]] as const,
  );
  const x = axisFor('evaluations', grid, true);
  const losses = series.flatMap((points, k) => [
    Plot.areaY(points, { x: 'x', y1: level('low'), y2: level('high'), fill: COLOURS[k], fillOpacity: 0.15 }),
    Plot.line(points, { x: 'x', y: level('y'), stroke: COLOURS[k], strokeWidth: 2 }),
  ]);
  const shares = series.map((points, k) =>
    Plot.line(points, { x: 'x', y: 'share', stroke: COLOURS[k], strokeWidth: 2, curve: 'step-after' }),
  );
  return [
    chart({
      name: `convergence-${problem + 1}`,
      title: 'Convergence',
      caption: 'The line is the median over the seeds, and the band holds half of them.',
      legend,
      plot: {
        x,
        y: axisFor(
          'best loss so far',
          values.map((value) => Math.max(floor, value)),
        ),
        marks: losses,
      },
    }),
    chart({
      name: `successes-${problem + 1}`,
      title: `Runs that have reached ${significant(target)}`,
      caption:
        results.manifest.target === null
          ? 'That is the middle one of the median results. --target sets another.'
          : undefined,
      legend,
      plot: { x, y: { label: 'share of the runs [%]', domain: [0, 100], inset: 6 }, marks: shares },
    }),
  ];
}
