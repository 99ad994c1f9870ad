import { expect, test } from 'vitest';
import { numericColumns } from '#src/read/table/numbers';
import { parseTable } from '#src/read/table/read';
import { filterRows } from '#src/read/table/table';

const first = (text, options) => [...numericColumns(parseTable(text, 't', options), [0]).values[0]];

test.each([
  ['x,y\n1.234,1\n', [1.234]],
  ['x,y\n"1,234",2.5\n', [1234]],
  ['x;y\n1,234;2,5\n', [1.234]],
  ['x;y\n1.234;2,5\n', [1234]],
  ['x;y\n1,234;1\n0,125;2\n', [1.234, 0.125]],
  ["x;y\n1.234.567,5;1\n1'000;2\n", [1234567.5, 1000]],
  ['x\n1,5\n2,5\n', [1.5, 2.5]],
  ['x,y\n1.6 mm,1\n2mm,2\n', [1.6, 2]],
])('reads %j', (text, values) => {
  expect(first(text)).toEqual(values);
});

test.each([
  ['x;y\n1,234;2\n', /line 2, column "x": "1,234".*decimal: 'comma'/],
  ['x;y\n1.234;2\n', /decimal: 'comma'/],
  ['x,y\n1.234,"1,2"\n', /decimal: 'comma'/],
  ['x;y\n1,5;2\n2.5;3\n', /line 2.*line 3.*one decimal mark/],
  ['x,y\n1,2\n0x10,3\n', /line 3, column "x": "0x10"/],
  ['x,y\n1,2\n10²,3\n', /not a number/],
  ['x,y\n1,2\n1e999,3\n', /too large/],
  ['x,y\n1 mm,2\n1 cm,3\n', /one unit/],
])('refuses %j', (text, message) => {
  expect(() => first(text)).toThrow(message);
});

test('the flag settles a doubt', () => {
  expect(first('x;y\n1,234;2\n', { decimal: 'comma' })).toEqual([1.234]);
  expect(first('x;y\n1,234;2\n', { decimal: 'point' })).toEqual([1234]);
});

test('rows that were filtered out still show the decimal mark', () => {
  const table = filterRows(parseTable('x;n\n1,234;a\n2,5;b\n', 't'), ['n=a']);
  expect([...numericColumns(table, [0]).values[0]]).toEqual([1.234]);
});

test('incomplete rows are skipped only when asked, and mistyped ones never', () => {
  const table = parseTable('x,y,z\n1,2,\n,3,1\n4,n/a,1\n5,6,oops\n', 't');
  expect(() => numericColumns(table, [0, 1])).toThrow(/line 3.*`skipIncomplete`/);
  const kept = numericColumns(table, [0, 1], { skipIncomplete: true });
  expect([kept.skipped, [...kept.table.lines], [...kept.values[1]]]).toEqual([2, [2, 5], [2, 6]]);
  expect(() => numericColumns(table, [2], { skipIncomplete: true })).toThrow(/"oops"/);
});
