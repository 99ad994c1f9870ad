import { execFileSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError, option } from '#src/base/errors';
import { numericColumns } from '#src/read/table/numbers';
import { parseTable, readTable } from '#src/read/table/read';
import { textColumn } from '#src/read/table/table';
import { scratchFiles, workbook } from '../../support/table-files.js';
import { expected, xy } from '../../support/xy.js';

const save = scratchFiles();

describe('layouts', () => {
  test.each(
    Object.entries({
      'a header that begins like a tag': '<E>,x,y\n7,1.5,-3\n8,2.25,4000\n',
      'mixed line ends': 'x,y\r1.5,-3\r\n2.25,4000',
      'semicolons and decimal commas': 'x;y\n1,5;-3\n2,25;4 000\n',
      'spaces and decimal commas': 'x y\n1,5 -3\n2,25 4000\n',
      'aligned columns': 'sample name   x [mm]   y\n-------------------\nfirst one   1.5   -3\nsecond   2.25   4e3\n',
      'units after single spaces': 'x [mm] y (s)\n1.5 -3\n2.25 4000\n',
      'a comma and a tab': 'x,\ty\n1.5,\t-3\n2.25,\t4000\n',
      'a space before quotes': 'x, note, y\n1.5, "a, b", -3\n2.25, "c", 4000\n',
      'a title and details': 'Run 7, bench 2\nOperator,Ann\nPoints,2\n\nx,y\n1.5,-3\n,\n2.25,4000\n',
      'group names': 'in,out\nx,y\n1.5,-3\n2.25,4000\n',
      'a row of units': 'x,y\nmm,GHz\n1.5,-3\n2.25,4000\n',
      'a header in a comment': '# made today\n# x y\n1.5 -3\n# a note\n2.25 4000\n',
      'numbered samples': '#,x,y\n#1,1.5,-3\n#2,2.25,4000\n',
      'an unnamed index': ',x,y,\n0,1.5,-3,\n1,2.25,4000,\n',
      'a declared separator': 'sep=;\nx;y\n1.5;-3\n2.25;4000\n',
      'JSON by column': '{"x": [1.5, 2.25], "y": [-3, 4000]}',
      'JSON by line': '{"x": 1.5, "y": -3}\n{"x": 2.25, "y": 4000}\n',
      'a header with commas over tabs': '% x, y\n1.5\t-3\n2.25\t4000\n',
      'row names': 'x,y\n"a",1.5,-3\n"b",2.25,4000\n',
      'a note beside it': 'x,y\n1.5,-3,,g,9.81\n2.25,4000\n',
      Markdown: '| x | y |\n|---|---|\n| 1.5 | −3 |\n| 2.25 | 4000 |\n',
    }),
  )('%s', (_, text) => {
    const table = parseTable(text, 't');
    expect(xy(table)).toEqual(expected);
    expect(table.warnings).toEqual([]);
  });

  test.each([
    ['x,y\n1.5,-3\n2.25,4000\nMeasured in May\n', /line 4 .*footer/],
    ['n,x,y\na,1.5,-3\nb,2.25,4000\nMean,1.9,1998\n', /line 4 .*footer/],
    ['x,y\n1.5,-3\n#7,8\n2.25,4000\n', /line 3 .*comment/],
    ['x,y\n1.5,-3\nx,y\n2.25,4000\n', /line 3 .*repeat/],
    ['9,9\nx,y\n1.5,-3\n2.25,4000\n', /line 1 .*above the header/],
  ])('names the row that it leaves out of %j', (text, warning) => {
    const table = parseTable(text, 't');
    expect(xy(table)).toEqual(expected);
    expect(table.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test.each([
    ['', /is empty/],
    ['x,y\n', /no data under the header/],
    ['1.5,2\n3,4\n', /no column "x".*"column1".*inspect/],
    ['x,y\n1,2\n3,4\n5,6\nx,z\n7,8\n', /line 5 starts another table/],
    ['# x y\n1 2\n3 4\n\n# x z\n7 8\n', /line 5 starts another table/],
    ['x,y\n950,2\n1.200,3\n', /decimal: 'comma'/],
    ['x\ty\n950\t2\n1.200\t3\n', /decimal: 'comma'/],
    ['x,y,note\n1,250,2.5\n950,2.1\n1,350,2.7\n', /line 2 .*thousands/],
    ['x,y\n1,12%\n2,0.13\n', /line 3.*not in %/],
    ['x,y\n01/02/2024,1\n03/02/2024,2\n', /dateOrder: 'day-first'/],
    ['x,y\n2024-02-30,1\n', /not a date/],
    ['x,y\n1,2\n3,4,5\n6,7\n', /line 3 has 3 cells/],
    ['x y z\n1 2 3\n4 6\n7 8 9\n', /line 3 has 2 cells/],
    ['x,y,n\n1,2,"open\n3,4,b\n5,6,c\n', /line 2: a quote/],
    ['x,y,n\n1,2,a\n3,4,"\n5,6,"\n', /line 3: a quote/],
    ['x,y\nn/a,n/a\n1,2\n', /line 2, column "x"/],
    ['x,y\n1,2\n#N/A,3\n', /line 3, column "x"/],
    ['{"x": 1}', /JSON, but not a table/],
  ])('refuses %j', (text, message) => {
    expect(() => xy(parseTable(text, 't'))).toThrow(message);
  });

  test.each([
    ['25/12/2023,1\n02/01/2024,2', {}, [0, 8]],
    ['01/02/2024,1\n03/02/2024,2', { dateOrder: 'month-first' }, [0, 60]],
    ['9 Feb 2024,1\n"Mar 1, 2024",2', {}, [0, 21]],
    ['23:59:30,1\n00:00:15.5,2', {}, [0, 45.5]],
    ['11:59 AM,1\n12:01 PM,2', {}, [0, 120]],
    ['2024-03-31T01:59:00+01:00,1\n2024-03-31T03:00:00+02:00,2', {}, [0, 60]],
  ])('counts %j from the first row, and says so', (rows, options, values) => {
    const {
      values: [read],
      table,
    } = numericColumns(parseTable(`x,y\n${rows}`, 't', options), [0]);
    expect([[...read], table.warnings]).toEqual([values, [expect.stringMatching(/is read as (days|seconds) since/)]]);
  });

  test('leaves out a total and a mean that have no label, and reads one of two tables on request', () => {
    const rows = 'x,y\n1,2.5\n2,4.1\n3,6.2\n4,7.9\n5,10.4\n';
    expect(parseTable(`${rows}15,31.1\n3,6.22\n`, 't').rowCount).toBe(5);
    expect(xy(parseTable(`${rows}\ny,x\n7,8\n9,10\n`, 't', { headerLine: 8 }))).toEqual([
      [8, 10],
      [7, 9],
    ]);
    expect(parseTable(`${rows}\ny,x\n7,8\n9,10\n`, 't', { headerLine: 1 }).rowCount).toBe(5);
  });

  test('the quick reading of a long file gives the numbers that JavaScript does', () => {
    const texts = fc
      .sample(fc.tuple(fc.double({ min: -1e6, max: 1e6, noNaN: true }), fc.nat(14)), 9000)
      .map(([x, digits]) => (digits > 12 ? String(x) : x.toFixed(digits)));
    expect(xy(parseTable(`x,y\n${texts.map((text) => `${text}, 1`).join('\n')}`, 't'))[0]).toEqual(texts.map(Number));
  });

  test('warns of a row whose cells may have slipped into an empty last column', () => {
    expect(parseTable('x,y,note\n1,2,\n3,4,5,\n', 't').warnings).toEqual([expect.stringMatching(/line 3 .*slipped/)]);
  });

  test('counts lines through blank lines and cells of several lines', () => {
    expect([...parseTable('title\n\nx,n\n1,"a\nb"\n\n2,c\n', 't').lines]).toEqual([4, 7]);
  });

  test('keeps every row of a long table', () => {
    const rows = Array.from({ length: 5000 }, (_, row) => row);
    const table = parseTable(`x,y\n${rows.map((row) => `${row},${row / 4}`).join('\n')}`, 't');
    expect(xy(table)).toEqual([rows, rows.map((row) => row / 4)]);
  });

  test('any numbers survive any separator and decimal mark', () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const dialect = fc.constantFrom(
      [',', '.'],
      [';', ','],
      [';', '.'],
      ['\t', ','],
      ['\t', '.'],
      [' ', ','],
      [' ', '.'],
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(number, number), { maxLength: 6 }), dialect, (drawn, [separator, mark]) => {
        const rows = [[0.5, 0.25], ...drawn];
        const lines = [['x', 'y'], ...rows].map((row) =>
          row.map((cell) => String(cell).replace('.', mark)).join(separator),
        );
        expect(xy(parseTable(lines.join('\n'), 't'))).toEqual([rows.map(([x]) => x), rows.map(([, y]) => y)]);
      }),
    );
  });

  test('scrambled text gives a table or an InputError', () => {
    const piece = fc.constantFrom('x', 'y', '1', '2.5', 'mm', ',', ';', ' ', '\t', '\n', '\n', '"', '#', '-', '[');
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
        try {
          expect(parseTable(pieces.join(''), 't').rowCount).toBeGreaterThan(0);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { numRuns: 1000 },
    );
  });
});

