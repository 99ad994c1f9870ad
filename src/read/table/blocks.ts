// The blocks of numbers that some rows may hold. Each kind of row that comes several times in a row suggests one.
import { commonest, isContent } from './lines.js';
import { isText, isValue } from './numeral.js';
import { isSpaces } from './split.js';

export interface Block {
  readonly width: number;
  /** The columns that hold values in most rows. */
  readonly numeric: readonly number[];
  readonly separator: string | undefined;
  /** Whether the first column could be R's row names, which the header leaves out. */
  readonly hasRowNames: boolean;
}

/** Rows from the first up to the end, which is not one of them. */
export type Run = [first: number, end: number];

/** So many kinds of row are tried, beside the one that the end of the rows suggests. */
const MOST_KINDS = 3;
/** R's row numbers may have gaps, and then reach up to this many times the number of rows. */
const ROW_NUMBER_REACH = 3;

function hasRowNames(
  rows: readonly string[][],
  numeric: readonly number[],
  separator: string | undefined,
  total: number,
): boolean {
  const firsts = rows.map(([first]) => first);
  const endsEmpty = rows.every((cells) => cells.at(-1) === '');
  if (separator === undefined || endsEmpty || new Set(firsts).size < firsts.length) return false;
  if (!numeric.includes(0)) return true;
  // Between commas, a cell too many is more often a decimal comma or a thousand, so the names must count by one.
  const isNext = (step: number): boolean => (separator === ',' ? step === 1 : step > 0);
  const counts = firsts.every(
    (name, at) => /^\d+$/.test(name) && (at === 0 || isNext(Number(name) - Number(firsts[at - 1]))),
  );
  return counts && (separator !== ',' || firsts.length > 2) && Number(firsts.at(-1)) <= ROW_NUMBER_REACH * total;
}

function blockOf(rows: readonly string[][], width: number, separator: string | undefined, total: number): Block {
  const isNumeric = (column: number): boolean =>
    rows.filter((cells) => isValue(cells[column] ?? '')).length >= rows.length / 2;
  const numeric = Array.from({ length: width }, (_, column) => column).filter(isNumeric);
  const whole = rows.filter((cells) => cells.length === width);
  // A separator at the end of every row makes no column.
  const used = whole.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), 0);
  return {
    width: numeric.length === 1 && used === 1 ? 1 : width,
    numeric,
    separator,
    hasRowNames: hasRowNames(whole, numeric, separator, total),
  };
}

/** Equal for rows that have their values in the same places. */
const kindOf = (cells: readonly string[]): string => cells.map((cell) => Number(isValue(cell))).join('');

export function blocksIn(rows: readonly string[][], separator: string | undefined): Block[] {
  const withValues = rows.filter((cells) => isContent(cells) && cells.some(isValue));
  // The later half, since export details above a short table can outnumber its rows.
  const later = withValues.slice(Math.floor(withValues.length / 2));
  const width = commonest([...withValues.slice(-2 * later.length + 1), ...later].map((cells) => cells.length));
  const blocks = [blockOf(later, width, separator, withValues.length)];

  const kinds = withValues.map(kindOf);
  const repeated = new Map<string, string[][]>();
  for (const [at, kind] of kinds.entries()) {
    if (kind !== kinds[at - 1] && kind !== kinds[at + 1]) continue;
    if (!repeated.get(kind)?.push(withValues[at])) repeated.set(kind, [withValues[at]]);
  }
  const valuesIn = (own: readonly string[][]): number => own.length * own[0].filter(isValue).length;
  for (const own of [...repeated.values()].sort((a, b) => valuesIn(b) - valuesIn(a)).slice(0, MOST_KINDS)) {
    const block = blockOf(own, own[0].length, separator, own.length);
    const isNew = blocks.every(
      ({ width, numeric }) => width !== block.width || String(numeric) !== String(block.numeric),
    );
    if (isNew) blocks.push(block);
  }
  return blocks;
}

export function isDataIn({ width, numeric, separator }: Block, cells: readonly string[]): boolean {
  const own = numeric.map((column) => cells[column] ?? '');
  const isWhole = !isSpaces(separator) || cells.length === width || /^[#!]/.test(cells[width] ?? '');
  return isWhole && own.some(isValue) && !own.some(isText);
}

/** The stretches of rows that are plainly data. Comments and rules do not break one. */
export function runsOf(rows: readonly string[][], block: Block): Run[] {
  const runs: Run[] = [];
  let isOpen = false;
  for (const [row, cells] of rows.entries()) {
    if (!isContent(cells)) continue;
    const isData = isDataIn(block, cells);
    if (isData && isOpen) runs[runs.length - 1][1] = row + 1;
    else if (isData) runs.push([row, row + 1]);
    isOpen = isData;
  }
  return runs;
}
