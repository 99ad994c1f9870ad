import type { Expr } from '../../kernels/graph/graph.js';
import { constant, parameter } from '../../kernels/graph/graph.js';
import { parseNumber } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { option } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import type { Range } from '../options/table/problem.js';
import { isPi } from './formula/spellings.js';

const SCALES = ['linear', 'log', 'int'] as const;
/** `int` is linear, and takes whole numbers only. */
export type Scale = (typeof SCALES)[number];

/** Equal bounds fix a parameter. An open end is ±Infinity. */
export interface Parameter {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
  readonly scale: Scale;
  /** A guess at the value, which `auto` tries among its own. */
  readonly start?: number;
}

export const isFree = ({ lower, upper }: Parameter): boolean => lower < upper;
export const isOpen = ({ lower, upper }: Parameter): boolean => lower === -Infinity || upper === Infinity;
export const isWhole = ({ scale }: Parameter): boolean => scale === 'int';

function parseValue(text: string, label: string): number {
  const [, sign, factor] = /^\s*([+-]?)(?:([\d.]+)\s*\*?\s*)?(?:pi|π)\s*$/.exec(text) ?? [];
  return sign === undefined ? parseNumber(text, label) : parseNumber(sign + (factor ?? '1'), label) * Math.PI;
}

function parseEnd(text: string, label: string): number | null {
  if (text.trim() === '') return null;
  const [, sign] = /^\s*([+\-−]?)(?:inf|infinity|∞)\s*$/i.exec(text) ?? [];
  if (sign === undefined) return parseValue(text, label);
  return sign === '' || sign === '+' ? Infinity : -Infinity;
}

function parseRange(text: string, label: string): readonly [number | null, number | null, string] {
  const [bounds, scale = 'linear', ...extra] = text.split(':');
  const ends = bounds.split('..');
  if (ends.length > 2 || extra.length > 0 || bounds.includes('...') || !/^[a-z]+$/i.test(scale.trim())) {
    throw new InputError(
      `${label} was given "${text}". Write a range as 0..10, 0.., 1e-3..1e4:log or 1..20:int, or one fixed value.`,
    );
  }
  const values = ends.map((end) => (ends.length === 1 ? parseValue : parseEnd)(end, label));
  return [values[0], values[ends.length - 1], scale.trim().toLowerCase()];
}

function toParameter(name: string, range: Range): Parameter {
  const label = `${option('parameters')} ${name}`;
  const fixed = [range ?? NaN, range ?? NaN];
  const [from, to, scale = 'linear'] =
    typeof range === 'string' ? parseRange(range, label) : Array.isArray(range) ? range : fixed;
  const lower = from === null ? -Infinity : from;
  const upper = to === null ? Infinity : to;
  const isBound = (end: unknown): boolean => typeof end === 'number' && !Number.isNaN(end);
  if (!isBound(lower) || !isBound(upper) || (lower === upper && !Number.isFinite(lower))) {
    throw new InputError(
      `${label} has the bounds ${lower} and ${upper}. Both must be finite numbers, or -Infinity and Infinity for open ends.`,
    );
  }
  if (lower > upper) throw new InputError(`${label} has its bounds reversed. Write ${upper}..${lower}.`);
  if (!SCALES.includes(scale)) {
    throw new InputError(
      `${label} has the scale "${scale}". The scales are linear and log, and int for whole numbers.`,
    );
  }
  if (scale === 'log' && lower <= 0 && upper >= 0) {
    throw new InputError(
      `${label} is logarithmic, so its range cannot include 0. Use a small bound such as 1e-6, or drop ":log".`,
    );
  }
  const isWholeEnd = (end: number): boolean =>
    !Number.isFinite(end) || (Number.isInteger(end) && Math.abs(end) <= LIMITS.wholeNumber);
  if (scale === 'int' && !(isWholeEnd(lower) && isWholeEnd(upper))) {
    throw new InputError(
      `${label} takes whole numbers, so its bounds must be whole too, and within ±${LIMITS.wholeNumber}. It has ${lower}..${upper}.`,
    );
  }
  return { name, lower, upper, scale };
}

export const stemOf = (name: string): string => name.replace(/\[\d+\]$/, '');