describe('files', () => {
  const text = 'x,y,note\n1.5,-3,é\n2.25,4000,µ\n';

  test.each(
    Object.entries({
      'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
      'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
      'big-endian UTF-16 without a mark': Buffer.from(text, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(text, 'latin1'),
    }),
  )('%s', async (_, bytes) => {
    const table = await readTable(save('t.csv', bytes));
    expect(xy(table)).toEqual(expected);
    expect(textColumn(table, 2)).toEqual(['é', 'µ']);
  });

  test('a code page is guessed aloud, or named', async () => {
    const path = save('t.csv', Buffer.from('x,n\n1,\xc0\x96\n', 'latin1'));
    const guessed = await readTable(path);
    expect([textColumn(guessed, 1), guessed.warnings]).toEqual([['À–'], [expect.stringContaining(option('encoding'))]]);
    expect(textColumn(await readTable(path, { encoding: 'windows-1251' }), 1)).toEqual(['\u0410–']);
    await expect(readTable(path, { encoding: 'morse' })).rejects.toThrow(/`encoding`: "morse"/);
  });

  test('standard input', () => {
    const script = `import('#src/read/table/read').then(async (m) => console.log((await m.readTable('-')).headers.join()))`;
    expect(execFileSync(process.execPath, ['-e', script], { input: text, encoding: 'utf8' })).toBe('x,y,note\n');
  });

  test('names what it cannot read', async () => {
    await expect(readTable('no/such.csv')).rejects.toThrow(/no such file/);
    await expect(readTable(save('t.xls', Buffer.from('d0cf11e0a1b1', 'hex')))).rejects.toThrow(
      /not a readable workbook/,
    );
    await expect(readTable(save('t.xlsx', workbook({ a: [] }).subarray(0, 99)))).rejects.toThrow(
      /not a readable workbook/,
    );
  });

  test('refuses input past the limits', async () => {
    const path = save('huge.csv', '');
    truncateSync(path, 257 * 2 ** 20);
    await expect(readTable(path)).rejects.toThrow(/256 MB/);
    expect(() => parseTable('1\n'.repeat(5_000_001), 't')).toThrow(/5,000,000 lines/);
    expect(() => parseTable('1'.repeat(1_000_001), 't')).toThrow(/1,000,000 characters/);
    expect(() => parseTable(`${'x,'.repeat(2001)}\n${'1,'.repeat(2001)}`, 't')).toThrow(/2,000 columns/);
  });
});

test.each(['<?xml version="1.0"?>\n<a/>', '<!DOCTYPE html>\n<p>1,2', '<table><tr><td>1,2</td></tr></table>'])(
  'refuses the markup %j',
  (text) => expect(readTable(save('t.csv', text))).rejects.toThrow(/XML or HTML/),
);
