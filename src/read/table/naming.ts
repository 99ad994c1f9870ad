// What names a block of numbers, among the rows above it.
import type { Block, Run } from './blocks.js';
import {
  commentMark,
  isComment,
  isContent,
  isDecoration,
  isNumbers,
  isSetting,
  isUnitsRow,
  looksLikeNames,
} from './lines.js';
import { isMissing, isText, isValue } from './numeral.js';
import { isSpaces, splitAtSpaces, wideSpaces } from './split.js';

/** The first rows of a grid. */
export interface Sample {
  readonly rows: readonly string[][];
  /** The line as it was written, where its cells do not show that. */
  textOf(row: number): string | undefined;
}

export interface Header {
  /** Its first and its last row. There are two where units follow the names. */
  readonly first: number;
  readonly last: number;
  readonly names: readonly string[];
  /** Neighbouring rows that could be the header as well. */
  readonly others: readonly (readonly string[])[];
  readonly isComment: boolean;
}

export interface Layout extends Block {
  readonly header?: Header;
  /** The first row after the header, or without one the first row of data. */
  readonly start: number;
}

interface Candidate {
  readonly row: number;
  readonly names: string[];
  readonly isComment: boolean;
}

const TITLE_WORD = /^(?:test|run|results?|measurements?|experiment|of|the|from|for|by|data)$/i;
/** As in "Columns: x y". Any other word before a colon begins a setting. */
const LIST_LABEL =
  /^(?:[\w ]{0,20}(?:col|field|name|label|head|var|data|format|content|key|spalte)\w{0,6}(?: [\w ]{0,12})?) ?[:=] ?/i;
/** A header may have up to so many rows, with its units and remarks. */
const MOST_STACKED = 4;
const MOST_OTHER_COMMENTS = 8;
/** A row is looked at for names in other ways only up to this length. */
const LONGEST_RESPLIT = 100_000;

