// In a sweep of design variables, the deepest dip can jump to another mode from one trace to the next.

import { option } from '../../base/mentions.js';
import { largestRows } from '../../numerics/statistics.js';
import { formatQuantity } from '../units.js';
import { extent, median } from './trace.js';

const NEIGHBOURS = 3;
/** In the logarithm of the frequency. A disk's second mode lies 0.5 above its first. */
const JUMP = 0.22;
const MOST_TRACES = 5000;

interface Point {
  readonly frequencyHz: number | null;
  readonly variables: Readonly<Record<string, number | string>>;
  readonly otherDips: readonly { readonly frequencyHz: number }[];
}

/** For each trace, a warning if its dip lies far from those of the traces with the nearest variables. */
export function modeJumps(traces: readonly Point[]): (string | undefined)[] {
  const found = traces.filter(({ frequencyHz }) => frequencyHz !== null);
  const axes = Object.keys(found[0]?.variables ?? {}).flatMap((name) => {
    const values = found.map(({ variables }) => Number(variables[name]));
    const [low, high] = extent(values);
    return high > low ? [values.map((value) => value / (high - low))] : [];
  });
  if (found.length < 3 || found.length > MOST_TRACES || axes.length === 0) return [];
  const expected = found.map((_, own) => {
    const distance = (other: number): number =>
      other === own ? Infinity : axes.reduce((sum, axis) => sum + (axis[own] - axis[other]) ** 2, 0);
    const nearest = largestRows(found.length, Math.min(NEIGHBOURS, found.length - 1), (other) => -distance(other)).map(
      (other) => found[other].frequencyHz as number,
    );
    // Of two neighbours, one may be the odd one itself.
    return nearest.length === NEIGHBOURS
      ? median(nearest)
      : nearest.toSorted((a, b) => gap(a, found[own]) - gap(b, found[own]))[0];
  });
  const gaps = found.map((trace, at) => gap(expected[at], trace));
  const usual = median(gaps);
  return traces.map((trace) => {
    const at = found.indexOf(trace);
    const better = trace.otherDips.find((dip) => gap(expected[at], dip) < gaps[at] / 2);
    if (!(gaps[at] > JUMP && (better || gaps[at] > 3 * usual))) return undefined;
    const [own, near] = [trace.frequencyHz as number, expected[at]].map((hertz) =>
      formatQuantity(hertz, 'frequency', 4),
    );
    return `The dip at ${own} seems to be a different mode from its neighbours', which lie near ${near}. Choose among a trace's dips with ${option('dip', 'first')} or ${option('dip', 'FREQUENCY')}.`;
  });
}

const gap = (hertz: number, { frequencyHz }: Pick<Point, 'frequencyHz'>): number =>
  Math.abs(Math.log((frequencyHz as number) / hertz));
