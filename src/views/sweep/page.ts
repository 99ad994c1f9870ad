import * as Plot from '@observablehq/plot';
import { median, quantile } from '../../numerics/statistics.js';
import { hyphenated } from '../../options/wording.js';
import { problemResult } from '../../sweep/result.js';
import { crossed, type Levels, levelsOf, type SettingShares, settingShares } from '../../sweep/sensitivity.js';
import type { Results } from '../../sweep/summary.js';
import { sizeOf, type Value, type Variation, valueAt, valueDrawn } from '../../sweep/variation.js';
import { axisFor, BLUE, chart, GREY, marginFor, shortened } from '../kit/chart.js';
import { counted, listed, significant, whole } from '../kit/numbers.js';
import type { Chart, Page, Section } from '../kit/page.js';
import { progressCharts } from './curves.js';
import { findingOf } from './finding.js';
import { problemPhrase, rankingGrid, shareRows, valueText } from './tables.js';

const MOST_LEVELS = 16;
const MOST_PROBLEMS = 12;
const SPREAD_ROWS = 12;
const LABEL_LETTERS = 26;
/** Viridis, from the best to the worst: readable with any colour blindness, and in grey. */
const HEAT = ['#fde725', '#7ad151', '#22a884', '#2a788e', '#414487', '#440154'];

const briefly = (value: Value | undefined): string =>
  typeof value === 'number' ? significant(value, 4) : shortened(valueText(value), 22);

function labelsOf({ manifest }: Results, variation: Variation, { count }: Levels): string[] {
  const labels = Array.from({ length: count }, (_, level) =>
    manifest.plan.samples === null
      ? valueAt(variation, Math.floor(((level + 0.5) * sizeOf(variation)) / count))
      : valueDrawn(variation, (level + 0.5) / count),
  );
  return labels.map(briefly);
}

/** The median loss of the runs in each group. */
function mediansBy(results: Results, problem: number, { count, of }: Levels): number[] {
  const first = problem * results.combinations.perProblem;
  const groups = Array.from({ length: count }, (): number[] => []);
  for (const [at, level] of of.entries()) for (const loss of results.lossesOf(first + at)) groups[level].push(loss);
  return groups.map((losses) => (losses.length > 0 ? median(losses) : NaN));
}

function heatMap(results: Results, problem: number, pair: Variation[]): Chart {
  const levels = pair.map((variation) => levelsOf(results, variation, MOST_LEVELS));
  const [xs, ys] = pair.map((variation, i) => labelsOf(results, variation, levels[i]));
  const cells = mediansBy(results, problem, crossed(levels[0], levels[1]))
    .map((loss, at) => ({ x: Math.floor(at / ys.length), y: at % ys.length, loss }))
    .filter(({ loss }) => !Number.isNaN(loss))
    .sort((a, b) => a.loss - b.loss);
  const limits = HEAT.map((_, i) => cells[Math.ceil(((i + 1) * cells.length) / HEAT.length) - 1].loss);
  const legend = limits.flatMap((limit, i) =>
    limit === limits[i - 1] ? [] : [[`up to ${significant(limit, 5)}`, HEAT[i]] as const],
  );
  const fill = ({ loss }: (typeof cells)[number]): string => HEAT[limits.findIndex((limit) => loss <= limit)];
  const isCrowded = xs.length * marginFor(xs) > 520;
  const others = results.combinations.ofSwarms.length > 2 ? ', over all values of the other settings' : '';
  return chart({
    name: `heat-map-${problem + 1}`,
    title: `Median loss by ${listed(pair.map(({ name }) => hyphenated(name)))}`,
    caption: `Lighter is better${others}. The ring marks the best cell.`,
    legend,
    plot: {
      grid: false,
      height: isCrowded ? 330 + marginFor(xs) / 2 : 330,
      marginLeft: marginFor(ys),
      marginBottom: isCrowded ? 30 + 0.7 * marginFor(xs) : 42,
      x: {
        label: hyphenated(pair[0].name),
        tickFormat: (at) => xs[at],
        tickRotate: isCrowded ? -40 : 0,
        padding: 0.04,
        labelOffset: isCrowded ? 25 + 0.7 * marginFor(xs) : 37,
      },
      y: { label: hyphenated(pair[1].name), tickFormat: (at) => ys[at], reverse: true, padding: 0.04 },
      color: { type: 'identity' },
      marks: [
        Plot.cell(cells, { x: 'x', y: 'y', fill }),
        Plot.dot(cells.slice(0, 1), { x: 'x', y: 'y', r: 5, stroke: '#000' }),
      ],
    },
  });
}

/** On as many lines as keep each within the chart's margin. */
function wrapped(opening: string, values: readonly string[]): string {
  const lines = [opening];
  for (const [at, value] of values.entries()) {
    const text = at < values.length - 1 ? `${value},` : value;
    if (at === 0 || lines[lines.length - 1].length + text.length < LABEL_LETTERS) lines[lines.length - 1] += ` ${text}`;
    else lines.push(text);
  }
  return lines.join('\n');
}