/** The ways in which a line may list names, the surest first. Headers are often written in another way than their data. */
function splitsOf(line: string): string[][] {
  const at = (mark: RegExp): string[] =>
    line
      .split(mark)
      .map((name) => name.trim())
      .filter(Boolean);
  const words = splitAtSpaces(line, ' ');
  const withUnitWords = words
    .join('\0')
    .replace(/\0(in|\/)\0/g, ' $1 ')
    .split('\0');
  return [at(/\t/), at(/[#|]/), at(/[,;]/), splitAtSpaces(line, wideSpaces), words, withUnitWords];
}

/** Whether a line begins with a key, as in `Spectrometer: XY01` or `gain = high`, or is a mark such as `[Data]`. */
const isKeyed = (line: string): boolean =>
  /^[^:=([\t]{1,60}(?::(?!\S*\d)|: |\s=|=\s)|^\w+=\S+$|^>>|^\[\w+\]$/.test(line);

/** The row without its comment mark. A lone `#` can head a column of row numbers. */
function withoutMark(cells: readonly string[], { width, separator }: Block): string[] {
  const first = cells[0].replace(commentMark, '').replace(/^"(.*)"$/, '$1');
  if (first !== '' || cells[0] === '') return [first, ...cells.slice(1)];
  return cells.length > width || isSpaces(separator) ? cells.slice(1) : [...cells];
}

const fits = (names: readonly string[], { width, numeric }: Block): boolean =>
  names.length === width && looksLikeNames(names, numeric);

/** R writes no name over the names of its rows. */
const lacksFirstName = (names: readonly string[], { width, hasRowNames }: Block): boolean =>
  Boolean(hasRowNames) && names.length === width - 1 && names.every(isText);

/** Where the table's own separator has parted the names. */
function namesInCells(plain: string[], block: Block, isRemark: boolean): string[] | undefined {
  const hasLabel = LIST_LABEL.test(plain[0]) && /[:=]$/.test(plain[0]);
  if (hasLabel && fits(plain.slice(1), block)) return plain.slice(1);
  const areNames = looksLikeNames(plain, block.numeric);
  if (plain.length >= block.width && areNames) return plain;
  if (lacksFirstName(plain, block)) return ['', ...plain];
  return !isRemark && areNames ? plain : undefined;
}

/** Where the line may have to be split in another way than the data. */
function namesInLine(plain: string[], block: Block, text?: string): string[] | undefined {
  const { width } = block;
  const whole = (text?.trim().replace(commentMark, '') ?? plain.join(' ')).trim().replace(/ {3,}/g, wideSpaces);
  const line = whole.replace(LIST_LABEL, '');
  if (line.length > LONGEST_RESPLIT || isKeyed(line)) return undefined;
  const asSplit =
    line === whole && !/[,;]$/.test(plain[0])
      ? [plain.slice(0, Math.max(width, plain.findLastIndex(Boolean) + 1))]
      : [];
  const resplit = width > 1 || line !== whole ? splitsOf(line) : [[line]];
  const found = [...asSplit, ...resplit].find((names) => fits(names, block));
  if (found) return found;
  return lacksFirstName(plain, block) && (width > 2 || !plain[0].includes(' ')) ? ['', ...plain] : undefined;
}

/** The row as a name for each column, if it can be that. */
export function namesIn(cells: readonly string[], block: Block, text?: string): string[] | undefined {
  const plain = withoutMark(cells, block);
  if (plain.length === 0 || isNumbers(plain)) return undefined;
  const isParted = !isSpaces(block.separator) && plain.filter(Boolean).length > 1;
  return isParted ? namesInCells(plain, block, isComment(cells[0])) : namesInLine(plain, block, text);
}

export function withUnits(names: readonly string[], units: readonly string[]): string[] {
  return names.map((name, column) => {
    const unit = (units[column] ?? '').replace(/^[[(](.*)[\])]$/, '$1');
    return isText(unit) && unit !== '#' && name !== '' ? `${name} [${unit}]` : name;
  });
}

/** Whether a row is one of a list of settings, which look like names wherever their value is a word. */
function isAmongSettings(rows: readonly string[][], row: number, to: number): boolean {
  const isPair = (cells: readonly string[] = []): boolean => cells.filter(Boolean).length === 2;
  const settings = rows.slice(row + 1, to).filter(isSetting).length;
  return isPair(rows[row]) && settings > (isPair(rows[row - 1]) ? 0 : 1);
}

function candidatesIn({ rows, textOf }: Sample, from: number, to: number, block: Block): Candidate[] {
  const candidates: Candidate[] = [];
  // From the nearest up, since a long preamble has little to add.
  for (let row = to - 1; row >= from && candidates.length < MOST_OTHER_COMMENTS; row--) {
    const cells = rows[row];
    const names = isDecoration(cells) ? undefined : namesIn(cells, block, textOf(row));
    // Any line of text could name a single column, so only the nearest does.
    if (!names && block.width === 1 && isContent(cells)) break;
    if (!names) continue;
    const isComment = !isContent(cells) && (cells[0] !== '#' || isSpaces(block.separator));
    if (!isComment && isAmongSettings(rows, row, to)) break;
    candidates.unshift({ row, names, isComment });
  }
  return candidates;
}

/** Units repeat, and names do not. */
function isUnitsUnder(names: readonly string[], units: readonly string[], { numeric }: Block): boolean {
  if (isUnitsRow(units, numeric)) return true;
  const distinctIn = (cells: readonly string[]): number => new Set(numeric.map((column) => cells[column] || '')).size;
  return numeric.length > 3 && distinctIn(names) === numeric.length && 2 * distinctIn(units) <= numeric.length;
}

/** Where spaces part the names, a few words of a sentence may be as many as the columns. */
function readsLikeTitle({ names, isComment }: Candidate, { separator }: Block): boolean {
  const hasTitleWord = names.some((name) => TITLE_WORD.test(name));
  if (isComment) return hasTitleWord;
  const isSentence = names.every((name, at) => (at === 0 ? /^\p{Lu}\p{Ll}{2,}$/u : /^\p{Ll}{3,}$/u).test(name));
  return isSentence && names.length > 1 && (isSpaces(separator) || hasTitleWord);
}

/** A row of dashes under the names says that no column has a unit. */
const isDashes = (cells: readonly string[] = []): boolean =>
  cells.some(Boolean) && cells.every((cell) => cell === '' || (isMissing(cell) && /^[-–—]+$/.test(cell)));

/** From the rows `from` to `to` − 1, which lie between the block and whatever data come before it. */
export function findHeader(sample: Sample, from: number, to: number, block: Block): Header | undefined {
  const named = candidatesIn(sample, from, to, block);
  const isTitle = (own: Candidate): boolean => readsLikeTitle(own, block);
  const hasBetter = named.some((own) => !isTitle(own));
  const plain = named.filter((own) => !own.isComment && !(hasBetter && isTitle(own)));
  const candidates = plain.length > 0 ? plain : named;
  const lowest = candidates.at(-1);
  if (!lowest) return undefined;
  let count = 1;
  while (count < MOST_STACKED && candidates.at(-count - 1)?.row === lowest.row - count) count++;
  const stack = candidates.slice(-count).reverse();
  const units = stack.slice(0, -1).findIndex(({ names }, at) => isUnitsUnder(stack[at + 1].names, names, block));
  const chosen = units >= 0 ? stack[units + 1] : (stack.find((own) => !isTitle(own)) ?? lowest);
  const last = units >= 0 ? lowest.row : chosen.row;
  return {
    first: chosen.row,
    last: last + 1 < to && isDashes(sample.rows[last + 1]) ? last + 1 : last,
    names: units >= 0 ? withUnits(chosen.names, stack[units].names) : chosen.names,
    others: (plain.length > 0 ? stack : named).filter((own) => units >= 0 || own !== chosen).map(({ names }) => names),
    isComment: chosen.isComment,
  };
}

/** A row such as `conc,450,520` or `,450,520`, where no row of plain names was found. */
export function numberedHeader(
  rows: readonly string[][],
  [start, end]: Run,
  { width, numeric }: Block,
): Header | undefined {
  // A sheet's table may begin in any column.
  const left = Math.max(0, rows[end - 1].findIndex(Boolean));
  const isCorner =
    numeric.includes(left) &&
    rows[start][left] === '' &&
    end - start > 2 &&
    rows.slice(start + 1, end).every((cells) => cells[left] !== '');
  const row = isCorner ? start : rows.slice(0, start).findLastIndex((cells) => !isDecoration(cells));
  if (row < 0) return undefined;
  const names = [rows[row][0].replace(commentMark, ''), ...rows[row].slice(1)];
  const isNamed =
    numeric.every((column) => column === left || names[column] !== '') && (isCorner || isText(names[left] ?? ''));
  const fits = names.length >= width && (isContent(rows[row]) || names.length === width) && names.some(isValue);
  const isLastSetting =
    isSetting(rows[row]) &&
    (/[:=]/.test(names.join('')) ||
      rows.slice(Math.max(0, row - MOST_STACKED), row).some((cells) => cells.filter(Boolean).length === 2));
  return isNamed && fits && !isLastSetting ? { first: row, last: row, names, others: [], isComment: false } : undefined;
}
