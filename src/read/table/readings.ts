// Chooses the separator. The start of the text is read whole at each, and the reading with the best score wins.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { ReadOptions } from '../../options/table/files.js';
import type { Grid } from './grid.js';
import { bestLayout, isSettled, SAMPLES, type Scored } from './layout.js';
import { isComment } from './lines.js';
import { couldBeDecimals, dataIn } from './score.js';
import { splitText, wideSpaces } from './split.js';

/** In order of preference: a comma or a space is more often part of a cell than a tab or a semicolon is. */
const CANDIDATES = ['\t', ';', '|', ',', wideSpaces, ' '];
/** A file of one column has no separator, and is read as if by tabs. */
const NONE = '\t';
// biome-ignore format: a table
const NAMED: Readonly<Record<string, string>> = {
  comma: ',', semicolon: ';', tab: '\t', '\\t': '\t', pipe: '|', bar: '|', colon: ':', space: ' ', spaces: ' ',
  whitespace: ' ', aligned: wideSpaces, none: NONE,
};
/** A reading with this share of the best score is plausible too. */
const PLAUSIBLE = 0.6;
/** Where only words are split differently, a later candidate must score this much more. */
const PREFERENCE = 1.001;
const LONGEST_SAMPLE = 2 ** 20;

interface Reading extends Scored {
  readonly separator: string;
}

export interface Split {
  readonly grid: Grid;
  readonly separator: string;
  readonly warnings: readonly string[];
}

function namedSeparator(name: string): string {
  const separator = Object.hasOwn(NAMED, name.toLowerCase()) ? NAMED[name.toLowerCase()] : name;
  if (separator === wideSpaces || (/^[^\p{L}\p{N}"\n.+-]$/u.test(separator) && separator < '\x7f')) return separator;
  throw new InputError(
    `${option('separator')} was given ${quote(name)}. Give comma, semicolon, tab, space, aligned or none, or one character such as ":".`,
  );
}

function readingAt(sample: string, separator: string, count: number, isHeaded: boolean): Reading[] {
  // The limit on columns is for the reading that wins.
  const { grid } = splitText(sample, separator, '', true);
  return grid.rowCount === 0 ? [] : [{ ...bestLayout(grid, separator, count, isHeaded), separator }];
}

const cellsIn = ({ rows, layout }: Reading): string => JSON.stringify(dataIn(rows, layout));

function bestOf(readings: readonly Reading[]): Reading {
  const best = readings.reduce((kept, other) => (other.score > PREFERENCE * kept.score ? other : kept));
  const single = readings.find(({ separator }) => separator === ' ');
  // Further down, a sign or a digit may narrow the gap between two columns.
  const isAlike =
    best.separator === wideSpaces && single && single.score >= best.score && cellsIn(single) === cellsIn(best);
  return isAlike ? single : best;
}

/** `1,5` on every line is one column or two. */
function doubtAbout(best: Reading, readings: readonly Reading[], source: string): string[] {
  const commas = readings.find(({ separator }) => separator === ',');
  const whole = readings.find(({ separator }) => separator === NONE);
  const rival = best === commas ? whole : commas;
  if (!commas || !rival || best.layout.width > 2 || rival.score < PLAUSIBLE * best.score) return [];
  const data = dataIn(commas.rows, commas.layout);
  if (commas.layout.width !== 2 || !couldBeDecimals(data, ',') || (best === commas && isCounted(commas, rival)))
    return [];
  const example = quote(data.find((cells) => cells.length === 2)?.join() ?? '');
  const [taken, other] = best === commas ? ['two columns', 'none'] : ['one number with a decimal comma', 'comma'];
  const meant = best === commas ? 'one number with a decimal comma' : 'two columns';
  return [`${source}: ${example} is read as ${taken}. If it is ${meant}, add ${option('separator', other)}.`];
}

/** With no header to speak for either, a first column that counts up or down settles it. */
const isCounted = (commas: Reading, whole: Reading): boolean =>
  !whole.layout.header && commas.score > 1.25 * whole.score;

function detectSeparator(text: string, source: string, options: ReadOptions): Omit<Split, 'grid'> {
  const lines = text
    .slice(0, LONGEST_SAMPLE)
    .split('\n')
    .filter((line) => line.trim() !== '');
  let readings: Reading[] = [];
  for (const count of SAMPLES) {
    const sample = lines.slice(0, count).join('\n');
    const candidates = CANDIDATES.filter(
      (separator) =>
        separator === NONE || sample.includes(separator) || (separator.trim() === '' && sample.includes('\t')),
    );
    readings = candidates.flatMap((separator) => readingAt(sample, separator, count, options.headerLine !== undefined));
    if (options.decimal === 'comma') {
      readings = readings.filter(
        ({ rows, layout, separator }) =>
          layout.header || separator !== ',' || !couldBeDecimals(dataIn(rows, layout), ','),
      );
    }
    if (readings.length === 0 || options.headerLine !== undefined || isSettled(bestOf(readings), lines.length)) break;
  }
  if (readings.some(({ score }) => score > 0)) {
    const best = bestOf(readings);
    return { separator: best.separator, warnings: options.decimal ? [] : doubtAbout(best, readings, source) };
  }
  const first = lines.find((line) => !isComment(line.trim()));
  return { separator: CANDIDATES.find((separator) => first?.includes(separator)) ?? NONE, warnings: [] };
}

/** A header may begin like a tag, as the mean `<E>` does, but it has no declaration and no end tag. */
function isMarkup(text: string): boolean {
  const [, name] = /^\s*<([?!]|[a-z][\w:.-]*)/i.exec(text.slice(0, 200)) ?? [];
  return name !== undefined && (/^([?!]|html)$/i.test(name) || text.includes(`</${name}>`));
}

/** Splits text with `\n` line ends at the separator that the user gives, or that the text declares or shows. */
export function splitTable(text: string, source: string, options: ReadOptions = {}): Split {
  if (isMarkup(text)) throw new InputError(`${source} is XML or HTML, not a table. Save the data as CSV or xlsx.`);
  // Excel's way to name the separator.
  const [declaration = '', declared] = /^"?sep=([,;|\t:])"?[,;\t]*(?=\n)/i.exec(text) ?? [];
  const content = text.slice(declaration.length);
  const given = options.separator === undefined ? declared : namedSeparator(options.separator);
  const { separator, warnings = [] } =
    given === undefined ? detectSeparator(content, source, options) : { separator: given };
  const { grid, problems } = splitText(content, separator, source, options.transpose);
  if (problems.length > 0) throw problems[0];
  return { grid, separator, warnings };
}
