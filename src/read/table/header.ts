import { findUnit, type Unit } from '../units.js';
import { isOtherUnit } from './numeral.js';

export function withoutBrackets(header: string): string {
  return header.replace(/\[[^[\]]*\]|\([^()]*\)/g, ' ').trim();
}

/** A header's words in lower case and its unit: `a_cm`, `Radius [mm]`, `f / GHz`, `height in mm`, `freqMHz`. */
export function parseHeader(header: string): { words: string[]; unit?: Unit } {
  const words = header
    .normalize('NFKC')
    .replace(/\("\)|\["\]/, ' inch')
    .replace(/([kMGT]?)Hz/g, (_, prefix: string) => ` ${prefix.toLowerCase()}hz`)
    .replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => word !== '');
  // "in" is a unit only at the very end, and the first word is always the name.
  const isUnit = (word: string, at: number): boolean =>
    at > 0 && findUnit(word) !== undefined && (word !== 'in' || at === words.length - 1);
  const at = words.findLastIndex(isUnit);
  if (at < 0) return { words };
  const from = words[at - 1] === 'in' ? at - 1 : at;
  return { words: words.toSpliced(from, at - from + 1), unit: findUnit(words[at]) };
}

/** A length or a frequency however it is written, or else what stands in brackets at the end if that looks like a unit. */
export function unitInHeader(header: string): string | undefined {
  const [, square, round] = /\[([^[\]]+)\]$|\(([^()]+)\)$/.exec(header) ?? [];
  if (square !== undefined && !findUnit(square)) return square;
  return round !== undefined && isOtherUnit(round) && !findUnit(round) ? round : parseHeader(header).unit?.symbol;
}

/** The columns as a formula would name them: without their units, where that is clear. */
export function shortNames(headers: readonly string[]): string[] {
  const short = headers.map(withoutBrackets);
  return short.map((name, at) => (name && short.indexOf(name) === short.lastIndexOf(name) ? name : headers[at]));
}
