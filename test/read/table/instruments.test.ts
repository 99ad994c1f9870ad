import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { option } from '#src/base/errors';
import { readResonance } from '#src/index';
import { numericColumns } from '#src/read/table/numbers';
import { parseTable, readTable } from '#src/read/table/read';
import { filterRows, textColumn } from '#src/read/table/table';
import { range } from '../../support/curves.js';
import { scratchFiles, workbook } from '../../support/table-files.js';

const save = scratchFiles();
const columnsOf = (table) =>
  Object.fromEntries(
    numericColumns(table, [...table.headers.keys()]).values.map((values, at) => [table.headers[at], [...values]]),
  );
const read = (text, options) => columnsOf(parseTable(text, 't', options));
const ROWS = '1\t2.5\n2\t4.5\n3\t6.5\n4\t8.25\n';
const UNNAMED = { column1: [1, 2, 3, 4], column2: [2.5, 4.5, 6.5, 8.25] };
const named = (x, y) => ({ [x]: UNNAMED.column1, [y]: UNNAMED.column2 });

describe('settings and names', () => {
  test.each([
    ['600 settings', `${range(600, (k) => `Setting${k} = ${k}\n`).join('')}${ROWS}`, UNNAMED],
    ['1500 settings in columns', `${range(1500, (k) => `Key${k}\t${k}\n`).join('')}x\ty\n${ROWS}`, named('x', 'y')],
    ['settings below', `x\ty\n${ROWS}\n${range(40, (k) => `Key${k}\t${k}\n`).join('')}`, named('x', 'y')],
    ['a constant right below', `x\ty\n${ROWS}g\t9.81\n`, named('x', 'y')],
    ['a setting that is a word', `User: student\nMode: dark\n${ROWS}`, UNNAMED],
    ['a setting right above', `Lamp\ton\nSpeed\tfast\nPoints\t4\n${ROWS}`, UNNAMED],
    ['names between marks', `#left arm #right arm\n${ROWS.replaceAll('\t', ' ')}`, named('left arm', 'right arm')],
    [
      'names between tabs',
      `# wave length\traw counts\n${ROWS.replaceAll('\t', ' ')}`,
      named('wave length', 'raw counts'),
    ],
    ['names with units', `% t in s U in V\n${ROWS}`, named('t in s', 'U in V')],
    ['a list of names', `# Columns: t U\n${ROWS}`, named('t', 'U')],
    ['dashes for units', `x\ty\n-\t-\n${ROWS}`, named('x', 'y')],
    ['dashes in brackets', `x\ty\n[-]\t[-]\n${ROWS}`, named('x', 'y')],
    ['a remark after a row', `x y\n${ROWS.replaceAll('\t', '  ').replace('2.5', '2.5 #first')}`, named('x', 'y')],
  ])('%s', (_, text, expected) => {
    expect(read(text)).toEqual(expected);
  });

  test('the size of the table above it is no row', () => {
    expect(read('4 2\n0.5 1.5\n1.5 2.5\n2.5 3.5\n3.5 4.5\n').column1).toEqual([0.5, 1.5, 2.5, 3.5]);
  });

  test('a minus sign may take the last space', () => {
    expect(read(' 1.50E+00 2.00E+00\n 2.50E+00-1.00E-01\n-3.50E+00-4.00E+00\n')).toEqual({
      column1: [1.5, 2.5, -3.5],
      column2: [2, -0.1, -4],
    });
  });

  test('any block can be cut out, and the refusal says how', () => {
    const text = `x\ty\n${ROWS}\nu\tv\n7\t8\n9\t10\n11\t12\n`;
    expect(() => read(text)).toThrow(/lastLine: 5.*headerLine: 7/);
    expect(read(text, { lastLine: 5 })).toEqual(named('x', 'y'));
    expect(read(text, { skipLines: 7, lastLine: 9 })).toEqual({ column1: [7, 9], column2: [8, 10] });
  });

  test('a long run of spaces in a header is read', () => {
    for (const gap of [',', '\t', ' '])
      expect(parseTable(`# x${' '.repeat(400_000)}y\n1${gap}2.5\n3${gap}4.5\n`, 't').headers).toEqual(['x', 'y']);
  });
});

