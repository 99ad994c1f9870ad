import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '#src/numerics/sampling/random';
import { LONGEST_NUMBER, writeNumber } from '#src/read/table/digits';
import { parseTable } from '#src/read/table/read';
import { piecesWithColumns, toCsv } from '#src/read/table/write';

test('text cannot become a formula, and numbers stay numbers', () => {
  const rows = [
    ['=1+1', -2.5],
    ['-2+3', '-2.5'],
    ['@A1', null],
    ['a;=1', 'say "hi", twice'],
  ];
  expect(toCsv(['+h', 'n'], rows)).toBe(`'+h,n\n'=1+1,-2.5\n'-2+3,-2.5\n'@A1,\n"a;=1","say ""hi"", twice"\n`);
});

test('decimal commas are written back as points', () => {
  const table = parseTable('id;a;f;note\n007;1,150;4.425;x, y\n008;-0,5 mm;835;\n', 't');
  expect([...piecesWithColumns(table, ['g'], (row) => [[1.234, null][row]], [1])].join('')).toBe(
    'id,a,f,note,g\n007,1.150,4.425,"x, y",1.234\n008,-0.5 mm,835,,\n',
  );
});

test('a plain CSV keeps its cells, and a taken header is not repeated', () => {
  const table = parseTable('f,refs\n1.50,"1,2"\n', 't');
  expect([...piecesWithColumns(table, ['f'], () => [2])].join('')).toBe('f,refs,new_f\n1.50,"1,2",2\n');
});

test("a number is written as JavaScript's own shortest form", () => {
  const bytes = Buffer.alloc(LONGEST_NUMBER);
  const isAsString = (value) => bytes.toString('latin1', 0, writeNumber(value, bytes, 0)) === String(value);
  fc.assert(fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), isAsString), { numRuns: 5000 });

  const random = Random.fromSeed(1);
  const measured = Array.from({ length: 100_000 }, () => random.normal() * 10 ** (random.below(24) - 7));
  const rounded = measured.map((value) => Number(value.toPrecision(1 + random.below(16))));
  const nearPowers = [2, 10].flatMap((base) =>
    Array.from({ length: 80 }, (_, power) => base ** (power - 20)).flatMap((value) =>
      [-2, -1, 0, 1, 2].map((units) => value * (1 + (units * Number.EPSILON) / 2)),
    ),
  );
  expect([...measured, ...rounded, ...nearPowers].filter((value) => !isAsString(value))).toEqual([]);
});
