import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { significant } from './numbers.js';
import type { Chart } from './page.js';

/** Okabe and Ito's palette, which readers with any kind of colour blindness can tell apart. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#777777'];
export const [BLUE, VERMILION, GREEN] = COLOURS;
export const GREY = '#6b7482';

/** Narrow enough for its text to stay legible on a phone. */
const WIDTH = 440;
const MARGIN_LEFT = 56;
const LINE_HEIGHT = 17;
const LETTER_WIDTH = 6.8;

export interface ChartSpec extends Omit<Chart, 'svg'> {
  readonly plot: Plot.PlotOptions;
  /** Drawn inside the SVG, so that a chart saved on its own keeps it. */
  readonly legend?: readonly (readonly [label: string, colour: string])[];
}

/** Characters that XML forbids are dropped, and a long text is cut. */
export function shortened(text: string, length = 52): string {
  const letters = [...text.replace(/\p{Cc}/gu, ' ')];
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : letters.join('');
}

/** Room on the left for an axis with these labels. */
export const marginFor = (labels: readonly string[]): number =>
  18 + 7 * Math.max(4, ...labels.map(({ length }) => length));

/** A logarithmic axis where the values span decades, with plain numbers on it. */
export function axisFor(label: string, values: readonly number[], log?: boolean): Plot.ScaleOptions {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), Infinity);
  const high = finite.reduce((a, b) => Math.max(a, b), -Infinity);
  const common = { label: shortened(label), tickFormat: (tick: number) => significant(tick, 10) };
  if (!(low > 0 && (log ?? high / low > 30))) {
    if (high - low <= 1e-7 * Math.abs(high)) {
      const reach = 0.1 * (Math.abs(high) || 1);
      return { ...common, ticks: 4, domain: [low - reach, high + reach] };
    }
    const needsManyDigits = high - low < 1e-3 * Math.max(-low, high);
    return { ...common, ticks: needsManyDigits ? 3 : 5, inset: 8 };
  }
  const first = Math.floor(Math.log10(low));
  const last = Math.ceil(Math.log10(high));
  const factors =
    high / low < 5
      ? [1, 1.5, 2, 3, 5, 7]
      : high / low < 100 && high < 1e5
        ? [1, 2, 5]
        : high / low < 400
          ? [1, 3]
          : [1];
  const step = Math.ceil((last - first + 1) / 7);
  const decades = Array.from({ length: last - first + 1 }, (_, i) => first + i).filter((decade) => decade % step === 0);
  const ticks = decades.flatMap((decade) => factors.map((factor) => Number(`${factor}e${decade}`)));
  const shown = ticks.filter((tick) => tick >= low && tick <= high);
  return { ...common, type: 'log', inset: 8, ticks: shown.length >= 2 ? shown : 4 };
}

function legendMarks(
  legend: NonNullable<ChartSpec['legend']>,
  marginLeft: number,
): { marks: Plot.Markish[]; height: number } {
  let x = 0;
  let line = 0;
  const places = legend.map(([text, colour]) => {
    const label = shortened(text, 48);
    const width = 32 + LETTER_WIDTH * label.length;
    if (x > 0 && x + width > WIDTH - 8) [x, line] = [0, line + 1];
    x += width;
    return { label, colour, dx: x - width + 10 - marginLeft, line };
  });
  const height = legend.length === 0 ? 0 : (line + 1) * LINE_HEIGHT + 4;
  const marks = places.flatMap(({ label, colour, dx, line: own }) => {
    const place = { frameAnchor: 'top-left', dy: own * LINE_HEIGHT - height - 20 } as const;
    return [
      Plot.dot([0], { ...place, dx, r: 4.5, fill: colour }),
      Plot.text([label], { ...place, dx: dx + 9, lineAnchor: 'middle', fill: 'currentColor' }),
    ];
  });
  return { marks, height };
}

/** A hundredth of a pixel is enough, and halves the size of a page. */
export function roundedSvg(svg: string): string {
  const rounded = (tag: string): string => tag.replace(/(\d\.\d\d)\d+(?![\de])/g, '$1');
  return svg.replace(/<(circle|path|line|rect)\b[^>]*>/g, rounded).replaceAll('&nbsp;', ' ');
}

export function chart({ plot, legend = [], ...words }: ChartSpec): Chart {
  const marginLeft = plot.marginLeft ?? MARGIN_LEFT;
  const key = legendMarks(legend, marginLeft);
  const yLabel = plot.y?.label
    ? [Plot.text([plot.y.label], { frameAnchor: 'top-left', dx: 4 - marginLeft, dy: -22 })]
    : [];
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    width: WIDTH,
    marginRight: 22,
    marginBottom: 42,
    grid: true,
    ...plot,
    marginLeft,
    marginTop: 30 + key.height,
    height: (plot.height ?? 300) + key.height,
    x: { labelAnchor: 'center', labelArrow: 'none', labelOffset: 37, ...plot.x },
    y: { ...plot.y, label: null },
    marks: [...(plot.marks ?? []), ...yLabel, ...key.marks],
    ariaLabel: shortened(words.title, 120).replace(/[<>&"]/g, ' '),
  });
  svg.querySelector('style')?.remove();
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    role: 'img',
    'font-size': '12.5',
    color: '#1c2330',
    style: 'background:#fff',
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  return { ...words, svg: roundedSvg(svg.outerHTML) };
}
