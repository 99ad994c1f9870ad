import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, InputError, minimize, report, saveFit, validate } from '#src/index';
import { SWEEP_FILE_OPTIONS } from '#src/options/table/sweep';
import { flagOf } from '#src/options/wording';
import { json, refused, scratchFolder, swarmfit } from '../support/cli.js';

const line = { data: { x: [1, 2, 3, 4], y: [3, 5, 7, 9.1] }, formula: 'y ~ a*x + b', seed: 1 };
const errorOf = (running) => running.catch((error) => error);

test.each([
  [{ absoluteSigma: 'false' }, '`absoluteSigma` must be true or false, and was given "false".'],
  [{ where: { well: 'A' } }, "`where` must be text such as 'well=A', or a list of such, and was given an object."],
  [{ swarm: '30' }, '`swarm` must be a whole number, from 1 to 1000000000000, and was given "30".'],
  [{ parameters: [0, 1] }, '`parameters` must be an object such as { k: [0, 10] }, and was given [0, 1].'],
  [
    { inertia: [0.9] },
    '`inertia` must be a number from -2 to 2, or two such for the start and the end, and was given [0.9].',
  ],
  [{ onProgress: true }, '`onProgress` must be a function, and was given true.'],
  [{ signal: {} }, '`signal` must be an AbortSignal, and was given an object.'],
  [
    { precision: 'flaot64' },
    '`precision` cannot be "flaot64". Did you mean "float64"? The choices are auto, float32, float64.',
  ],
])('%j is refused by name', async (options, message) => {
  const error = await errorOf(fit({ ...line, ...options }));
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ message, options: Object.keys(options) });
});

test('each face words the same error in its own way', async () => {
  expect((await errorOf(fit({ ...line, absoluteSigma: true }))).message).toBe(
    "`absoluteSigma` says how to read `sigma`, which is missing. Add it, as in sigma: 'dy'.",
  );
  await refused(
    ['fit', '--setup', 1, '--absolute-sigma'],
    '--absolute-sigma says how to read --sigma, which is missing. Add it, as in --sigma dy.',
  );
});

test("a user's text that looks like a flag stays as it is", async () => {
  const error = await errorOf(fit({ table: 'my --old-data x.csv', formula: line.formula }));
  expect(error.message).toContain('my --old-data x.csv');
});

test("a result's settings can be passed again, nulls and all", async () => {
  const first = await fit({ ...line, method: 'de' });
  expect((await fit({ ...line, ...first.settings })).parameters).toEqual(first.parameters);
});

test('a setting that the method does not read is named', async () => {
  const { warnings } = await minimize({ problem: 'sphere', method: 'de', evaluations: 200, c1: 2, swarm: 10 });
  expect(warnings).toEqual(["method: 'de' has no use for `c1`."]);
});

test('every key of a sweep file is a flag of the command', async () => {
  const { stdout } = await swarmfit(['sweep', '--help']);
  const missing = Object.keys(SWEEP_FILE_OPTIONS).filter(
    (key) => key !== 'table' && !stdout.includes(`  ${flagOf(key)} `),
  );
  expect(missing).toEqual([]);
});

test.each(['float32', 'float64'])('--precision %s is what the search runs in', async (precision) => {
  for (const method of ['pso', 'de']) {
    const args = [
      'minimize',
      '--problem',
      'sphere',
      '--method',
      method,
      '--evaluations',
      500,
      '--precision',
      precision,
    ];
    expect(await json(args)).toMatchObject({ precision, backend: { name: 'wasm' } });
  }
});

test.each([
  { method: 'de' },
  { method: 'cmaes', evaluations: 300 },
  { method: 'pso', stall: 2 },
  { method: 'pso', target: 0.5 },
])('validate with %j fits all rows as fit does', async (settings) => {
  const options = { setup: 2, seed: 3, ...settings };
  expect((await validate({ ...options, folds: 2 })).parameters).toEqual((await fit(options)).parameters);
});

test('validate says that it keeps no checkpoint', async () => {
  const { warnings } = await validate({ ...line, folds: 2, checkpoint: join(scratchFolder(), 'state') });
  expect(warnings).toContainEqual(expect.stringMatching(/`checkpoint` is for a single search/));
});

test('a copy of a fit can be saved and reported', async () => {
  const result = await fit(line);
  const [original, copied] = ['original.json', 'copied.json'].map((name) => join(scratchFolder(), name));
  writeFileSync(copied, JSON.stringify(result));
  const copy = JSON.parse(readFileSync(copied, 'utf8'));
  await saveFit(original, result);
  await saveFit(copied, copy);
  expect(readFileSync(copied, 'utf8')).toBe(readFileSync(original, 'utf8'));
  expect((await report({ source: structuredClone(result) })).finding).toBe(
    (await report({ source: original })).finding,
  );
});
