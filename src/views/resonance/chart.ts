import * as Plot from '@observablehq/plot';
import { spreadRows } from '../../numerics/statistics.js';
import type { Traced } from '../../read/sparameters/resonance.js';
import { toDb } from '../../read/sparameters/trace.js';
import { axisFor, COLOURS, chart, shortened, VERMILION } from '../kit/chart.js';
import type { Chart } from '../kit/page.js';

const DRAWN_POINTS = 1500;

/** The traces of one file, each with a ring at its dip. */
export function traceChart(traces: readonly Traced[]): Chart {
  const [unit, name] = traces[0].resonance.spanHz[1] >= 1e9 ? [1e9, 'GHz'] : [1e6, 'MHz'];
  const lines = traces.map(({ trace }) =>
    spreadRows(trace.hertz.length, DRAWN_POINTS).map((at) => [trace.hertz[at] / unit, toDb(trace.magnitude[at])]),
  );
  const dips = traces.flatMap(({ resonance: { frequencyHz, depthDb } }) =>
    frequencyHz === null ? [] : [[frequencyHz / unit, depthDb]],
  );
  const all = lines.flat();
  return chart({
    name: `trace-${traces[0].resonance.file}`,
    title: shortened(traces[0].resonance.file),
    plot: {
      x: axisFor(
        `frequency [${name}]`,
        all.map(([x]) => x),
        false,
      ),
      y: axisFor(
        'reflection [dB]',
        all.map(([, y]) => y),
        false,
      ),
      marks: [
        ...lines.map((line, k) => Plot.line(line, { stroke: COLOURS[k % 6], strokeWidth: 1.8 })),
        Plot.dot(dips, { r: 5, stroke: VERMILION, strokeWidth: 2 }),
      ],
    },
  });
}