describe('commas between whole numbers', () => {
  test('part the columns under a title and a header', () => {
    const table = parseTable('Calibration run\ntime,counts\n0,1204\n1,1180\n2,1175\n', 't');
    expect([columnsOf(table), table.warnings]).toEqual([{ time: [0, 1, 2], counts: [1204, 1180, 1175] }, []]);
  });

  test.each(['Run\n0,1204\n1,1180\n2,1175\n', '7,25\n7,31\n6,98\n'])(
    'are in doubt in %j, until the separator is given',
    (text) => {
      expect(parseTable(text, 't').warnings).toEqual([expect.stringMatching(/separator.*(comma|none)/)]);
      expect(parseTable(text, 't', { separator: 'comma' })).toMatchObject({ headers: { length: 2 }, warnings: [] });
      expect(parseTable(text, 't', { separator: 'none' })).toMatchObject({ headers: { length: 1 }, warnings: [] });
    },
  );

  test.each([
    'x,y,remark\n1,950,\n2,1,041\n3,990,\n',
    'x,y,remark\n1,950,ok\n2,1,141\n3,990,\n',
    'x,y,remark\n100,950\n200,1,041\n300,990,redo\n',
    'x,y,remark\n1,950,\n2,1,041,\n3,1,200,late\n',
    'x,y,remark\n1,1,950\n2,1,041\n3,1,200\n',
  ])('do not set off thousands in silence in %j', (text) => {
    const said = () => {
      throw new Error(parseTable(text, 't').warnings.join());
    };
    expect(said).toThrow(/thousands/);
  });
});

describe('JCAMP-DX', () => {
  const file = (lines, count = 10) =>
    `##TITLE=t\n##JCAMP-DX=4.24\n##XUNITS=1/CM\n##XFACTOR=1\n##YFACTOR=0.5\n##FIRSTX=1\n##LASTX=${count}\n##NPOINTS=${count}\n##XYDATA=(X++(Y..Y))\n${lines}\n##END=\n`;

  test.each([
    ['AFFN', '1 10 25 25 25 -3 $$ note\n6 0 7 14 21 1.2e1'],
    ['PAC', '1+10+25+25+25-3\n6+0+7+14+21+12'],
    ['SQZ', '1A0B5B5B5c\n6@GA4B1A2'],
    ['DIF', '1A0J5%%k8\n5cLPPPr\n10A2'],
    ['DIFDUP', '1A0J5%Tk8\n5cLPUr\n10A2'],
    ['SQZDUP', '1 A0B5Uc\n6 @GA4B1A2'],
  ])('in the form %s', (_, lines) => {
    expect(read(file(lines))).toEqual({
      'x [1/CM]': range(10, (k) => k + 1),
      y: [10, 25, 25, 25, -3, 0, 7, 14, 21, 12].map((y) => y / 2),
    });
  });

  test('a table of peaks', () => {
    expect(read('##TITLE=t\n##PEAK TABLE=(XY..XY)\n20,0.9 22,0.4; 23, 5\n27,11\n##END=')).toEqual({
      x: [20, 22, 23, 27],
      y: [0.9, 0.4, 5, 11],
    });
  });

  test.each([
    [file('1A0J5%%k8\n5dLPPPr\n10A2'), /line 11.*check value/],
    [file('1 10 25'), /announces 10 points, and has 2/],
    [file('1AZ99999999'), /more than/],
    [file('1 1 2', 2).repeat(2), /2 spectra/],
  ])('refuses what is damaged or ambiguous', (text, message) => expect(() => read(text)).toThrow(message));
});

test("LTspice's steps and complex cells become columns", () => {
  const step = (values, run) =>
    `Step Information: ${values}  (Run: ${run}/2)\n1e1\t(-${run}.5e0dB,9.0e1°)\t1.0e+00,-2.0e-01\n`;
  expect(read(`Freq.\tV(a)\tI(R1)\n${step('R=4.7K C=10n', 1)}${step('R=1Meg C=2m', 2)}`)).toEqual({
    ...{
      'Freq.': [10, 10],
      'V(a) [dB]': [-1.5, -2.5],
      'V(a) phase [°]': [90, 90],
      'I(R1) re': [1, 1],
      'I(R1) im': [-0.2, -0.2],
    },
    ...{ R: [4700, 1e6], C: [1e-8, 0.002] },
  });
});

