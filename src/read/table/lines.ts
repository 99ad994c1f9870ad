// What kind of line a row of cells is.

import { findUnit } from '../units.js';
import { isMissing, isOtherUnit, isText, isValue, UNSAVED_FORMULA } from './numeral.js';

export const commentMark = /^(?:[#!%]+|\/\/|;)\s*/;

export const isComment = (firstCell: string): boolean =>
  commentMark.test(firstCell) && !isMissing(firstCell) && firstCell !== UNSAVED_FORMULA;

/** `#3` is a sample's label in a column of text, and a row commented out in a column of numbers. */
export const isLabel = (firstCell: string): boolean => /^#\d+[a-z]?$/i.test(firstCell);

/** Rules, code fences and the brackets that instruments put around their data. */
export function isDecoration(cells: readonly string[]): boolean {
  return /^(?:#?[-=_+:*]{5,}|```\w*|BEGIN(?: \w+)?|END)$/.test(cells.join('')) && !cells.includes('-');
}

export const isContent = (cells: readonly string[]): boolean =>
  !isDecoration(cells) && (!isComment(cells[0]) || isLabel(cells[0]));

/** Whether the row is nothing but numbers, at whatever separator. */
export function isNumbers(cells: readonly string[]): boolean {
  const parts = cells
    .flatMap((cell) => (isValue(cell) ? cell : cell.split(/[\s,;|]+/)))
    .filter((part) => !isMissing(part));
  return parts.length > 0 && parts.every(isValue);
}

/** A key and its one value, as in `Exposure,30` or `Gain = 2`. */
export function isSetting(cells: readonly string[]): boolean {
  const [key, ...rest] = cells.filter((cell) => cell !== '' && cell !== '=' && cell !== ':');
  return rest.length === 1 && isText(key) && isValue(rest[0]);
}

/** Whether the row has values where the table has them. */
export function looksLikeData(cells: readonly string[], numeric: readonly number[]): boolean {
  return numeric.filter((column) => isValue(cells[column] ?? '')).length > numeric.length / 2;
}

/** Whether it has names there. */
export function looksLikeNames(cells: readonly string[], numeric: readonly number[]): boolean {
  const own = numeric.map((column) => cells[column] ?? '');
  const named = own.filter(isText).length;
  return (
    !own.some(isValue) &&
    ((named >= numeric.length / 2 && named >= Math.min(2, numeric.length)) ||
      (named > 0 && cells[0] === '' && cells.length > 1))
  );
}

const unitWord =
  /^(?:[-–—#1]|\[.*\]|\(.*\)|[^\s/]{1,8}\/[^\s/]{1,8}|\S*[°%^²³]\S*|(?:milli|micro|kilo)?(?:volt|amp|ampere|second|sec|minute|hour|watt|degree|count|gram|newton|ohm)s?|deg ?[CF]|kelvin|celsius|sequence|a\.?u\.?|arb\.?.*|cps|sccm|slpm|ntu|adu)$/i;

export function isUnitsRow(cells: readonly string[], numeric: readonly number[]): boolean {
  const filled = numeric.map((column) => cells[column] ?? '').filter((cell) => cell !== '');
  const isUnit = (cell: string): boolean => unitWord.test(cell) || isOtherUnit(cell) || findUnit(cell) !== undefined;
  // Over a column of counts or ratios, people write anything.
  return filled.some((cell) => isUnit(cell) && isText(cell)) && filled.filter(isUnit).length >= 0.6 * filled.length;
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  let best = 0;
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count >= (counts.get(best) ?? 0)) best = value;
  }
  return best;
}
