// How a language writes the parts of a formula.
import { InputError } from '../../../base/errors.js';
import { option } from '../../../base/mentions.js';
import type { Language } from '../../../options/choices.js';
import { FUNCTION_NAMES } from '../spellings.js';

/** By function or operator, with #1, #2 and so on for its values. `null` where the language has none. */
export type Forms = Readonly<Record<string, string | null>>;

export interface Dialect {
  readonly language: Language;
  name(name: string): string;
  /** That of an integral. */
  variable?(name: string): string;
  /** Without a sign. */
  number(digits: string, isImaginary?: boolean): string;
  readonly forms: Forms;
  /** Those that differ for a complex value. */
  readonly complexForms?: Forms;
  /** The form of a function that is not listed. */
  otherwise(name: string): string;
  /** The form of a comparison that stands where a number should: 1 or 0. */
  readonly asNumber: string;
}

export const each = (names: string, form: (name: string) => string | null): Forms =>
  Object.fromEntries(names.split(' ').map((name) => [name, form(name)]));

export function lacks(language: Language, what: string): never {
  throw new InputError(
    `${option('export', language)}: that language has no ${what}. Use ${option('export', 'python')}.`,
  );
}

// biome-ignore format: a list
const RESERVED = new Set([
  ...'and as assert async await break class continue def del elif else except finally for from global if import in is lambda'.split(' '),
  ...'nonlocal not or pass raise return try while with yield None True False np special integrate'.split(' '),
  ...'auto bool case char const default do double enum extern false float goto inline int long register restrict short signed'.split(' '),
  ...'sizeof static struct switch true typedef union unsigned void volatile asm linux unix errno I NAN INFINITY'.split(' '),
  ...'model bessel fabs fmin fmax tgamma creal cimag carg y0 y1 yn jn'.split(' '),
  ...FUNCTION_NAMES,
]);

/** A name for each that is an identifier in Python and in C, and means nothing there. */
export function identifiers(names: readonly string[]): Map<string, string> {
  const taken = new Set<string>();
  return new Map(
    names.map((name) => {
      let plain = name.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
      while (taken.has(plain) || RESERVED.has(plain)) plain += '_';
      taken.add(plain);
      return [name, plain];
    }),
  );
}

/** So that no language takes it for a whole number. */
export const withPoint = (digits: string): string => (/^\d+$/.test(digits) ? `${digits}.0` : digits);
