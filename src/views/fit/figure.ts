// A figure for print: the data with their error bars, the curve with its band and its parts, and the residuals beneath.
// Lengths are in points, so that the type has its nominal size on the page.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import type { Points, Trace } from '../../fit/traces.js';
import { spreadRows } from '../../numerics/statistics.js';
import { axisFor, COLOURS, roundedSvg, shortened, VERMILION } from '../kit/chart.js';
import { significant } from '../kit/numbers.js';

export interface FigureSpec {
  /** For each measured quantity: its label, and a trace for each group. */
  readonly panels: readonly { readonly label: string; readonly traces: readonly Trace[] }[];
  readonly xLabel: string;
  readonly logX: boolean;
  readonly logY: boolean;
  readonly millimetres: readonly [width: number, height: number];
}

const POINTS_PER_MILLIMETRE = 72 / 25.4;
const FONT_SIZE = 8;
const LETTER_WIDTH = 0.56 * FONT_SIZE;
const MARGIN = { top: 6, right: 12, bottom: 28, between: 4, label: 17 } as const;
const LEGEND_LINE = 11;
const RESIDUALS_SHARE = 0.22;
/** A tick for so many points of an axis. */
const TICK_SPACING = { x: 55, y: 32 } as const;
/** The frame reaches this share of the data's span beyond them. */
const PADDING = 0.05;
const MOST_DRAWN_ROWS = 5000;
/** More rows get smaller dots. */
const DENSE_ROWS = 150;
const INK = '#000000';
const LEFT_OUT = '#b8b8b8';
const PART_COLOURS = COLOURS.filter((colour) => colour !== VERMILION && colour !== INK);

type Span = [number, number];

/** Of the values that the axis can show. */
function spanOf(lists: readonly ArrayLike<number>[], log: boolean): Span {
  const shown = lists
    .flatMap((list) => Array.from(list))
    .filter((value) => Number.isFinite(value) && (!log || value > 0));
  const [low, high] =
    shown.length > 0 ? rangeOf(Float64Array.from(shown, (value) => (log ? Math.log(value) : value))) : [0, 0];
  const reach = PADDING * (high - low) || Math.abs(high) / 10 || 1;
  return log ? [Math.exp(low - reach), Math.exp(high + reach)] : [low - reach, high + reach];
}

function scaleOf(domain: Span, log: boolean, count: number): Plot.ScaleOptions & { ticks: number[] } {
  const usual = log && axisFor('', domain, true).ticks;
  return {
    type: log ? 'log' : 'linear',
    domain,
    ticks: Array.isArray(usual) ? usual : evenTicks(domain, count),
    axis: null,
  };
}

