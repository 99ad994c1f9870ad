// JCAMP-DX, the exchange format of infrared, Raman, NMR and mass spectra. A file is a list of records, `##LABEL= value`.
// Its table packs many points on a line: `(X++(Y..Y))` has one x and then evenly spaced values, and `(XY..XY)` has pairs.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { ReadOptions } from '../../options/table/files.js';
import { limits } from '../limits.js';
import { givenNames, tableOfRows } from '../table/assemble.js';
import type { Table } from '../table/rows.js';
import { isCompressed, numbersIn } from './asdf.js';

const TABLES = ['XYDATA', 'XYPOINTS', 'PEAKTABLE', 'DATATABLE'];
/** Products are written with so many digits, which hides the rounding of their factors. */
const DIGITS = 15;
/** Lines of plain numbers may be checked to this share. */
const SAME_VALUE = 1e-9;

interface Entry {
  /** In capitals, and without the marks that the standard ignores. */
  readonly label: string;
  readonly value: string;
  readonly line: number;
  /** The lines that follow, up to the next label. */
  readonly rest: string[];
}

interface Variable {
  readonly name: string;
  readonly factor: number;
  readonly first: number;
  readonly last: number;
  readonly count: number;
}

interface Points {
  readonly columns: { name: string; values: number[] }[];
  readonly lines: number[];
}

export const isJcamp = (text: string): boolean =>
  /^\s*##/.test(text.slice(0, 100_000)) &&
  /^ *##[ \t]*(?:XY ?DATA|XY ?POINTS|PEAK ?TABLE|DATA ?TABLE)[ \t]*=[ \t]*\(/im.test(text);

function entriesIn(text: string): Entry[] {
  const entries: Entry[] = [];
  for (const [at, whole] of text.split('\n').entries()) {
    const [line] = whole.split('$$', 1);
    const [, label, value] = /^\s*##([^=]*)=(.*)$/.exec(line) ?? [];
    if (label === undefined) entries.at(-1)?.rest.push(line);
    else
      entries.push({
        label: label.replace(/[\s\-/_]/g, '').toUpperCase(),
        value: value.trim(),
        line: at + 1,
        rest: [],
      });
  }
  return entries;
}

class Spectrum {
  /** `entries` are those above one table. */
  constructor(
    private readonly entries: readonly Entry[],
    private readonly table: Entry,
    private readonly source: string,
    private readonly warnings: string[],
  ) {}

  points(): Points {
    const form = this.table.value.replace(/\s/g, '').toUpperCase();
    const [, x, y] = /^\((\w)\+\+\((\w)\.\.\2\)\)/.exec(form) ?? [];
    if (x !== undefined) return this.packed(this.variable(x), this.variable(y));
    const [, symbols] = /^\(([A-Z]+)(?:\.\.\1)?\)/.exec(form) ?? [];
    if (symbols !== undefined) return this.grouped([...symbols].map((symbol) => this.variable(symbol)));
    return this.fail(this.table.line, `has a table of the form ${quote(this.table.value)}, which cannot be read`);
  }

  private fail(line: number, fault: string): never {
    throw new InputError(
      `${this.source}, line ${line}: this JCAMP-DX file ${fault}. Export the spectrum again, or as CSV.`,
    );
  }

  private valueOf(label: string): string | undefined {
    const entry = this.entries.findLast((own) => own.label === label);
    return entry && [entry.value, ...entry.rest].join(' ').trim();
  }

  /** A file of several variables lists each property for all of them, in the order of `##SYMBOL`. */
  private variable(symbol: string): Variable {
    const listed = (label: string): string[] =>
      this.valueOf(label)
        ?.split(',')
        .map((item) => item.trim()) ?? [];
    const place = this.table.label === 'DATATABLE' ? listed('SYMBOL').indexOf(symbol) : -1;
    const property = (own: string, ofList: string): string | undefined =>
      place < 0 ? this.valueOf(own) : listed(ofList)[place];
    const number = (own: string, ofList: string): number =>
      Number.parseFloat(property(own, ofList)?.replace(',', '.') ?? '');
    const unit = property(`${symbol}UNITS`, 'UNITS');
    const name = { R: 'real', I: 'imag' }[symbol] ?? symbol.toLowerCase();
    return {
      name: unit ? `${name} [${unit}]` : name,
      factor: number(`${symbol}FACTOR`, 'FACTOR') || 1,
      first: number(`FIRST${symbol}`, 'FIRST'),
      last: number(`LAST${symbol}`, 'LAST'),
      count: number('NPOINTS', 'VARDIM'),
    };
  }

