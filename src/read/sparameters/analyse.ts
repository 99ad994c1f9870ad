import { option } from '../../base/mentions.js';
import { formatQuantity } from '../units.js';
import { type Dip, findDips, noiseOf, noiseSpan } from './dips.js';
import { type Bottom, bandEdge, findBottom, matchDb } from './interpolate.js';
import { extent, fromDb, type Trace, toDb } from './trace.js';

export interface Analysis {
  kind: 'resonance' | 'flat' | 'broadband' | 'edge' | 'phase';
  /** This and the next three are null unless `kind` is `resonance`. */
  frequencyHz: number | null;
  depthDb: number | null;
  /** Between the −10 dB points. Null also when the sweep does not hold both. */
  bandwidthHz: number | null;
  band: [number, number] | null;
  lowestSample: { frequencyHz: number; db: number } | null;
  /** Deepest first. */
  otherDips: { frequencyHz: number; depthDb: number }[];
  /** Says in words what is not plain. Unless `kind` is `resonance`, the first gives the reason. */
  warnings: string[];
}

const flatDb = 1;
const clearDipDb = 3;
const outstandingDb = 15;
const notableShift = 0.001;
const mostOtherDips = 10;

const none = { frequencyHz: null, depthDb: null, bandwidthHz: null, band: null };

export function phaseOnly(): Analysis {
  const reason = 'The file holds phase, not magnitude. Export the trace in dB.';
  return { kind: 'phase', ...none, lowestSample: null, otherDips: [], warnings: [reason] };
}

const show = (hertz: number): string => formatQuantity(hertz, 'frequency', 5);
const depthOf = ({ power }: Bottom): number => toDb(Math.sqrt(power));
const isClear = ({ prominenceDb }: Dip): boolean => prominenceDb >= clearDipDb;

/** The first and last of the samples around `at` that are all below −10 dB. */
function matchedRun({ magnitude }: Trace, at: number): [number, number] {
  const level = fromDb(matchDb);
  let first = at;
  let last = at;
  while (magnitude[at] < level && magnitude[first - 1] < level) first--;
  while (magnitude[at] < level && magnitude[last + 1] < level) last++;
  return [first, last];
}

/** Why the lowest sample is not a resonance, if it is not. */
function objection(trace: Trace, lowest: number, dips: Dip[], noise: number): [Analysis['kind'], string] | undefined {
  const { hertz, magnitude } = trace;
  const [low, high] = extent(magnitude);
  const range = `between ${toDb(low).toFixed(2)} and ${toDb(high).toFixed(2)} dB`;
  const flat: ['flat', string] = [
    'flat',
    `The trace is flat: it stays ${range}, with no clear dip. Check the connection and the sweep's range.`,
  ];
  if (toDb(high) - toDb(low) < flatDb || high - low <= noiseSpan * noise) return flat;

  const [first, last] = matchedRun(trace, lowest);
  const width = (2 * (hertz[last] - hertz[first])) / (hertz[last] + hertz[first]);
  const broadband: ['broadband', string] = [
    'broadband',
    `The match is broadband: below ${matchDb} dB from ${show(hertz[first])} to ${show(hertz[last])}, with no single resonance.`,
  ];
  const ripples = dips.filter((dip) => isClear(dip) && dip.at >= first && dip.at <= last);
  const below = (dip?: Dip): number => (dip ? toDb(magnitude[dip.at]) - toDb(low) : Infinity);
  // However wide the match, one dip may stand far out of it.
  if (dips[0]?.at === lowest && dips[0].prominenceDb >= outstandingDb && below(dips[1]) >= outstandingDb / 2)
    return undefined;
  if (width > 0.2 && ripples.length >= 3) return broadband;

  const main = dips.find((dip) => dip.at === lowest);
  const prominence = main?.prominenceDb ?? 0;
  const rivals = dips.filter((dip) => dip !== main && dip.prominenceDb > Math.max(prominence / 3, flatDb / 3));
  // A cable's ripple is many shallow dips alike. A poorly matched patch is a shallow dip alone.
  if (rivals.length >= 2 && !dips.some(isClear) && toDb(high) - toDb(low) < 2 * clearDipDb) return flat;
  if (prominence < flatDb) {
    const isCentral = Math.abs(lowest / (hertz.length - 1) - 0.5) < 0.3;
    if (isCentral && width > 0.2) return broadband;
    if (isCentral && toDb(high) - toDb(low) < clearDipDb) return flat;
    return [
      'edge',
      `The minimum, at ${show(hertz[lowest])}, is at the edge of the sweep or hardly below it. Sweep further that way.`,
    ];
  }
  const fillsSweep = first === 0 && last === hertz.length - 1;
  return width > 1 || (width > 0.2 && fillsSweep) ? broadband : undefined;
}

