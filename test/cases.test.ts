// Files as people really have them. Each folder's cases.json gives the flags and the right answer.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspect } from '#src/index';
import { json, refused, scratchFolder, swarmfit } from './support/cli.js';

const casesIn = (folder) =>
  JSON.parse(readFileSync(`test/cases/${folder}/cases.json`, 'utf8')).map((own) => [
    `test/cases/${folder}/${own.file}`,
    own,
  ]);

function expectNear(found, expected, tolerance) {
  if (typeof expected === 'number')
    return expect(Math.abs(found - expected)).toBeLessThanOrEqual(tolerance * Math.abs(expected));
  if (typeof expected !== 'object') return expect(found).toBe(expected);
  if (Array.isArray(expected)) expect(found).toHaveLength(expected.length);
  for (const key of Object.keys(expected)) expectNear(found[key], expected[key], tolerance);
}

test.each([...casesIn('tables'), ...casesIn('instruments')])('%s', async (path, { args, right }) => {
  if (right.refusedNaming) return refused(['fit', path, ...args], right.refusedNaming);
  expectNear(await json(['fit', path, ...args]), right, 1e-5);
});

test.each([...casesIn('fit'), ...casesIn('answers'), ...casesIn('models')])(
  '%s',
  async (path, { args, right, tolerance }) => {
    if (right.refusedNaming) return refused(['fit', path, ...args], right.refusedNaming);
    const result = await json(['fit', path, ...args, '--seed', 1]);
    for (const [key, value] of Object.entries(right))
      expectNear(
        key.split('.').reduce((part, name) => part[name], result),
        value,
        tolerance,
      );
  },
);

test.each(casesIn('resonance'))('%s', async (path, { flags = [], right }) => {
  if (right.refusedNaming) return refused(['resonance', path, ...flags], right.refusedNaming);
  const entries = await json(['resonance', path, ...flags]);
  if (!right.frequenciesHz)
    return expect(entries[0].warnings.join()).toContain(right.warnsOf ?? right.warnsOrRefusesNaming);
  expectNear(
    entries.map(({ frequencyHz }) => frequencyHz),
    right.frequenciesHz,
    right.tolerance,
  );
  if (right.variables) expect(entries.map(({ variables }) => variables)).toEqual(right.variables);
});

test.each([
  ['hfss-variations-in-rows-1.csv', []],
  ['cst-parameter-blocks-1.txt', ['--unit', 'length=mm']],
])('the sweep in %s becomes a table that fit takes', async (file, flags) => {
  const out = join(scratchFolder(), 'patches.csv');
  await json(['resonance', `test/cases/resonance/${file}`, '--out', out]);
  const { rows, meanErrorPercent } = await json(['fit', out, '--model', 'smooth', ...flags]);
  expect([rows, meanErrorPercent < 0.5]).toEqual([12, true]);
});

test('inspect tells the header, the columns, and why each line is left out', async () => {
  expect(await inspect({ table: 'test/cases/tables/summary-rows-1.csv' })).toMatchObject({
    separator: 'comma',
    headerLine: 1,
    rows: 10,
    columns: [{ name: 'sample', kind: 'text' }, { kind: 'number' }, { name: 'stretch_mm', unit: 'mm' }],
    leftOut: [{ reason: expect.stringContaining('summary'), lines: [12, 13, 14] }],
  });
  expect((await swarmfit(['inspect', 'test/cases/tables/second-block-1.csv'])).stdout).toMatch(
    /stands in the way.*line 12/s,
  );
});