function spreadChart(results: Results, problem: number): Chart {
  const order = results.order(problem);
  const labelled = results.combinations.ofSwarms.length <= 3 ? results.combinations.ofSwarms : [];
  // The best few, and then every so many down to the middle of the ranking. The worst would squeeze all others.
  const step = (row: number): number => Math.round((order.length / 2) ** (row / (SPREAD_ROWS - 1)));
  const shown = Array.from({ length: Math.min(SPREAD_ROWS, order.length) }, (_, row) => Math.max(row + 1, step(row)));
  const rows = shown.map((rank) => {
    const [low, lower, middle, upper, high] = [0.05, 0.25, 0.5, 0.75, 0.95].map((share) =>
      quantile(results.lossesOf(order[rank - 1]), share),
    );
    const varied = results.combinations.varied(order[rank - 1]);
    const values = labelled.map(({ name }) => briefly(varied[name]));
    return { label: wrapped(`#${rank}${values.length > 0 ? ':' : ''}`, values), low, lower, middle, upper, high };
  });
  const finite = rows.flatMap(({ low, upper }) => [low, upper]).filter(Number.isFinite);
  const least = Math.min(...finite);
  const most = Math.max(...finite);
  const labels = rows.map(({ label }) => label);
  const names = listed(labelled.map(({ name }) => hyphenated(name)));
  const end = most + 0.15 * (most - least);
  const cut = (key: 'upper' | 'high') => (row: (typeof rows)[number]) => Math.min(row[key], end);
  return chart({
    name: `spread-${problem + 1}`,
    title: 'The spread over seeds',
    caption:
      'The dot is the median, the bar holds half of the seeds, and the line nine in ten. Lines stop at the edge.',
    plot: {
      height: 90 + (9 + 13 * Math.max(...labels.map((label) => label.split('\n').length))) * rows.length,
      marginLeft: marginFor(labels.flatMap((label) => label.split('\n'))),
      x: { ...axisFor('loss', [least, end]), ...(end / least > 30 ? {} : { ticks: 4 }) },
      y: { label: names ? `rank: ${shortened(names)}` : 'rank', domain: labels, tickSize: 0 },
      marks: [
        Plot.ruleY(rows, { y: 'label', x1: 'low', x2: cut('high'), stroke: GREY }),
        Plot.ruleY(rows, { y: 'label', x1: 'lower', x2: cut('upper'), stroke: BLUE, strokeWidth: 8 }),
        Plot.dot(rows, { y: 'label', x: 'middle', r: 3, fill: '#fff', stroke: '#000' }),
      ],
    },
  });
}

function sharesChart(shares: SettingShares, problem: number): Chart {
  const rows = shareRows(shares).map(([label, share]) => ({ label, share: 100 * share }));
  const labels = rows.map(({ label }) => label);
  return chart({
    name: `shares-${problem + 1}`,
    title: 'Where the spread in results comes from',
    caption: "Shares of the variance of the runs' ranks by loss.",
    plot: {
      height: 80 + 26 * rows.length,
      marginLeft: marginFor(labels),
      marginRight: 56,
      x: { label: 'share of the variance [%]' },
      y: { domain: labels, tickSize: 0, grid: false },
      marks: [
        Plot.barX(rows, { y: 'label', x: 'share', fill: BLUE }),
        Plot.text(rows, {
          y: 'label',
          x: 'share',
          text: ({ share }) => `${share.toFixed(1)} %`,
          dx: 5,
          textAnchor: 'start',
        }),
      ],
    },
  });
}

function problemSection(results: Results, problem: number): Section {
  const own = problemResult(results, problem, 15);
  const { ranking } = own;
  const title = problemPhrase(results, problem).replace(/^./, (letter) => letter.toUpperCase());
  if (!ranking.some(({ best }) => best < Infinity)) return { title, text: 'No run has a finite loss yet.' };
  const shares = results.done === results.planned ? settingShares(results, problem) : undefined;
  const weight = ({ name }: Variation): number => shares?.settings[name] ?? 0;
  const { ofSwarms } = results.combinations;
  const strongest = ofSwarms
    .filter((variation) => sizeOf(variation) !== 1)
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, 2);
  const pair = ofSwarms.filter((variation) => strongest.includes(variation));
  const charts = [
    ...progressCharts(results, problem),
    ...(pair.length === 2 ? [heatMap(results, problem, pair)] : []),
    spreadChart(results, problem),
    ...(shares && ofSwarms.length > 0 ? [sharesChart(shares, problem)] : []),
  ];
  const text = results.combinations.problems > 1 ? findingOf(results, own) : undefined;
  return { title, text, charts, grid: rankingGrid(results, ranking) };
}

export function sweepPage(results: Results): Page {
  const { manifest, done, planned } = results;
  const { firstSeed } = manifest.plan;
  const problems = manifest.problems.length;
  const first = manifest.problems.findIndex((_, index) => results.order(index).length > 0);
  return {
    title: `A sweep of ${counted(done, 'run')}`,
    finding: findingOf(results, problemResult(results, first, 1)),
    warnings: [
      ...(done < planned ? [`This sweep is not finished: it has ${whole(done)} of its ${whole(planned)} runs.`] : []),
      ...(problems > MOST_PROBLEMS
        ? [`The page shows ${MOST_PROBLEMS} of the ${problems} problems. summary.csv has all.`]
        : []),
    ],
    sections: manifest.problems.slice(0, MOST_PROBLEMS).map((_, problem) => problemSection(results, problem)),
    command: manifest.command,
    seed: `Seeds ${firstSeed} to ${firstSeed + manifest.seeds - 1}.`,
  };
}