  private *lines(): Generator<{ line: number } & NonNullable<ReturnType<typeof numbersIn>>> {
    const { rest, line: top } = this.table;
    const hasLetters = isCompressed(rest);
    let room: number = limits.lines;
    for (const [at, text] of rest.entries()) {
      const line = top + 1 + at;
      const read =
        numbersIn(text, hasLetters, room) ??
        this.fail(line, `has a line that is no numbers, or more than ${limits.lines} of them`);
      room -= read.numbers.length;
      if (read.numbers.length > 0) yield { ...read, line };
    }
  }

  private checkCount(found: number, { count }: Variable): void {
    const fault = `announces ${count} points, and has ${found}`;
    if (Math.abs(found - count) > 1) this.fail(this.table.line, fault);
    if (Math.abs(found - count) === 1)
      this.warnings.push(`${this.source}, line ${this.table.line}: this JCAMP-DX file ${fault}.`);
  }

  private packed(x: Variable, y: Variable): Points {
    const values: number[] = [];
    const lines: number[] = [];
    /** The x that the first and the last line begin with, and the place of the last. */
    const marks = { first: NaN, last: NaN, place: 0 };
    let isRepeated = false;
    for (const { numbers, endsInDifference, line } of this.lines()) {
      const [start, ...own] = numbers;
      if (isRepeated) {
        const before = values[values.length - 1];
        // Some programs end with a line of 0 in place of the check.
        const isEnd = own.length === 1 && values.length === x.count;
        if (Math.abs(own[0] - before) > SAME_VALUE * Math.abs(before) && !isEnd)
          this.fail(line, 'is damaged: its check value is wrong');
      }
      if (values.length === 0) marks.first = start * x.factor;
      Object.assign(marks, { last: start * x.factor, place: values.length - Number(isRepeated) });
      for (const value of own.slice(Number(isRepeated))) {
        values.push(value);
        lines.push(line);
      }
      isRepeated = endsInDifference;
    }
    this.checkCount(values.length, x);
    const isStated = Number.isFinite(x.first + x.last);
    const first = isStated ? x.first : marks.first;
    const step = isStated
      ? (x.last - x.first) / Math.max(1, values.length - 1)
      : (marks.last - marks.first) / marks.place;
    if (!Number.isFinite(first + step)) this.fail(this.table.line, 'does not say where its x begins and ends');
    const columns = [
      { name: x.name, values: values.map((_, at) => first + at * step) },
      { name: y.name, values: values.map((value) => value * y.factor) },
    ];
    return { columns, lines };
  }

  private grouped(variables: readonly Variable[]): Points {
    const columns = variables.map(({ name }) => ({ name, values: [] as number[] }));
    const lines: number[] = [];
    for (const { numbers, line } of this.lines()) {
      if (numbers.length % columns.length !== 0)
        this.fail(line, `has a line that is no whole groups of ${columns.length} numbers`);
      for (const [at, number] of numbers.entries()) {
        const place = at % columns.length;
        columns[place].values.push(number * variables[place].factor);
        if (place === 0) lines.push(line);
      }
    }
    this.checkCount(lines.length, variables[0]);
    return { columns, lines };
  }
}

export function readJcamp(text: string, source: string, options: ReadOptions): Table {
  const entries = entriesIn(text);
  const tables = entries.filter(({ label, value }) => TABLES.includes(label) && value.startsWith('('));
  const warnings: string[] = [];
  const pointsOf = (table: Entry): Points => {
    const above = entries.slice(0, entries.indexOf(table));
    const block = above.slice(
      Math.max(
        0,
        above.findLastIndex(({ label }) => label === 'TITLE'),
      ),
    );
    return new Spectrum(block, table, source, warnings).points();
  };
  const [first, second] = tables;
  const { columns, lines } = pointsOf(first);
  // The real and the imaginary part of one spectrum, or a spectrum and a list of its peaks.
  const isOtherPart = tables.length === 2 && second.label === 'DATATABLE' && second.value !== first.value;
  const isPeaks = tables.length === 2 && second.label === 'PEAKTABLE' && first.label !== 'PEAKTABLE';
  if (isOtherPart) columns.push(...pointsOf(second).columns.slice(1));
  else if (isPeaks) warnings.push(`${source}, line ${second.line}: the table of peaks is left out.`);
  else if (second) {
    throw new InputError(
      `${source} is a JCAMP-DX file of ${tables.length} spectra. Read the first with ${option('lastLine', second.line - 1)}, or cut out another with ${option('skipLines')} too.`,
    );
  }
  if (lines.length === 0)
    throw new InputError(`${source} is a JCAMP-DX file with no points. Export the spectrum again.`);
  const cell = (row: number, column: number): string => {
    const value = columns[column].values[row];
    return Number.isFinite(value) ? String(Number(value.toPrecision(DIGITS))) : '';
  };
  const headers = givenNames(options, columns.length, source) ?? columns.map(({ name }) => name);
  return tableOfRows(source, headers, lines.length, cell, { lines, lineWord: 'line', warnings, separator: 'JCAMP-DX' });
}
