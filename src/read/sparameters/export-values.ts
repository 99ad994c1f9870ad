// The forms in which an export may hold a reflection, such as dB or VSWR.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { VALUE_KINDS, type ValueKind } from '../../options/choices.js';
import { parametersIn } from './parameter-names.js';
import { extent, fromDb, median } from './trace.js';
import { withoutVariables } from './variables.js';

/** `unstated` includes "magnitude", which CST also writes over decibels. */
export type MagnitudeKind = Exclude<ValueKind, 'real-imaginary' | 'impedance'>;

export type ColumnKind = MagnitudeKind | 'real' | 'imaginary' | 'phase' | 'unstated';

const headerWords: [ColumnKind, RegExp][] = [
  ['phase', /phase|\b(?:pha|deg|degrees?|c?ang|angle|arg|rad|radians?)\b|°/],
  ['vswr', /swr/],
  ['return-loss', /return ?loss|\brl\b/],
  ['db', /\bdb\b|log ?mag|\bmlog\b/],
  ['real', /\b(?:re|real|resistance|conductance)\b|^rs?\b/],
  ['imaginary', /\b(?:im|imag|imaginary|reactance|susceptance)\b|^j?xs?\b/],
  ['magnitude', /\blin(?:ear)?\b|lin ?mag|\bmlin\b/],
];

export function kindInHeader(header: string): ColumnKind {
  // Ports and design variables may be called anything.
  const bare = parametersIn(header).reduce((rest, { text }) => rest.replace(text, ' '), withoutVariables(header));
  const words = bare.toLowerCase().replace(/s?\d+|_/g, ' ');
  return headerWords.find(([, pattern]) => pattern.test(words))?.[0] ?? 'unstated';
}

const fix = `Say what it holds with ${option('values')} ${VALUE_KINDS.join('|')}.`;

/** What unlabelled values must be, where only one kind fits them. */
export function kindOfValues(values: Float64Array, place: string): 'db' | 'magnitude' | 'phase' {
  const [low, high] = extent(values);
  if (low < -10 && high > 10 && low >= -360 && high <= 360) return 'phase';
  if (low >= 0 && high <= 1.1) return 'magnitude';
  // Calibration errors lift decibels a little above 0. A real part never goes below −1.
  if (median(values) < 0 && high <= (low < -1.1 ? 1 : 0.05)) return 'db';
  throw new InputError(`${place} runs from ${low} to ${high} and does not say in what. ${fix}`);
}

export function toMagnitude(values: Float64Array, kind: MagnitudeKind, place: string): Float64Array {
  const [low] = extent(values);
  const middle = median(values);
  const refuse = (what: string): never => {
    throw new InputError(`${place} cannot be ${what}: it has values like ${kind === 'db' ? middle : low}. ${fix}`);
  };
  switch (kind) {
    case 'db':
      return middle > 0 && low > -0.5 && extent(values)[1] > 1 ? refuse('a reflection in dB') : values.map(fromDb);
    case 'return-loss':
      // Return loss is positive by definition, and negative on many instruments.
      return values.map((loss) => fromDb(middle > 0 ? -loss : loss));
    case 'vswr':
      return middle < 1 ? refuse('a VSWR') : values.map((ratio) => Math.abs((ratio - 1) / (ratio + 1)));
    case 'magnitude':
      return low < 0 ? refuse('a linear magnitude') : values;
  }
}
