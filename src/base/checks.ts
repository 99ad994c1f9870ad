import { InputError } from './errors.js';
import { didYouMean } from './suggest.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A plain decimal number. `Number` alone would take "", "0x10" and "Infinity". */
export function parseNumber(text: string, label: string): number {
  const plain = text.trim().replace(/^[−–]/, '-');
  if (DECIMAL.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  const advice = /\d,\d/.test(plain) ? ' Write decimals with a point, and no thousands separators.' : '';
  throw new InputError(`${label} needs a finite number, and was given "${text}".${advice}`);
}

const SHOWN_ITEMS = 4;

export function shownValue(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return 'an object';
  const isShort = value.length <= SHOWN_ITEMS && !value.some(Array.isArray);
  return isShort ? `[${value.map(shownValue).join(', ')}]` : 'a list';
}

export function wholeRefusal(value: unknown, least: number, most: number): string {
  const isOpen = most === Number.MAX_SAFE_INTEGER && !(typeof value === 'number' && value > most);
  const range = isOpen ? `${least} or more` : `from ${least} to ${most}`;
  return `must be a whole number, ${range}, and was given ${shownValue(value)}.`;
}

export function choiceRefusal(value: unknown, choices: readonly string[]): string {
  const advice = typeof value === 'string' ? didYouMean(value, choices) : '';
  return `cannot be ${shownValue(value)}.${advice} The choices are ${choices.join(', ')}.`;
}

// The table of options checks each option alone. These are for values whose limits depend on something else.

export function checkWhole(value: number, label: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${label} ${wholeRefusal(value, least, most)}`);
}

export function checkBetween(value: number, label: string, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  throw new InputError(`${label} must be a number from ${least} to ${most}, and was given ${shownValue(value)}.`);
}

export function checkPositive(value: number, label: string): number {
  if (Number.isFinite(value) && value > 0) return value;
  throw new InputError(`${label} must be a number above 0, and was given ${shownValue(value)}.`);
}

export function checkChoice<Choice extends string>(value: string, label: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new InputError(`${label} ${choiceRefusal(value, choices)}`);
}