test.each([
  ['X,CH1,Start,Increment,\nSequence,Volt,-1.0e-03,5.0e-04\n0,0.1,\n1,0.2,\n2,0.3,\n', 'CH1 [Volt]'],
  ['CH1(V),t0 = -0.001s, tInc = 0.0005,\n0.1,,\n0.2,,\n0.3,,\n', 'CH1(V)'],
])("a Rigol scope's start and increment become the time", (text, channel) => {
  expect(read(text)).toMatchObject({ 'time [s]': [-0.001, -0.0005, 0], [channel]: [0.1, 0.2, 0.3] });
});

test('a label in merged cells belongs to all its rows, and one that was saved as text draws a warning', async () => {
  const sheet = workbook(
    {
      s: [
        ['well', 'x'],
        ['A', 1],
        [null, 2],
        [null, 3],
        ['B', 4],
        [null, 5],
      ],
    },
    '<mergeCells><mergeCell ref="A2:A4"/><mergeCell ref="A5:A6"/></mergeCells>',
  );
  expect(textColumn(await readTable(save('merged.xlsx', sheet)), 0).join('')).toBe('AAABB');
  const path = save('merged.csv', 'well,x\nA,1\n,2\n,3\nB,4\n,5\n');
  expect(filterRows(await readTable(path), ['well=A']).warnings).toEqual([
    expect.stringContaining(option('fillDown', 'well')),
  ]);
  expect(filterRows(await readTable(path, { fillDown: 'well' }), ['well=A'])).toMatchObject({
    rowCount: 3,
    warnings: [],
  });
});

test('quantities in rows draw a warning, and can be longer than a table is wide', () => {
  const rows = (count) => `Plate 1\nTime [s],${range(count)}\nA1,${range(count, (k) => k / 2)}\nEnd time,12:00\n`;
  expect(parseTable(rows(5), 't').warnings.join()).toMatch(/quantities in rows.*transpose/);
  expect(() => read(rows(3000))).toThrow(/transpose/);
  expect(read(rows(3000), { transpose: true })).toEqual({ 'Time [s]': range(3000), A1: range(3000, (k) => k / 2) });
});

test('an ods that repeats a value over a whole sheet is refused, and one that repeats empty cells is read', async () => {
  const ods = (rows) => {
    const xml = `<office:document-content><office:body><office:spreadsheet><table:table table:name="s">${rows}</table:table></office:spreadsheet></office:body></office:document-content>`;
    return Buffer.from(
      zipSync({ mimetype: strToU8('application/vnd.oasis.opendocument.spreadsheet'), 'content.xml': strToU8(xml) }),
    );
  };
  const row = (rows, columns, value) =>
    `<table:table-row table:number-rows-repeated="${rows}"><table:table-cell table:number-columns-repeated="${columns}" ${value}</table:table-row>`;
  const one = 'office:value-type="float" office:value="1.5"><text:p>1.5</text:p></table:table-cell>';
  await expect(readTable(save('bomb.ods', ods(row(1_000_000, 1024, one))))).rejects.toThrow(/limit of .* cells/);
  expect((await readTable(save('sound.ods', ods(row(3, 2, one) + row(1_000_000, 1024, '/>'))))).rowCount).toBe(3);
});

test.each([
  [
    'f [MHz],Noise level [dB]\n',
    (k) => `${100 + k},${-3 - 20 / (1 + (k - 10) ** 2)}`,
    /nothing says .* is a reflection/,
  ],
  ['radius,f [MHz],dB\n', (k) => `${k},${900 + ((k * 37) % 23)},${-10 - (k % 7)}`, /list of results/],
])('resonance does not take %j for a trace', async (header, row, message) => {
  await expect(readResonance(save('other.csv', header + range(21, row).join('\n')))).rejects.toThrow(message);
});
