// The first rule of reading: a line of numbers is a row, or is named in a warning.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '#src/base/errors';
import { numericColumns } from '#src/read/table/numbers';
import { parseTable } from '#src/read/table/read';

const exponent = (digits) => (value, decimals) =>
  value.toExponential(decimals).replace(/e([-+])(\d+)/, (_, sign, power) => `E${sign}${power.padStart(digits, '0')}`);
/** As printf's f, e, g and d, and as Pascal and Fortran write exponents. */
const STYLES = [
  (value, decimals) => value.toFixed(decimals),
  exponent(2),
  exponent(4),
  (value, decimals) => exponent(2)(value, decimals).replace('E', 'D'),
  (value, decimals) => String(Number(value.toPrecision(decimals))),
  (value) => String(Math.round(value)),
];
const TITLES = [
  '',
  'Calibration run\n',
  '# made on 5 March\n\n',
  'Run 7 of 12\nOperator: Ann\nGain = 2\n',
  '"FILE:LAMP3"\n"MAX:  324NM  3.5"\n',
];
const FOOTERS = ['', '\nEnd of data\n', '# done\n', '\n[Settings]\nExposure = 30 s\nGrating = 1800\n', '\ng = 9.81\n'];

const column = fc.record({
  style: fc.constantFrom(...STYLES),
  decimals: fc.constantFrom(2, 4, 6),
  first: fc.integer({ min: -900, max: 900 }),
  step: fc.constantFrom(-37.3, -1.1, 0.7, 2.9, 113.7),
  hasPlus: fc.constantFrom(false, false, false, true),
});

const printed = fc.record({
  columns: fc.array(column, { minLength: 2, maxLength: 4 }),
  rows: fc.constantFrom(4, 9, 40, 260),
  separator: fc.constantFrom(' ', ' ', '  ', ',', ', ', ';', '\t'),
  alignment: fc.constantFrom('none', 'right', 'right', 'left'),
  title: fc.constantFrom(...TITLES),
  header: fc.constantFrom(undefined, '', '# '),
  footer: fc.constantFrom(...FOOTERS),
});

function print({ columns, rows, separator, alignment, title, header, footer }) {
  const cells = columns.map(({ style, decimals, first, step, hasPlus }) =>
    Array.from({ length: rows }, (_, row) =>
      style(first + 0.123 + step * row, decimals).replace(/^(?=\d)/, hasPlus ? '+' : ''),
    ),
  );
  const widths = cells.map((own) => Math.max(...own.map(({ length }) => length)));
  const pad = {
    none: (cell) => cell,
    right: (cell, at) => cell.padStart(widths[at]),
    left: (cell, at) => cell.padEnd(widths[at]),
  };
  const line = (own) => `${own.map(pad[alignment]).join(separator)}\n`;
  const names = header === undefined ? '' : header + line(columns.map((_, at) => 'xyzw'[at]));
  const body = cells[0].map((_, row) => line(cells.map((own) => own[row]))).join('');
  return {
    text: title + names + body + footer,
    values: cells.map((own) => own.map((cell) => Number(cell.replace('D', 'e')))),
  };
}

test('a table in any format of printf, with any title and footer, gives all its numbers', () => {
  const property = fc.property(printed, (table) => {
    const { text, values } = print(table);
    const read = parseTable(text, 't', { decimal: 'point' });
    expect(
      numericColumns(read, [...values.keys()]).values.map((own) => [...own]),
      text,
    ).toEqual(values);
    if (table.header !== undefined) expect(read.headers.join(''), text).toMatch(/^xy/);
  });
  fc.assert(property, { numRuns: 400 });
});

function tableUnlessRefused(text) {
  try {
    return parseTable(text, 't');
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

test('among any other lines, a line of numbers is a row, or is named in a warning, or the file is refused', () => {
  const number = fc.constantFrom('1', '-2.5', '30', '4.0e-3', '1204');
  const numbers = fc.tuple(
    fc.array(number, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(' ', '  ', ',', '\t', ';'),
  );
  const line = fc.oneof(
    { weight: 3, arbitrary: numbers.map(([some, separator]) => some.join(separator)) },
    { weight: 1, arbitrary: fc.constantFrom('', 'Title', 'x,y', 'x y', 'gain = 2', '# note', 'Mean,3', '-----') },
  );
  const blocks = fc.array(fc.tuple(line, fc.integer({ min: 1, max: 4 })), { minLength: 1, maxLength: 6 });
  const property = fc.property(blocks, (some) => {
    const lines = some.flatMap(([text, count]) => Array(/^-?\d/.test(text) ? count : 1).fill(text));
    const table = tableUnlessRefused(lines.join('\n'));
    if (!table) return;
    const named = table.leftOut.filter(({ holdsNumbers }) => holdsNumbers);
    const known = new Set([...table.lines, ...named.flatMap((own) => own.lines)]);
    expect(
      lines.filter((text, at) => /^-?\d/.test(text) && !known.has(at + 1)),
      lines.join('\n'),
    ).toEqual([]);
    for (const { reason } of named) expect(table.warnings.join()).toContain(reason);
  });
  fc.assert(property, { numRuns: 1500 });
});

test("a counter's times above its lone column of counts are named in a warning", () => {
  const counts = Array.from({ length: 64 }, (_, channel) => channel % 5).join('\n');
  expect(parseTable(`600\n620\n${counts}\n`, 't').warnings.join()).toMatch(/line 2.*far above/);
  expect(parseTable(`6\n7\n${counts}\n`, 't').warnings).toEqual([]);
});
