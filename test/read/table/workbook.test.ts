import { utils, write } from '@e965/xlsx';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { worded } from '#src/base/mentions';
import { readTable } from '#src/read/table/read';
import { scratchFiles, workbook } from '../../support/table-files.js';
import { expected, xy } from '../../support/xy.js';

const save = scratchFiles();

describe('workbooks', () => {
  const read = (sheets, options) => readTable(save('t.xlsx', workbook(sheets)), options);
  const data = [['Title'], [], [null, 'x', 'y'], [null, 1.5, -3], [null, 2.25, 4000]];
  const sheets = {
    Cover: [['Report']],
    Data: data,
    Old: [
      ['x', 'y'],
      [1.234, 8],
    ],
  };

  test('passes over a cover sheet, and says so', async () => {
    const table = await read(sheets);
    expect([xy(table), [...table.lines]]).toEqual([expected, [4, 5]]);
    expect(table.warnings.map((text) => worded(text))).toEqual([expect.stringMatching(/"Data".*"Old".*`sheet`/)]);
  });

  test('takes a sheet by name or number', async () => {
    expect(xy(await read(sheets, { sheet: 'old' }))).toEqual([[1.234], [8]]);
    expect(xy(await read(sheets, { sheet: '3', decimal: 'comma' }))).toEqual([[1.234], [8]]);
    await expect(read(sheets, { sheet: 'Dta' })).rejects.toThrow(/Did you mean "Data"/);
  });

  test('reads numbers typed as text beside stored ones', async () => {
    expect(
      xy(
        await read({
          a: [
            ['x', 'y'],
            ['1,5', -3],
            [2.25, 4000],
          ],
        }),
      ),
    ).toEqual(expected);
    const doubtful = await read({
      a: [
        ['x', 'y'],
        ['1,500', -3],
        [2.25, 4000],
      ],
    });
    expect(() => xy(doubtful)).toThrow(/decimal: 'comma'/);
  });

  test('keeps the rows and row numbers of a long sheet', async () => {
    const rows = Array.from({ length: 150_001 }, () => []);
    const lines = [2, 50_000, 50_001, 150_001];
    rows[0] = ['x', 'y'];
    for (const line of lines) rows[line - 1] = [line, -line];
    const table = await read({ a: rows });
    expect([[...table.lines], xy(table)[0]]).toEqual([lines, lines]);
  });

  test('refuses a formula without a saved value as that', async () => {
    const cells = (row, last) => `<row r="${row}"><c r="A${row}"><v>${row}</v></c><c r="B${row}">${last}</c></row>`;
    const table = await read({ a: cells(1, '<v>1</v>') + cells(2, '<f>A2*2</f>') }, { columns: 'x,y' });
    expect(() => xy(table)).toThrow(/row 2.*formula with no saved value/);
  });

  test.each(['xls', 'ods', 'xlsx'])('reads dates and numbers from %s', async (bookType) => {
    const book = utils.book_new(
      utils.aoa_to_sheet([
        ['x', 'y'],
        [{ t: 'n', v: 45_000, z: 'dd/mm/yyyy' }, 1.125],
        [{ t: 'n', v: 45_003, z: 'dd/mm/yyyy' }, 950],
      ]),
    );
    expect(xy(await readTable(save('t', write(book, { bookType, type: 'buffer' }))))).toEqual([
      [0, 3],
      [1.125, 950],
    ]);
  });

  test('keeps a row of formula errors', async () => {
    const table = await read({
      a: [
        ['x', 'y'],
        [1, 2],
        ['#REF!', '#REF!'],
      ],
    });
    expect(() => xy(table)).toThrow(/row 3, column "x": "#REF!"/);
  });

  test('refuses a sheet or an archive that would fill the memory', async () => {
    await expect(read({ a: '<row r="900000"><c r="ZZ900000"><v>1</v></c></row>' })).rejects.toThrow(/cells in a sheet/);
    const bytes = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(8) }, { level: 0 }));
    const unpackedSizeField = bytes.indexOf('PK\x01\x02') + 24;
    bytes.writeUInt32LE(2 ** 30, unpackedSizeField);
    await expect(readTable(save('t.xlsx', bytes))).rejects.toThrow(/unpacked.*400 MB/);
  });
});
