import { checkChoice, checkWhole, parseNumber } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { clamp } from '../numerics/clamp.js';
import { parseInertia } from '../options/table/search.js';
import { type Listed, VARIABLES, type Varying } from '../options/table/sweep.js';
import { hyphenated } from '../options/wording.js';

export type Name = keyof typeof VARIABLES;
export const NAMES = Object.keys(VARIABLES) as Name[];
export type Value = number | string | null;

interface List {
  readonly name: Name;
  readonly values: readonly Value[];
}

/** Without a count, a range can only be sampled. */
interface Range {
  readonly name: Name;
  readonly from: number;
  readonly to: number;
  readonly count: number | null;
  readonly log: boolean;
}

export type Variation = List | Range;

export const choosesProblem = ({ name }: Variation): boolean => NAMES.indexOf(name) < NAMES.indexOf('method');
const isReal = (name: Name): boolean => VARIABLES[name] === 'real';
export const sizeOf = (variation: Variation): number =>
  'values' in variation ? variation.values.length : (variation.count ?? 0);

function along({ name, from, to, count, log }: Range, share: number): number {
  const value = log ? from * (to / from) ** share : from + (to - from) * share;
  if (!isReal(name)) return Math.round(value);
  // Rounded far below the step, which keeps a setting short enough to read and to type again.
  const step = Math.abs(log ? value * Math.log(to / from) : to - from) / (count ?? 1000);
  const decimals = 4 - Math.floor(Math.log10(step));
  const rounded =
    share % 1 === 0 || !(decimals >= 0 && decimals <= 100) ? value.toPrecision(15) : value.toFixed(decimals);
  return clamp(Number(rounded) + 0, Math.min(from, to), Math.max(from, to));
}

export function valueAt(variation: Variation, index: number): Value {
  return 'values' in variation ? variation.values[index] : along(variation, index / Math.max(1, sizeOf(variation) - 1));
}

/** The value that a number from 0 to 1 stands for. */
export function valueDrawn(variation: Variation, share: number): Value {
  if ('values' in variation) return variation.values[Math.floor(share * variation.values.length)];
  return along({ ...variation, count: null }, share);
}

/** The values that decide whether all of a variation's are allowed. */
export const extremesOf = (variation: Variation): readonly Value[] =>
  'values' in variation ? variation.values : [variation.from, variation.to];

function parseValue(name: Name, text: string, label: string): Value {
  if (text === '') throw new InputError(`${label} has an empty value. Write a list as 1,1.494,2.`);
  if (VARIABLES[name] === 'word') return text;
  if (name === 'speedLimit' && /^(none|null)$/i.test(text)) return null;
  if (name !== 'inertia' || !text.includes('..')) return parseNumber(text, label);
  return parseInertia(text).join('..');
}

function parseRange(name: Name, text: string, label: string): Variation {
  const [, start, end, options] = /^([^:]+?)\.\.([^:.][^:]*)((?::\s*(?:\d+|log)\s*){0,2})$/.exec(text) ?? [];
  const counts = options?.match(/\d+/g) ?? [];
  if (start === undefined || counts.length > 1) {
    throw new InputError(`${label} was given "${text}". Write a range as 0.5..2.5:9, or as 10..1000:3:log.`);
  }
  const from = parseNumber(start, label);
  const to = parseNumber(end, label);
  const log = options.includes('log');
  if (from === to) throw new InputError(`${label}: the range ${text} starts where it ends. Give the one value.`);
  if (log && !(from > 0 && to > 0)) throw new InputError(`${label}: both ends of a logarithmic range must be above 0.`);
  if (name === 'setup' || name === 'instance') {
    const [first, last] = [from, to]
      .map((own) => checkWhole(own, label, name === 'setup' ? 1 : 0, name === 'setup' ? 4 : 100))
      .sort((a, b) => a - b);
    if (counts.length === 0) return { name, values: Array.from({ length: last - first + 1 }, (_, i) => first + i) };
  }
  const count = counts.length > 0 ? checkWhole(Number(counts[0]), `The count of ${label}`, 2) : null;
  return { name, from, to, count, log };
}

/** `NAME=1,1.494,2` or `NAME=0.5..2.5:9`. In a list of inertias, `0.9..0.4` is one schedule. */
function parseVariation(flag: string): Variation {
  const [, given, values] = /^\s*(.+?)\s*=\s*(.*?)\s*$/s.exec(flag) ?? [];
  if (given === undefined)
    throw new InputError(`${option('vary')} "${flag}" needs a name and values, as in c1=1,1.494,2.`);
  const spelled = checkChoice(hyphenated(given).replace(/[_. ]/g, '-'), option('vary'), NAMES.map(hyphenated));
  const name = NAMES.find((candidate) => hyphenated(candidate) === spelled) as Name;
  const label = `${option('vary')} ${spelled}`;
  if (VARIABLES[name] !== 'word' && values.includes('..') && !values.includes(','))
    return parseRange(name, values, label);
  const list = values.split(',').map((text) => parseValue(name, text.trim(), label));
  if (new Set(list).size < list.length) {
    const twice = list.find((value, index) => list.indexOf(value) < index);
    throw new InputError(`${label} has ${twice ?? 'none'} twice. Commas part the values, and decimals take a point.`);
  }
  return { name, values: list };
}

/** In the grid's order, so that the order of the flags does not make another sweep. */
export function parseVariations(flags: readonly string[]): Variation[] {
  const variations = flags.map(parseVariation).sort((a, b) => NAMES.indexOf(a.name) - NAMES.indexOf(b.name));
  const twice = variations.find(({ name }, index) => name === variations[index + 1]?.name);
  if (twice)
    throw new InputError(`${option('vary')} ${hyphenated(twice.name)} is given twice. Put its values in one list.`);
  return variations;
}

/** A range of whole numbers as a list, without those that rounding makes twice. */
export function withoutRepeats(variation: Variation): Variation {
  if ('values' in variation || isReal(variation.name)) return variation;
  const values = new Set<Value>();
  for (let index = 0; index < sizeOf(variation); index++) values.add(valueAt(variation, index));
  return { name: variation.name, values: [...values] };
}

/** Each as `NAME=VALUES`. A pair in a list is a schedule of inertia. */
export function variationTexts(vary: Varying = []): string[] {
  if (typeof vary === 'string' || Array.isArray(vary)) return [vary].flat().map(String);
  const written = (item: Listed): string => (Array.isArray(item) ? item.join('..') : String(item));
  return Object.entries(vary).map(
    ([name, values]) => `${name}=${Array.isArray(values) ? values.map(written) : values}`,
  );
}
