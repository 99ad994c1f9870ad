import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellsOf, PackedGrid } from '#src/read/table/grid';
import { TextGrid } from '#src/read/table/text-grid';

const cell = fc.oneof(
  fc.stringMatching(/^ ?-?\d{0,18}(\.\d{0,18})?(e-?\d)?$/),
  fc.constantFrom('', ' ', '-', '.', '1.2.3', '--1', 'µ', '温度', '😀', 'n/a', '0x10'),
);

test('a long text read in place has the cells, lines and numbers of one that is split', () => {
  const lines = fc.array(fc.array(cell, { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 30 });
  const property = fc.property(lines, fc.constantFrom(1, 400), fc.constantFrom('', '\n'), (some, copies, end) => {
    const rows = Array.from({ length: copies }, () => some).flat();
    const split = new PackedGrid('t');
    for (const [at, cells] of rows.entries()) split.add(cells, at + 1);
    const read = (grid) =>
      Array.from(
        grid.lines,
        (line, row) => `${line} ${cellsOf(grid, row).map((text, at) => [text, grid.plain(row, at)])}`,
      );
    expect(read(new TextGrid('t', rows.map((cells) => cells.join(',')).join('\n') + end, ','))).toEqual(read(split));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