/** `x[3]` is the third element of the vector `x`. */
function splitName(name: string): { stem: string; index?: number } {
  const [, stem, index] = /^([\p{L}_][\p{L}\p{Nd}_₀-₉]*)(?:\[([1-9]\d*)\])?$/u.exec(name) ?? [];
  if (stem === undefined || isPi(stem) || stem === '__proto__') {
    const vector = name.includes('[') ? ' A vector is written with its length, as in x[30].' : '';
    throw new InputError(
      `"${name}" cannot name a parameter. Use letters, digits and "_", start with a letter, and avoid pi.${vector}`,
    );
  }
  return { stem, index: index === undefined ? undefined : Number(index) };
}

/** The length of each vector by its name, in order, with 0 for a plain parameter. */
export function lengthsOf(names: readonly string[]): Map<string, number> {
  const lengths = new Map<string, number>();
  for (const { stem, index = 0 } of names.map(splitName)) {
    const known = lengths.get(stem) ?? index;
    if ((known === 0) !== (index === 0)) {
      throw new InputError(`${option('parameters')} ${stem} is given both as a number and as a vector. Keep one.`);
    }
    lengths.set(stem, Math.max(known, index));
  }
  return lengths;
}

/** `x[30]` stands for `x[1]` to `x[30]`. Beside it, `x[4]` gives that one element a range of its own. */
export function toParameters(ranges: Readonly<Record<string, Range>>): Parameter[] {
  const lengths = [...lengthsOf(Object.keys(ranges))];
  const count = lengths.reduce((sum, [, length]) => sum + Math.max(1, length), 0);
  if (count > LIMITS.parameters) {
    throw new InputError(`There are ${count} parameters, and the limit is ${LIMITS.parameters}.`);
  }
  return lengths.flatMap(([stem, length]) => {
    if (length === 0) return [toParameter(stem, ranges[stem])];
    const last = toParameter(`${stem}[${length}]`, ranges[`${stem}[${length}]`]);
    return Array.from({ length }, (_, i) => `${stem}[${i + 1}]`).map((name) =>
      Object.hasOwn(ranges, name) ? toParameter(name, ranges[name]) : { ...last, name },
    );
  });
}

/** The parameters with the guesses of `--start`. A vector's name gives a guess to each of its elements. */
export function withStarts(
  parameters: readonly Parameter[],
  starts: Readonly<Record<string, number | string>> = {},
): Parameter[] {
  const names = parameters.flatMap((parameter) => [parameter.name, stemOf(parameter.name)]);
  const unknown = Object.keys(starts).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `${option('start')} ${unknown} names no parameter of the formula.${didYouMean(unknown, names)}`,
    );
  }
  return parameters.map((parameter) => {
    const key = [parameter.name, stemOf(parameter.name)].find((name) => Object.hasOwn(starts, name));
    if (key === undefined) return parameter;
    const { lower, upper } = parameter;
    const label = `${option('start')} ${key}`;
    const start = parseValue(String(starts[key]), label);
    if (start < lower || start > upper) {
      const range = lower === upper ? `is fixed at ${lower}` : `has the range ${rangeText(parameter)}`;
      throw new InputError(`${label} is ${start}, but ${parameter.name} ${range}. Change one of the two.`);
    }
    if (isWhole(parameter) && !Number.isInteger(start)) {
      throw new InputError(`${label} is ${start}, but ${parameter.name} takes whole numbers.`);
    }
    return { ...parameter, start };
  });
}

export const orNull = (end: number): number | null => (Number.isFinite(end) ? end : null);

/** As `--param` takes it, without the scale: `0..10`, `0..`. */
export const rangeText = ({ lower, upper }: Parameter): string => `${orNull(lower) ?? ''}..${orNull(upper) ?? ''}`;

/** What `toParameters` reads back, after a trip through JSON too. */
export function toRanges(parameters: readonly Parameter[]): Record<string, Range> {
  return Object.fromEntries(
    parameters.map(({ name, lower, upper, scale }) => [name, [orNull(lower), orNull(upper), scale]]),
  );
}

/** Every parameter's value by name, given those of the free ones in order. */
export function namedValues(parameters: readonly Parameter[], free: ArrayLike<number>): Record<string, number> {
  const values: Record<string, number> = {};
  let next = 0;
  for (const parameter of parameters) values[parameter.name] = isFree(parameter) ? free[next++] : parameter.lower;
  return values;
}

/** What each name stands for in a graph: a fixed parameter is its value, and the free ones are numbered in order. */
export function parameterExprs(parameters: readonly Parameter[]): Map<string, Expr> {
  let next = 0;
  return new Map(parameters.map((own) => [own.name, isFree(own) ? parameter(next++) : constant(own.lower)]));
}
