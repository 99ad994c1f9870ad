// A resonator behind a lossy feed reflects the power P = B (g² + x²) / (1 + x²), where x is the detuning and B the
// baseline. So P / (B − P) is a parabola in x, however coarse the sweep. In dB the same dip is a cusp, which no
// parabola fits.
import { type Dip, noiseSpan } from './dips.js';
import { fromDb, type Trace, toDb } from './trace.js';

export interface Bottom {
  hertz: number;
  power: number;
  baseline: number;
  /** Where the bottom would lie without its ripple, if that is elsewhere. */
  smoothHertz?: number;
}

export const matchDb = -10;

const straightened = (power: number, baseline: number): number => power / (baseline - power);

/** The least-squares parabola c0 + c1·x + c2·x², through polynomials that are orthogonal on the points. */
function fitParabola(xs: number[], ys: number[]): [number, number, number] {
  const mean = (term: (x: number, at: number) => number): number =>
    xs.reduce((sum, x, at) => sum + term(x, at), 0) / xs.length;
  const centre = mean((x) => x);
  const variance = mean((x) => (x - centre) ** 2);
  const skew = mean((x) => (x - centre) ** 3) / variance;
  const bend = (x: number): number => (x - centre) ** 2 - skew * (x - centre) - variance;
  const slope = mean((x, at) => (x - centre) * ys[at]) / variance;
  const c2 = mean((x, at) => bend(x) * ys[at]) / mean((x) => bend(x) ** 2);
  return [mean((_, at) => ys[at]) - slope * centre + c2 * bend(0), slope - c2 * (2 * centre + skew), c2];
}

/** The lowest sample's neighbours, and further samples for as long as noise could hide the true bottom among them. */
function bottomSamples({ magnitude }: Trace, { at, shoulder }: Dip, noise: number): number[] {
  const ceiling = Math.min(magnitude[at] + 2 * noiseSpan * noise, (magnitude[at] + shoulder) / 2);
  let first = at - 1;
  let last = at + 1;
  while (first > 0 && magnitude[first] <= ceiling) first--;
  while (last < magnitude.length - 1 && magnitude[last] <= ceiling) last++;
  return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
}

/** A fit that stays this many times above the lowest sample's power, which is 6 dB, has smoothed a null away. */
const MISSED_NULL = 4;

/** `fitted` is the power that the parabola has at the bottom. */
function bottomThrough(trace: Trace, dip: Dip, samples: readonly number[]): Bottom & { fitted: number } {
  const { hertz, magnitude } = trace;
  const first = samples[0];
  const last = samples[samples.length - 1];
  const width = hertz[last] - hertz[first];
  const offset = (at: number): number => (hertz[at] - hertz[dip.at]) / width;
  const power = (at: number): number => magnitude[at] ** 2;
  const checks = [first - 1, last + 1].filter((at) => at >= 0 && at < hertz.length);

  // The baseline is unknown: take the one whose parabola best foretells the next sample on either side.
  const floor = Math.max(dip.shoulder ** 2, power(first), power(last));
  const fits = Array.from({ length: 80 }, (_, step) => {
    const baseline = floor * (1 + 10 ** (1 - step / 16));
    const [c0, c1, c2] = fitParabola(
      samples.map(offset),
      samples.map((at) => straightened(power(at), baseline)),
    );
    const powerAt = (x: number): number => baseline * (1 - 1 / (1 + c0 + c1 * x + c2 * x * x));
    const misfit = Math.hypot(...checks.map((at) => powerAt(offset(at)) - power(at)));
    return { baseline, vertex: c2 > 0 ? -c1 / (2 * c2) : NaN, powerAt, misfit };
  });
  const { baseline, vertex, powerAt, misfit } = fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
  if (!(vertex > offset(first) && vertex < offset(last)))
    return { hertz: hertz[dip.at], power: power(dip.at), baseline, fitted: 0 };

  // A null is claimed no deeper than the fit can tell. Its error between the samples is about a sixteenth of the misfit.
  const resolved = Math.max(powerAt(vertex) < baseline ? powerAt(vertex) : 0, misfit / 16);
  return {
    hertz: hertz[dip.at] + vertex * width,
    power: Math.min(resolved, power(dip.at)),
    baseline,
    fitted: powerAt(vertex),
  };
}

/** The dip's true minimum, between samples. Its frequency and its depth are those of one point. */
export function findBottom(trace: Trace, dip: Dip, noise: number): Bottom {
  const { hertz, magnitude } = trace;
  const broad = bottomThrough(trace, dip, bottomSamples(trace, dip, noise));
  const isBeside = broad.hertz < hertz[dip.at - 1] || broad.hertz > hertz[dip.at + 1];
  const isNull = Math.min(magnitude[dip.at - 1], magnitude[dip.at + 1]) ** 2 > MISSED_NULL * magnitude[dip.at] ** 2;
  if (!isBeside) return broad;
  if (!isNull && broad.fitted <= MISSED_NULL * magnitude[dip.at] ** 2)
    return { ...broad, power: Math.max(broad.power, broad.fitted) };
  return {
    ...bottomThrough(trace, dip, [dip.at - 1, dip.at, dip.at + 1]),
    baseline: broad.baseline,
    smoothHertz: broad.hertz,
  };
}

/** Where the trace rises through −10 dB on one side of the bottom, or nothing if the sweep ends first. */
export function bandEdge({ hertz, magnitude }: Trace, bottom: Bottom, step: 1 | -1): number | undefined {
  const level = fromDb(matchDb) ** 2;
  let inner = { hertz: bottom.hertz, power: bottom.power };
  let at = step > 0 ? hertz.findIndex((f) => f > bottom.hertz) : hertz.findLastIndex((f) => f < bottom.hertz);
  for (; at >= 0 && at < hertz.length; at += step) {
    const power = magnitude[at] ** 2;
    if (power < level) {
      inner = { hertz: hertz[at], power };
      continue;
    }
    const isResonator = power < bottom.baseline;
    const linearised = (p: number): number =>
      isResonator ? Math.sqrt(straightened(p, bottom.baseline) - straightened(bottom.power, bottom.baseline)) : toDb(p);
    const share = (linearised(level) - linearised(inner.power)) / (linearised(power) - linearised(inner.power));
    return inner.hertz + share * (hertz[at] - inner.hertz);
  }
  return undefined;
}
