// How users' files are read. docs/tables.md and docs/resonance.md describe each option.
import { LIMITS } from '../../base/limits.js';
import { DATE_ORDERS, VALUE_KINDS } from '../choices.js';
import { anything, choice, choiceInAnyCase, SWITCH, TEXT, textList, texts, whole } from '../kinds.js';
import type { Kind, Options, Values } from '../option.js';

export const READ_OPTIONS = {
  columns: { kind: texts('x,y'), argument: '<x,y,…>', help: "names for the columns, in place of the file's own" },
  skipLines: { kind: whole(0, LIMITS.lines), argument: '<n>', help: 'pass over the first lines' },
  headerLine: { kind: whole(1, LIMITS.lines), argument: '<n>', help: 'the line that names the columns' },
  lastLine: { kind: whole(1, LIMITS.lines), argument: '<n>', help: 'pass over all that follows this line' },
  separator: { kind: TEXT, argument: '<name>', help: 'comma, semicolon, tab, space, aligned, none, or one character' },
  transpose: { kind: SWITCH, help: 'the quantities are in rows, with their names on the left' },
  fillDown: { kind: texts('well'), argument: '<column>', help: 'an empty cell of it takes the value above' },
  stack: {
    kind: texts('A1..H12'),
    argument: '<columns>',
    help: 'turn these columns, as A1..H12 or a list, into two: series and value',
  },
  namePattern: { kind: TEXT, argument: '<pattern>', help: "columns from the files' names, as in '{sample}_{T}K.csv'" },
  sheet: { kind: TEXT, argument: '<name>', help: "a workbook's sheet, by name or number" },
  decimal: {
    kind: choice(['point', 'comma']),
    argument: '<mark>',
    help: 'point or comma, where the file leaves it open',
  },
  dateOrder: { kind: choice(DATE_ORDERS), argument: '<order>', help: '%: for dates such as 01/02/2024' },
  encoding: { kind: TEXT, argument: '<name>', help: 'the code page of a file that is not Unicode' },
} satisfies Options;
export type ReadOptions = Values<typeof READ_OPTIONS>;

const DIP: Kind<string | number> = {
  ...anything("'deepest', 'first' or a frequency", (value) => ['string', 'number'].includes(typeof value)),
  fromText: TEXT.fromText as Kind<string | number>['fromText'],
  choices: ['deepest', 'first'],
};

export const S11_OPTIONS = {
  port: { kind: whole(1), argument: '<n>', help: 'the port to read from S-parameter files', default: 1 },
  frequencyUnit: { kind: TEXT, argument: '<unit>', help: 'for an S11 export that does not name it' },
  values: {
    kind: choiceInAnyCase<string>(VALUE_KINDS),
    argument: '<kind>',
    help: 'for an S11 export that does not say: %',
  },
  /** A frequency is text such as `'2.4GHz'`, or a number in hertz. */
  dip: { kind: DIP, argument: '<which>', help: '%, or a frequency near it', default: 'deepest' },
} satisfies Options;

export const RESONANCE_OPTIONS = { ...S11_OPTIONS, decimal: READ_OPTIONS.decimal } satisfies Options;
export type ResonanceOptions = Values<typeof RESONANCE_OPTIONS>;

export const TABLE_OPTIONS = {
  where: {
    kind: textList('well=A'),
    argument: '<condition>',
    help: "keep only these rows: well=A, well!=B, or 't < 11 or t > 13'",
  },
  skipIncomplete: { kind: SWITCH, help: 'skip and count rows with an empty cell' },
  ...READ_OPTIONS,
  column: {
    kind: textList('radius=R'),
    argument: '<role=header>',
    help: 'which column holds the radius, diameter, height, eps, frequency or s11',
  },
  unit: {
    kind: textList('radius=mm'),
    argument: '<role=unit>',
    help: 'a unit that the table does not give, such as radius=mm or length=mil',
  },
  ...S11_OPTIONS,
} satisfies Options;
export type TableOptions = Values<typeof TABLE_OPTIONS>;

/** A path, `-` for standard input, or a File. */
export type FileSource = string | Blob;

/** Several files, or a path with the wildcards `*` and `?`, make one table with a column `file`. */
export type TableSource = FileSource | readonly FileSource[];

const isFile = (value: unknown): boolean =>
  typeof value === 'string' || typeof (value as Blob | null)?.arrayBuffer === 'function';

export const FILE: Kind<FileSource> = anything('a path, a File or a Blob', isFile);
export const FILES: Kind<TableSource> = anything('a path, a File or a Blob, or a list of them', (value) =>
  [value].flat().every(isFile),
);

export const PAGE_OPTIONS = {
  report: { kind: TEXT, argument: '<page.html>', help: 'write a self-contained page of charts' },
  charts: { kind: TEXT, argument: '<folder>', help: 'write each chart as an SVG file' },
} satisfies Options;
export type PageOptions = Values<typeof PAGE_OPTIONS>;
