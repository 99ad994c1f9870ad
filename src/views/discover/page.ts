import * as Plot from '@observablehq/plot';
import type { Discovered, Discovery } from '../../discover/discover.js';
import type { Entry } from '../../discover/front.js';
import { inputsOf, knownIn, onRows } from '../../fit/problem.js';
import { namesIn } from '../../model/formula/formula.js';
import { modelValues } from '../../model/regression.js';
import { spreadRows } from '../../numerics/statistics.js';
import { agreementChart, curveCharts } from '../fit/curves.js';
import { axisFor, BLUE, chart, VERMILION } from '../kit/chart.js';
import { counted } from '../kit/numbers.js';
import type { Chart, Page } from '../kit/page.js';
import { briefFormula, discoveryFacts, frontGrid, shownFormula } from './tables.js';

const MOST_DRAWN = 16;
const DRAWN_ROWS = 600;

export function frontChart({ front, best }: Pick<Discovery, 'front' | 'best'>): Chart {
  const floor = 1e-30 * Math.max(...front.map(({ loss }) => loss));
  const points = (key: 'loss' | 'heldOutLoss'): number[][] =>
    front.flatMap((own) => (own[key] < Infinity ? [[own.size, Math.max(floor, own[key])]] : []));
  const fitted = points('loss');
  const heldOut = points('heldOutLoss');
  return chart({
    name: 'front',
    title: 'Error against size',
    caption: 'The ring marks the recommended formula. Past it, a longer one only follows the noise.',
    legend: [
      ['on all rows', BLUE],
      ['held out', VERMILION],
    ],
    plot: {
      x: axisFor(
        'size',
        front.map(({ size }) => size),
        false,
      ),
      y: axisFor(
        'loss',
        [...fitted, ...heldOut].map((point) => point[1]),
      ),
      marks: [
        Plot.line(fitted, { stroke: BLUE, curve: 'step-after', strokeWidth: 2 }),
        Plot.dot(fitted, { fill: BLUE, r: 3.4 }),
        Plot.dot(heldOut, { fill: VERMILION, r: 3 }),
        Plot.dot([fitted[front.indexOf(best)]], { r: 8, stroke: 'currentColor' }),
      ],
    },
  });
}

/** Along the input if there is one, and otherwise measured against computed. */
export function formulaChart({ formula, problem: whole, point }: Entry, input?: string): Chart {
  const problem = onRows(whole, spreadRows(whole.rows, DRAWN_ROWS));
  const words = { name: `size-${formula.size}`, title: `Size ${formula.size}`, caption: briefFormula(formula) };
  const [curve] = curveCharts(problem, point, null, '', input);
  return { ...(curve ?? agreementChart(problem, Array.from(modelValues(problem, point)))), ...words };
}

export const soleInput = ({ inputs }: Pick<Discovery, 'inputs'>, { problem }: Entry): string | undefined =>
  inputs.length === 1 && inputsOf(problem, Object.keys(problem.data)).length === 0
    ? namesIn(inputs[0], knownIn(problem))[0]
    : undefined;

export function discoveryPage({ result, entries }: Discovered, command: string | null): Page {
  const drawn = entries.filter(
    (own, at) => own.formula === result.best || spreadRows(entries.length, MOST_DRAWN).includes(at),
  );
  return {
    title: `Formulas for ${result.source}`,
    finding: `Of ${counted(result.front.length, 'formula')} worth knowing, the recommended one is ${briefFormula(result.best)}.`,
    warnings: result.warnings,
    sections: [
      {
        title: 'The recommended formula',
        formula: shownFormula(result.best),
        charts: [frontChart(result)],
        grid: { headers: ['', ''], rows: discoveryFacts(result) },
      },
      { title: 'The best formula of each size', grid: frontGrid(result) },
      { title: 'Each formula over the data', charts: drawn.map((own) => formulaChart(own, soleInput(result, own))) },
    ],
    command,
    seed: `Seed ${result.seed}.`,
  };
}