function bandOf(trace: Trace, bottom: Bottom, warnings: string[]): [number, number] | null {
  if (depthOf(bottom) >= matchDb) {
    warnings.push(`The dip reaches only ${depthOf(bottom).toFixed(1)} dB, so it has no ${matchDb} dB bandwidth.`);
    return null;
  }
  const low = bandEdge(trace, bottom, -1);
  const high = bandEdge(trace, bottom, 1);
  if (low !== undefined && high !== undefined) return [low, high];
  warnings.push(`The ${matchDb} dB band runs past the end of the sweep, so its width is unknown.`);
  return null;
}

/** `first` is the one at the lowest frequency, and a number asks for the one nearest to so many hertz. */
export type DipChoice = 'deepest' | 'first' | number;

function chosen(found: readonly { bottom: Bottom }[], choice: DipChoice): number {
  const distances = found.map(({ bottom }, at) =>
    choice === 'deepest' ? at : Math.abs(bottom.hertz - (choice === 'first' ? 0 : choice)),
  );
  return distances.indexOf(Math.min(...distances));
}

export function analyseTrace(trace: Trace, choice: DipChoice = 'deepest'): Analysis {
  const { hertz, magnitude } = trace;
  const [low, high] = extent(magnitude);
  const lowest = magnitude.indexOf(low);
  const lowestSample = { frequencyHz: hertz[lowest], db: toDb(low) };
  const noise = noiseOf(magnitude);
  const dips = findDips(magnitude, noise);
  const objected = objection(trace, lowest, dips, noise);
  const isOverruled = choice !== 'deepest' && objected?.[0] !== 'flat' && dips.some(isClear);
  const [kind, reason] = objected && !isOverruled ? objected : (['resonance'] as const);
  const warnings = reason === undefined ? [] : [reason];
  if (toDb(high) > 1)
    warnings.push(
      `The trace rises to +${toDb(high).toFixed(1)} dB, which no passive antenna does. Check the calibration.`,
    );

  const isListed = (dip: Dip): boolean =>
    dip.at === lowest
      ? kind === 'resonance' && (!objected || isClear(dip))
      : isClear(dip) || (dip.prominenceDb >= flatDb && toDb(magnitude[dip.at]) < matchDb);
  const listed = kind === 'flat' || kind === 'broadband' ? [] : dips.filter(isListed);
  const found = listed
    .slice(0, choice === 'deepest' ? mostOtherDips + 1 : 200)
    .map((dip) => ({ dip, bottom: findBottom(trace, dip, noise) }));
  const main = kind === 'resonance' ? found.splice(chosen(found, choice), 1)[0] : undefined;
  const otherDips = found
    .slice(0, mostOtherDips)
    .map(({ bottom }) => ({ frequencyHz: bottom.hertz, depthDb: depthOf(bottom) }))
    .sort((a, b) => a.depthDb - b.depthDb);
  if (main === undefined) return { kind, ...none, lowestSample, otherDips, warnings };

  const { dip, bottom } = main;
  const band = bandOf(trace, bottom, warnings);
  const halfway = (bottom.power + dip.shoulder ** 2) / 2;
  if (Math.min(magnitude[dip.at - 1], magnitude[dip.at + 1]) ** 2 > halfway) {
    warnings.push('Only one sample falls well inside the dip, so its figures are rough. Sweep with more points.');
  }
  if (bottom.smoothHertz !== undefined && Math.abs(bottom.smoothHertz / bottom.hertz - 1) > notableShift) {
    warnings.push(
      `This is the deepest point of a dip that has ripple or noise on it. The middle of the whole dip is at ${show(bottom.smoothHertz)}.`,
    );
  }
  const rival = otherDips.find(
    (other) =>
      other.depthDb < depthOf(bottom) + clearDipDb || (other.frequencyHz < bottom.hertz && other.depthDb < matchDb),
  );
  if (typeof choice === 'number' && Math.abs(bottom.hertz / choice - 1) > 0.2)
    warnings.push(`The dip nearest to ${show(choice)} is far from it, at ${show(bottom.hertz)}.`);
  if (rival !== undefined && choice === 'deepest') {
    warnings.push(
      `Another dip, at ${show(rival.frequencyHz)}, reaches ${rival.depthDb.toFixed(1)} dB. Check which is the mode that you want, and choose it with ${option('dip')}.`,
    );
  }
  const bandwidthHz = band === null ? null : band[1] - band[0];
  return {
    kind,
    frequencyHz: bottom.hertz,
    depthDb: depthOf(bottom),
    bandwidthHz,
    band,
    lowestSample,
    otherDips,
    warnings,
  };
}
