// Several files as one table, and wide tables as long ones.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fit, inspect } from '#src/index';
import { fieldsInNames } from '#src/read/table/name-pattern';
import { json, refused, scratchFolder, swarmfit } from '../../support/cli.js';
import { range } from '../../support/curves.js';

const LINE = ['--formula', 'y ~ a*x + b', '--seed', 1];

function runs() {
  const cwd = scratchFolder();
  const rows = (slope, write) => range(6, (x) => write(x, slope * x + 1 + 0.01 * (-1) ** x)).join('\n');
  writeFileSync(join(cwd, 'cu_a_2K.csv'), `x,y\n${rows(2, (x, y) => `${x},${y}`)}`);
  writeFileSync(join(cwd, 'cu_a_10K.csv'), `Second run\ny;x;note\n${rows(10, (x, y) => `${y};${x};ok`)}`);
  writeFileSync(join(cwd, 'fe_3.5K.csv'), `x\ty\n${rows(3.5, (x, y) => `${x}\t${y}`)}`);
  return cwd;
}

describe('many files', () => {
  test('are fitted one by one or together, by a wildcard or by name', async () => {
    const cwd = runs();
    const { groups, parameters } = await json(['fit', '*K.csv', ...LINE, '--by', 'file', '--shared', 'b'], { cwd });
    expect(groups.map(({ group, parameters }) => [group, Number(parameters.a.toFixed(1))])).toEqual([
      ['cu_a_2K.csv', 2],
      ['cu_a_10K.csv', 10],
      ['fe_3.5K.csv', 3.5],
    ]);
    expect(parameters.b).toBeCloseTo(1, 1);
    expect((await json(['fit', 'fe_3.5K.csv', 'cu_a_2K.csv', ...LINE], { cwd })).rows).toBe(12);
    expect((await json(['fit', 'fe_3.5K.csv', ...LINE, '--by', 'file'], { cwd })).groups).toHaveLength(1);
  });

  test('give columns from their names, in the library too', async () => {
    const table = join(runs(), '*.csv');
    const result = await fit({
      table,
      namePattern: '{sample}_{T}K.csv',
      formula: 'y ~ k*T*x + b',
      where: ['sample=cu_a'],
      seed: 1,
    });
    expect(result).toMatchObject({
      rows: 12,
      parameters: { k: expect.closeTo(1, 2) },
      worstRows: { 0: { origin: expect.stringMatching(/^cu_a_/) } },
    });
    const blobs = ['a.csv', 'b.csv'].map((name) => new File(['x,y\n1,2\n3,4\n'], name));
    expect((await inspect({ table: blobs })).columns.map(({ name }) => name)).toEqual(['x', 'y', 'file']);
  });

  test('serve every command that takes a table', async () => {
    const cwd = runs();
    const problem = ['*K.csv', '--name-pattern', '{sample}_{T}K', '--formula', 'y ~ k*T*x + b'];
    expect((await json(['validate', ...problem, '--by', 'file'], { cwd })).folds).toHaveLength(3);
    expect(
      (await json(['sensitivity', ...problem, '--up-to', 'sobol', '--samples', 64], { cwd })).sobol,
    ).toHaveProperty('k');
    expect((await json(['sweep', ...problem, '--seeds', 2, '--out', 'study'], { cwd })).runs).toBe(2);
    await json(['fit', ...problem, '--out', 'fit.json', '--report', 'fit.html'], { cwd });
    const { stdout } = await swarmfit(['predict', ...problem.slice(0, 3), '--fit', 'fit.json'], { cwd });
    expect(stdout).toMatch(/^x,y,note,file,sample,T,predicted.*\n(.*\n){18}$/);
  });

  test('a fault names its file, and no input is written over', async () => {
    const cwd = runs();
    await refused(['fit', 'none*.csv', ...LINE], /No file matches none\*.csv/, { cwd });
    await refused(['fit', '*.csv', ...LINE, '--name-pattern', 'cu_{T}K.csv'], /does not fit "fe_3.5K.csv"/, { cwd });
    await refused(['fit', '*.csv', ...LINE, '--by', 'file', '--out', 'fe_3.5K.csv', '--force'], /would replace/, {
      cwd,
    });
    writeFileSync(join(cwd, 'fe_3.5K.csv'), readFileSync(join(cwd, 'fe_3.5K.csv'), 'utf8').replace('2\t', '2x\t'));
    await refused(['fit', '*.csv', ...LINE], /fe_3.5K.csv\), line 4/, { cwd });
    writeFileSync(join(cwd, 'notes.csv'), 'day,rain\n1,2.5\n2,3.5\n');
    await refused(['fit', '*.csv', ...LINE], /notes.csv has the columns "day", "rain"/, { cwd });
  });

  test.each([
    ['{sample}_{T}K.csv', 'data/a_b_300K.csv', ['a_b', '300']],
    ['{T}K_{sample}', '4.2K_K_doped.txt', ['4.2', 'K_doped']],
    ['{day}/run{n}.*', 'lab\\monday\\run12.dat', ['monday', '12']],
    ['*_{V}mV*', 'scan_7_-250mV (copy).csv', ['-250']],
  ])('%s reads %s', (pattern, path, values) => {
    expect(fieldsInNames(pattern, [path]).map((field) => field.values[0])).toEqual(values);
  });

  test('a pattern that fits in two ways is refused', () => {
    expect(() => fieldsInNames('{a}_{b}', ['x_y_z.csv'])).toThrow(/as "x", "y_z" and as "x_y", "z"/);
  });
});

describe('a wide table', () => {
  const wide = `t,temp,A1 [mV],A2 [mV],B1 [mV]\n${range(5, (t) => `${t},37,${t + 1},${2 * t + 1},${t < 4 ? 3 * t + 1 : ''}`).join('\n')}`;

  test.each([['A1..B1'], ['A1..'], ['A1,A2,B1'], ['A*,B1']])('is stacked by %s', async (columns) => {
    const { groups, warnings } = await json(
      ['fit', '-', '--stack', columns, '--formula', 'value ~ a*t + b', '--by', 'series'],
      { input: wide },
    );
    expect(groups).toMatchObject(
      [1, 2, 3].map((a, at) => ({
        group: ['A1', 'A2', 'B1'][at],
        rows: at < 2 ? 5 : 4,
        parameters: { a: expect.closeTo(a, 9) },
      })),
    );
    expect(warnings).toEqual([expect.stringContaining('1 of the stacked cells is empty')]);
  });

  test('whose names are numbers gives them as numbers, after a transposition too', async () => {
    const input = 'dose,1,2,4\n10,10,20,40\n20,20,40,80\n30,30,60,120\n';
    const args = ['fit', '-', '--formula', 'value ~ k*dose*series'];
    expect((await json([...args, '--stack', '1..4'], { input })).parameters.k).toBeCloseTo(1, 9);
    expect((await json([...args, '--transpose', '--stack', '10..30'], { input })).parameters.k).toBeCloseTo(1, 9);
    await refused([...args, '--stack', '1..9'], /no column "9"/, { input });
  });
});
