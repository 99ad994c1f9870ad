// How a search went: its best loss, and how its population contracted.

import * as Plot from '@observablehq/plot';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { ranks } from '../../numerics/statistics.js';
import type { CurvePoint } from '../../search/curve.js';
import type { Frame } from '../../search/history.js';
import { axisFor, BLUE, chart, VERMILION } from './chart.js';
import type { Chart } from './page.js';

const CONTOUR_CELLS = 56;
const MOMENTS = 4;

export function convergenceChart(convergence: readonly CurvePoint[], evaluations: number, label: string): Chart[] {
  if (convergence.length === 0) return [];
  const points = [...convergence, [evaluations, convergence[convergence.length - 1][1]]].map(([x, loss]) => [
    x,
    Number(loss.toPrecision(5)),
  ]);
  const plot = {
    x: axisFor(
      'points scored',
      points.map((point) => point[0]),
      true,
    ),
    y: axisFor(
      label,
      points.map((point) => point[1]),
    ),
    marginLeft: 70,
    marks: [Plot.line(points, { curve: 'step-after', stroke: BLUE, strokeWidth: 2 })],
  };
  return [chart({ name: 'convergence', title: 'Convergence', plot })];
}

/** Shaded by rank, which shows the valleys whatever the scale of the loss. */
export function contours(
  [low, high]: readonly number[],
  [bottom, top]: readonly number[],
  lossAt: (point: number[]) => number,
): Plot.Markish {
  const share = (cell: number): number => (cell + 0.5) / CONTOUR_CELLS;
  const losses = Array.from({ length: CONTOUR_CELLS ** 2 }, (_, at) => {
    const loss = lossAt([
      low + (high - low) * share(at % CONTOUR_CELLS),
      bottom + (top - bottom) * share(Math.floor(at / CONTOUR_CELLS)),
    ]);
    return Number.isNaN(loss) ? Infinity : loss;
  });
  const depths = Array.from(ranks(losses), (rank) => 1 - Math.sqrt(rank / losses.length));
  const grid = { width: CONTOUR_CELLS, height: CONTOUR_CELLS, x1: low, x2: high, y1: bottom, y2: top };
  return Plot.contour(depths, {
    ...grid,
    thresholds: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
    fill: BLUE,
    fillOpacity: 0.09,
  });
}

/** `lossAt` takes the values of the free parameters, which `names` lists. */
export function historyCharts(
  frames: readonly Frame[] = [],
  names: readonly string[],
  lossAt?: (point: number[]) => number,
): Chart[] {
  if (frames.length < 2) return [];
  const diversity = chart({
    name: 'diversity',
    title: 'The population contracts',
    caption: "The members' distance from their centre, as a share of the ranges. A uniform start has 0.29.",
    plot: {
      x: axisFor(
        'iteration',
        frames.map(({ iteration }) => iteration),
        false,
      ),
      y: axisFor(
        'diversity',
        frames.map((frame) => frame.diversity),
      ),
      marks: [Plot.line(frames, { x: 'iteration', y: 'diversity', stroke: BLUE, strokeWidth: 2 })],
    },
  });
  const all = frames.flatMap(({ positions = [] }) => positions);
  const [x, y] = [0, 1].map((d) => [...rangeOf(Float64Array.from(all, (point) => point[d]))]);
  if (!(x[0] < x[1] && y[0] < y[1])) return [diversity];
  const shown = [
    ...new Set(Array.from({ length: MOMENTS }, (_, k) => Math.round((frames.length - 1) * (k / (MOMENTS - 1)) ** 2))),
  ];
  const moments = shown.map((at) => {
    const { iteration, positions = [] } = frames[at];
    const moves = positions.map((point, i) => [...(frames[at - 1]?.positions?.[i] ?? point), ...point]);
    const marks = [
      lossAt && contours(x, y, lossAt),
      Plot.link(moves, { x1: '0', y1: '1', x2: '2', y2: '3', stroke: VERMILION, strokeOpacity: 0.3 }),
      Plot.dot(positions, { fill: VERMILION, r: 3 }),
    ];
    const plot = {
      x: { ...axisFor(names[0], x, false), domain: x },
      y: { ...axisFor(names[1], y, false), domain: y },
      grid: false,
      marks,
    };
    return chart({
      name: `swarm-${iteration}`,
      title: `Iteration ${iteration}`,
      caption: lossAt && 'Darker is better. Each line is the way that a member came.',
      plot,
    });
  });
  return [diversity, ...moments];
}