function evenTicks([low, high]: Span, count: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = decade * ([1, 2, 5].find((factor) => (high - low) / (factor * decade) <= 1.4 * count) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

/** With a tick at 0, and a round one to each side. */
function symmetricScale(domain: Span): ReturnType<typeof scaleOf> {
  const reach = domain[1] / (1 + 3 * PADDING);
  const decade = 10 ** Math.floor(Math.log10(reach));
  const tick = decade * ([5, 2].find((factor) => factor * decade <= reach) ?? 1);
  return { domain, ticks: [-tick, 0, tick], axis: null };
}

const tickText = (value: number): string => significant(value, 12).replaceAll('-', '−');

/** A peak stands on the sum of the terms that are no peaks. Other terms are drawn as they are. */
function partCurves({ terms, grid }: Trace): { values: Float64Array; base?: Float64Array }[] {
  const peaks = terms.filter(({ isPeak }) => isPeak);
  const varying = terms.filter(({ values }) => values.some((value) => value !== values[0]));
  if (peaks.length === 0) return varying.length > 1 ? terms.map(({ values }) => ({ values })) : [];
  const base = grid.map((_, at) => terms.reduce((sum, { values, isPeak }) => sum + (isPeak ? 0 : values[at]), 0));
  return [
    { values: base },
    ...peaks.map(({ values }) => ({ values: values.map((value, at) => value + base[at]), base })),
  ];
}

const shifted = (values: Float64Array, by: Float64Array | undefined, side: number): Float64Array =>
  values.map((value, row) => value + side * (by?.[row] ?? 0));

class Panel {
  constructor(
    private readonly traces: readonly Trace[],
    private readonly spec: FigureSpec,
  ) {}

  get domain(): Span {
    const { logY } = this.spec;
    const ofRows = this.traces.flatMap(({ y, sigma }) => [y, shifted(y, sigma, -1), shifted(y, sigma, 1)]);
    const [low, high] = spanOf(ofRows, logY);
    // Neither a pole nor a wild row that was left out may flatten the data.
    const isNear = (value: number): boolean =>
      logY ? value > low / 3 && value < 3 * high : Math.abs(value - (low + high) / 2) < 1.1 * (high - low);
    const others = this.traces.flatMap((trace) => [
      trace.curve.value,
      trace.excluded?.y ?? new Float64Array(),
      ...this.parts(trace).map(({ values }) => values),
    ]);
    return spanOf([...ofRows, ...others.map((values) => values.filter(isNear))], logY);
  }

  get residualDomain(): Span {
    const [low, high] = spanOf(
      this.traces.flatMap(({ residuals, sigma }) => [-1, 1].map((side) => shifted(residuals, sigma, side))),
      false,
    );
    const reach = 1.15 * Math.max(-low, high);
    return [-reach, reach];
  }

  marks([floor]: Span): Plot.Markish[] {
    const above = (values: Float64Array): Float64Array =>
      this.spec.logY ? values.map((value) => Math.max(value, floor / 2)) : values;
    return this.traces.flatMap((trace, at) => {
      const { grid, curve, excluded } = trace;
      const colour = this.traces.length > 1 ? this.colourOf(at) : VERMILION;
      const x = grid.map((value) => (this.spec.logX && value <= 0 ? NaN : value));
      const area = (y1: Float64Array, y2: Float64Array, fill: string, fillOpacity: number): Plot.Markish =>
        Plot.areaY(x, { x, y1: above(y1), y2: above(y2), fill, fillOpacity, clip: true });
      const line = (y: Float64Array, style: Plot.LineOptions): Plot.Markish =>
        Plot.line(x, { x, y: above(y), clip: true, ...style });
      const parts = this.parts(trace).flatMap(({ values, base }, k) => {
        const stroke = PART_COLOURS[(k + PART_COLOURS.length - 1) % PART_COLOURS.length];
        return base
          ? [area(base, values, stroke, 0.16), line(values, { stroke, strokeWidth: 0.5 })]
          : [line(values, { stroke, strokeWidth: 0.7, strokeDasharray: '3 2' })];
      });
      return [
        ...(excluded ? this.dots(excluded, LEFT_OUT) : []),
        ...parts,
        area(curve.confidenceLow, curve.confidenceHigh, colour, 0.22),
        ...this.dots(trace, this.colourOf(at), above),
        line(curve.value, { stroke: colour, strokeWidth: 1 }),
      ];
    });
  }

  residualMarks(): Plot.Markish[] {
    const dots = this.traces.flatMap((trace, at) =>
      this.dots({ x: trace.x, y: trace.residuals, sigma: trace.sigma }, this.colourOf(at)),
    );
    return [Plot.ruleY([0], { stroke: this.traces.length > 1 ? INK : VERMILION, strokeWidth: 0.6 }), ...dots];
  }

  colourOf(at: number): string {
    return this.traces.length > 1 ? COLOURS[at % COLOURS.length] : INK;
  }

  /** Those of several groups would hide each other. */
  private parts(trace: Trace): ReturnType<typeof partCurves> {
    return this.traces.length > 1 ? [] : partCurves(trace);
  }

  private dots(
    { x, y, sigma, sigmaX }: Points & Pick<Trace, 'sigma' | 'sigmaX'>,
    colour: string,
    above = (values: Float64Array): Float64Array => values,
  ): Plot.Markish[] {
    const rows = spreadRows(x.length, MOST_DRAWN_ROWS).filter((row) => !this.spec.logX || x[row] > 0);
    const at = (values: Float64Array): number[] => rows.map((row) => values[row]);
    const isDense = this.traces[0].x.length > DENSE_ROWS;
    const bar = { stroke: colour, strokeWidth: isDense ? 0.25 : 0.5, clip: true };
    return [
      sigma &&
        Plot.ruleX(rows, { x: at(x), y1: at(above(shifted(y, sigma, -1))), y2: at(shifted(y, sigma, 1)), ...bar }),
      sigmaX && Plot.ruleY(rows, { y: at(y), x1: at(shifted(x, sigmaX, -1)), x2: at(shifted(x, sigmaX, 1)), ...bar }),
      Plot.dot(rows, { x: at(x), y: at(y), r: isDense ? 0.7 : 1.6, fill: colour, clip: true }),
    ];
  }
}

/** The groups' names, in rows above the frame. */
function legendOf(panel: Panel, groups: readonly string[], width: number): { marks: Plot.Markish[]; height: number } {
  let [x, line] = [0, 0];
  const places = groups.map((group) => {
    const label = shortened(group, 24);
    const length = 22 + LETTER_WIDTH * label.length;
    if (x > 0 && x + length > width) [x, line] = [0, line + 1];
    x += length;
    return { label, dx: x - length + 3, line };
  });
  const height = groups.length > 1 ? (line + 1) * LEGEND_LINE : 0;
  const marks = (height > 0 ? places : []).flatMap(({ label, dx, line: own }, at) => {
    const place = { frameAnchor: 'top-left', dy: own * LEGEND_LINE - height + 3 } as const;
    return [
      Plot.dot([0], { ...place, dx, r: 2.2, fill: panel.colourOf(at) }),
      Plot.text([label], { ...place, dx: dx + 5, lineAnchor: 'middle' }),
    ];
  });
  return { marks, height };
}

export function figureSvg(spec: FigureSpec): string {
  const { document } = parseHTML('<html></html>');
  const [width, height] = spec.millimetres.map((length) => Math.round(length * POINTS_PER_MILLIMETRE));
  const panels = spec.panels.map(({ traces }) => new Panel(traces, spec));
  const all = spec.panels.flatMap(({ traces }) => traces);
  const x = scaleOf(
    spanOf(
      all.flatMap((trace) => [
        shifted(trace.x, trace.sigmaX, -1),
        shifted(trace.x, trace.sigmaX, 1),
        trace.excluded?.x ?? [],
      ]),
      spec.logX,
    ),
    spec.logX,
    width / TICK_SPACING.x,
  );
  const legend = legendOf(
    panels[0],
    spec.panels[0].traces.map(({ group = '' }) => group),
    0.8 * width,
  );
  const each = (height - MARGIN.top - legend.height - MARGIN.bottom + MARGIN.between) / panels.length;
  const frames = panels.flatMap((panel, at) => {
    const { domain } = panel;
    const tall = (1 - RESIDUALS_SHARE) * each - MARGIN.between;
    return [
      {
        tall,
        label: spec.panels[at].label,
        y: scaleOf(domain, spec.logY, Math.max(2, tall / TICK_SPACING.y)),
        marks: panel.marks(domain),
      },
      {
        tall: RESIDUALS_SHARE * each - MARGIN.between,
        label: 'residual',
        y: symmetricScale(panel.residualDomain),
        marks: panel.residualMarks(),
      },
    ];
  });
  const marginLeft =
    MARGIN.label +
    3 +
    LETTER_WIDTH * Math.max(...frames.flatMap(({ y }) => y.ticks.map((tick) => tickText(tick).length)));

  let marginTop = MARGIN.top + legend.height;
  const layers = frames.map(({ tall, label, y, marks }, at) => {
    const isLast = at === frames.length - 1;
    const ticks = { tickSize: -3, tickPadding: 6, strokeWidth: 0.5, label: null, fontVariant: 'normal' } as const;
    const axes = [
      Plot.frame({ strokeWidth: 0.6 }),
      Plot.axisX(x.ticks, { ...ticks, text: isLast ? tickText : () => '' }),
      Plot.axisY(y.ticks, { ...ticks, text: tickText }),
      Plot.text([shortened(label, 80)], {
        frameAnchor: 'left',
        textAnchor: 'middle',
        rotate: -90,
        dx: FONT_SIZE - marginLeft,
      }),
      isLast && Plot.text([shortened(spec.xLabel, 80)], { frameAnchor: 'bottom', dy: MARGIN.bottom - 5 }),
      ...(at === 0 ? legend.marks : []),
    ];
    const margins = { marginLeft, marginRight: MARGIN.right, marginTop, marginBottom: height - marginTop - tall };
    const layer = Plot.plot({
      document,
      width,
      height,
      ...margins,
      x,
      y,
      marks: [...marks, ...axes].filter(Boolean) as Plot.Markish[],
    });
    layer.querySelector('style')?.remove();
    marginTop += tall + MARGIN.between;
    return layer.innerHTML;
  });
  const size = `width="${spec.millimetres[0]}mm" height="${spec.millimetres[1]}mm" viewBox="0 0 ${width} ${height}"`;
  const type = `font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" text-anchor="middle" color="${INK}" fill="${INK}"`;
  return roundedSvg(
    `<svg xmlns="http://www.w3.org/2000/svg" class="swarmfit-figure" role="img" ${size} ${type}><rect width="${width}" height="${height}" fill="#fff"/>${layers.join('')}</svg>\n`,
  );
}
