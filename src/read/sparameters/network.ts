// The numbers of a Touchstone file, version 1 or 2, as a matrix at each frequency.
import { InputError } from '../../base/errors.js';
import { quote } from '../../base/wording.js';
import { requireUnit, type Unit } from '../units.js';
import { type Complex, fromPair } from './complex.js';
import { toHertz } from './frequencies.js';
import { type DataLine, type OptionLine, parseOptionLine, type Sections } from './touchstone-header.js';

const extension = /\.(?:[syz](\d+)p|ts)$/i;

/** Options in any order. A header such as `# GHz dB` names no parameter, and is none. */
export function isOptionLine(line: string): boolean {
  const words = /^\s*#([^!]*)/.exec(line)?.[1].match(/\S+/g) ?? [];
  const has = (option: RegExp): boolean => words.some((word) => option.test(word));
  const isOption = (word: string): boolean =>
    /^(?:[kmgt]?hz|[syzhg]|db|ma|ri|ohms?|r|r?[-+(\d][-+.,\dej)]*)$/i.test(word);
  const hasReference = /\br ?[\d(]/i.test(words.join(' '));
  return words.every(isOption) && has(/^(?:db|ma|ri)$/i) && (hasReference || has(/^[syzhg]$/i) || has(/^(?:ma|ri)$/i));
}

export function isTouchstone(path: string, text: string): boolean {
  const start = text.slice(0, 2 ** 16);
  return extension.test(path) || /^[ \t]*\[version\][ \t]*\d/im.test(start) || start.split('\n').some(isOptionLine);
}

function numbersOn({ text, line }: DataLine, source: string): number[] {
  // The format knows no commas, but some programs write them as decimal marks and others between values.
  const hasDecimalCommas = !text.includes('.') && !/,(?!\d)|,[^\s;]*,/.test(text);
  const words = (hasDecimalCommas ? text.replaceAll(',', '.') : text).match(/[^\s,;]+/g) ?? [];
  return words.map((word) => {
    if (/^[-+.\de]+$/i.test(word) && Number.isFinite(Number(word))) return Number(word);
    // Analysers write these for the parameters that they did not measure.
    if (/^-(?:inf(?:inity)?|1\.#inf0*|∞)$/i.test(word)) return -Infinity;
    if (/^[-+]?(?:nan(?:\(ind\))?|inf(?:inity)?|1\.#(?:inf|ind|qnan)0*)$/i.test(word)) return NaN;
    throw new InputError(`${source}, line ${line}: ${quote(word)} is not a number. Start a comment with "!".`);
  });
}

function portCount({ keywords, data }: Sections, source: string): number {
  const stated = keywords.get('number of ports') ?? extension.exec(source)?.[1];
  if (stated !== undefined) {
    if (/^[1-9]\d{0,3}$/.test(stated)) return Number(stated);
    throw new InputError(`${source}: ${quote(stated)} is not a number of ports. Correct it.`);
  }
  // A frequency's first line has an odd count of numbers, and the lines that continue it an even one.
  let count = 0;
  for (const line of data) {
    const { length } = numbersOn(line, source);
    if (count > 0 && length % 2 === 1) break;
    count += length;
  }
  const ports = Math.sqrt((count - 1) / 2);
  if (Number.isInteger(ports) && ports > 0) return ports;
  throw new InputError(`${source} does not show its number of ports. End its name in .s1p, .s2p and so on.`);
}

/** How many pairs a frequency has, and which of them is at a row and a column, counted from 0. */
function matrixShape(
  { keywords }: Sections,
  ports: number,
  source: string,
): { pairs: number; pairAt: (row: number, column: number) => number } {
  const format = keywords.get('matrix format') ?? 'full';
  const triangle = (side: number): number => (side * (side + 1)) / 2;
  const lower = (row: number, column: number): number => triangle(Math.max(row, column)) + Math.min(row, column);
  // A two-port alone is written by columns, unless version 2 says otherwise.
  const isByColumn = ports === 2 && keywords.get('two-port data order') !== '12_21';
  switch (format.toLowerCase()) {
    case 'full':
      return {
        pairs: ports * ports,
        pairAt: (row, column) => (isByColumn ? column * ports + row : row * ports + column),
      };
    case 'lower':
      return { pairs: triangle(ports), pairAt: lower };
    case 'upper':
      return {
        pairs: triangle(ports),
        pairAt: (row, column) => triangle(ports) - 1 - lower(ports - 1 - row, ports - 1 - column),
      };
    default:
      throw new InputError(`${source}: [Matrix Format] is ${quote(format)}. It must be Full, Lower or Upper.`);
  }
}

/** One frequency's numbers at a time. They start on a new line and may run over several. */
function* records(
  { keywords, data }: Sections,
  size: number,
  source: string,
): Generator<{ numbers: number[]; line: number }> {
  const isVersion1 = !keywords.has('version');
  const misfit = (line: number, count: number): InputError =>
    new InputError(
      `${source}, line ${line}: this frequency has ${count} numbers, not ${size}. ` +
        'Check that the file is whole and that its extension matches its number of ports.',
    );
  let record: number[] = [];
  let start = 0;
  let previous = -Infinity;
  for (const line of data) {
    const numbers = numbersOn(line, source);
    if (record.length === 0) start = line.line;
    // In version 1 a two-port's noise data follow unannounced: five numbers a line, starting again at a low frequency.
    const isNoise = (other: DataLine): boolean => other.line < start || numbersOn(other, source).length === 5;
    const restarts = record.length === 0 && numbers.length === 5 && numbers[0] <= previous;
    if (isVersion1 && size === 9 && restarts && data.every(isNoise)) return;
    if (isVersion1 && record.length > 0 && numbers.length % 2 === 1) throw misfit(start, record.length);
    for (const number of numbers) record.push(number);
    if (record.length > size || (isVersion1 && size === 3 && record.length < size)) throw misfit(start, record.length);
    if (record.length === size) {
      if (!Number.isFinite(record[0])) throw new InputError(`${source}, line ${start}: the frequency is not a number.`);
      yield { numbers: record, line: start };
      [previous, record] = [record[0], []];
    }
  }
  if (record.length > 0) throw misfit(start, record.length);
}

export interface Network {
  options: OptionLine;
  ports: number;
  /** As written, without their unit. */
  frequencies: number[];
  /** The line on which each frequency starts. */
  lines: number[];
  /** One parameter at every frequency, as the file scales it. Rows and columns count from 0. */
  parameter(row: number, column: number): Complex[];
}

export function parseNetwork(sections: Sections, source: string): Network {
  const { keywords } = sections;
  if (sections.data.length === 0) {
    const where = keywords.size > 0 ? ' under [Network Data]' : '';
    throw new InputError(`${source} has no data${where}. Export the sweep again.`);
  }
  const options = parseOptionLine(sections.optionLine, source);
  const ports = portCount(sections, source);
  if (keywords.has('mixed-mode order')) {
    throw new InputError(`${source} holds mixed-mode parameters of ${ports} ports. Export single-ended S-parameters.`);
  }
  const { pairs, pairAt } = matrixShape(sections, ports, source);
  const all = [...records(sections, 1 + 2 * pairs, source)];
  const promised = keywords.get('number of frequencies');
  if (promised !== undefined && Number(promised) !== all.length) {
    throw new InputError(
      `${source} has ${all.length} frequencies, but [Number of Frequencies] is ${quote(promised)}. Check that it is whole.`,
    );
  }
  const parameter = (row: number, column: number): Complex[] => {
    const at = 1 + 2 * pairAt(row, column);
    return all.map(({ numbers }) => {
      if (options.format !== 'MA' || !(numbers[at] < 0 && numbers[at] > -Infinity))
        return fromPair(numbers[at], numbers[at + 1], options.format);
      throw new InputError(`${source} has a negative magnitude. If it holds dB or RI, say so in its "#" option line.`);
    });
  };
  return {
    options,
    ports,
    frequencies: all.map(({ numbers }) => numbers[0]),
    lines: all.map(({ line }) => line),
    parameter,
  };
}

export function frequenciesOf(
  { options, frequencies }: Network,
  flagged?: Unit,
): { hertz: number[]; warnings: string[] } {
  return toHertz(frequencies, options.unit ?? flagged ?? requireUnit('GHz', 'frequency', 'Touchstone'), flagged);
}
