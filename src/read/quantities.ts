import { parseNumber } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { quote } from '../base/wording.js';
import { parseQuantity, type QuantityKind } from './units.js';

export interface Toleranced {
  readonly value: number;
  /** Either way, in the value's unit. */
  readonly tolerance?: number;
}

/** A length or frequency in SI, or without a kind a plain number. */
const parseValue = (text: string, flag: string, kind?: QuantityKind): number =>
  kind ? parseQuantity(text, kind, flag) : parseNumber(text, flag);

function parsePositive(text: string, flag: string, kind?: QuantityKind): number {
  const value = parseValue(text, flag, kind);
  if (value > 0) return value;
  throw new InputError(`${flag} must be above 0, and was given ${quote(text)}.`);
}

/** In `1.6±0.1mm` and `2.4..2.5GHz`, the last unit serves both numbers. */
const withUnitOf = (last: string, text: string): string =>
  /[\d.]\s*$/.test(text) ? text + (/[\p{L}"]*$/u.exec(last.trim()) as RegExpExecArray)[0] : text;

/** `0.1mm`, or `10%` of `value`. */
export function parseTolerance(text: string, value: number, flag: string, kind?: QuantityKind): number {
  const label = `${flag} tolerance`;
  const [, percent] = /^(.*)%\s*$/.exec(text) ?? [];
  const tolerance = percent === undefined ? parseValue(text, label, kind) : (value * parseNumber(percent, label)) / 100;
  if (tolerance >= 0 && tolerance < value) return tolerance;
  throw new InputError(`${flag}: the tolerance ${quote(text)} must be 0 or more, and smaller than the value itself.`);
}

const PLUS_MINUS = /±|\+\/?-/;

/** `4.4`, `4.4±0.2`, `1.6mm+-10%`. */
export function parseToleranced(text: string, flag: string, kind?: QuantityKind): Toleranced {
  const [nominal, tolerance, ...extra] = text.split(PLUS_MINUS);
  if (extra.length > 0) throw new InputError(`${flag}: ${quote(text)} has two tolerances. Keep one.`);
  if (tolerance === undefined) return { value: parsePositive(text, flag, kind) };
  const value = parsePositive(kind ? withUnitOf(tolerance, nominal) : nominal, flag, kind);
  return { value, tolerance: parseTolerance(tolerance, value, flag, kind) };
}

/** `2.4GHz..2.5GHz` or `2.45GHz±1%`, in hertz. */
export function parseBand(text: string): [number, number] {
  const ends = text.split('..');
  if (ends.length === 2) {
    const [low, high] = [withUnitOf(ends[1], ends[0]), ends[1]].map((end) =>
      parsePositive(end, option('bandHz'), 'frequency'),
    );
    return [low, high];
  }
  if (!PLUS_MINUS.test(text)) {
    throw new InputError(
      `${option('bandHz')}: ${quote(text)} is not a band. Write it like 2.4GHz..2.5GHz or 2.45GHz±1%.`,
    );
  }
  const { value, tolerance = 0 } = parseToleranced(text, option('bandHz'), 'frequency');
  return [value - tolerance, value + tolerance];
}
