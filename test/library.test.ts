import { build } from 'esbuild';
import { expect, test, vi } from 'vitest';
import { bench, design, fit, InputError, minimize, report, sensitivity, sweep, validate } from '#src/index';
import { json, scratchFolder } from './support/cli.js';

const line = {
  data: { x: [1, 2, 3, 4], y: [3, 5, 7, 9.1] },
  formula: 'y ~ a*x + b',
  parameters: { a: [0, 9], b: [-9, 9] },
};
const without = (result, ...keys) =>
  JSON.parse(JSON.stringify(result, (key, value) => (['seconds', ...keys].includes(key) ? undefined : value)));

test('each study gives what its command prints', async () => {
  expect(without(await validate({ setup: 2, folds: 3, seed: 1, effort: 0.1 }))).toEqual(
    without(await json(['validate', '--setup', 2, '--folds', 3, '--seed', 1, '--effort', 0.1])),
  );
  expect(
    without(await sensitivity({ setup: 2, upTo: 'sobol', samples: 1024, seed: 1 }), 'backend', 'warnings'),
  ).toEqual(
    without(
      await json(['sensitivity', '--setup', 2, '--up-to', 'sobol', '--samples', 1024, '--seed', 1]),
      'backend',
      'warnings',
    ),
  );
  const out = scratchFolder();
  const swept = await sweep({ setup: 2, vary: { c1: [1, 2] }, seeds: 5, out });
  expect(without(swept, 'folder', 'backend')).toEqual(
    without(
      await json(['sweep', '--setup', 2, '--vary', 'c1=1,2', '--seeds', 5, '--out', scratchFolder()]),
      'folder',
      'backend',
    ),
  );
  expect((await report({ source: out })).html).toContain('<svg');
  expect((await report({ source: swept })).finding).toMatch(/median loss/);
  expect((await sensitivity({ sweep: out })).runs).toBe(10);
});

test('a study that is aborted gives what it has finished, marked as partial', async () => {
  const abortedAt = (share) => {
    const controller = new AbortController();
    return { signal: controller.signal, onProgress: ({ fraction }) => fraction > share && controller.abort() };
  };
  const indices = await sensitivity({
    function: 'x + 2*y',
    parameters: { x: [0, 1], y: [0, 1] },
    samples: 1e9,
    ...abortedAt(0),
  });
  expect([indices.partial, indices.samples < 1e9]).toEqual([true, true]);
  expect(indices.sobol.y.first).toBeCloseTo(0.8, 2);
  const folds = await validate({ setup: 4, by: 'source', threads: 1, ...abortedAt(0.3) });
  expect([folds.partial, folds.folds.length > 0, folds.folds.length < folds.plannedFolds]).toEqual([true, true, true]);
  const timed = await bench({ ...line, backend: 'wasm', swarm: [25, 50], time: 0.002, ...abortedAt(0) });
  expect([timed.partial, [...new Set(timed.results.map(({ swarm }) => swarm))]]).toEqual([true, [25, 50]]);
  expect(timed.results.every(({ backend }) => backend === 'wasm')).toBe(true);
});

test('a misspelt option is refused with the nearest name, or warned of where it was once ignored', async () => {
  await expect(sweep({ setup: 4, seed: 3 })).rejects.toThrow('sweep has no option "seed". Did you mean "seeds"?');
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  expect((await fit({ ...line, timelimit: 1 })).warnings[0]).toMatch(/Did you mean "timeLimit"/);
  await design({ frequencyHz: 2e9, heightM: 1e-3, eps: 4, modle: 'shen' });
  expect(warn.mock.calls[1][0]).toMatch(/Did you mean "model"/);
  warn.mockRestore();
});

test('errors name the option, and not the flag', async () => {
  const error = await fit({ ...line, timeLimit: -1 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toBe('`timeLimit` must be a number above 0, and was given -1.');
});

test('data may be an array of rows', async () => {
  const rows = line.data.x.map((x, i) => ({ x, y: line.data.y[i], note: 'text' }));
  expect((await fit({ ...line, data: rows })).parameters.a).toBeCloseTo(2.03, 7);
  await expect(fit({ ...line, data: [...rows, { x: 5, y: '11' }] })).rejects.toThrow('data.y[4] is "11"');
});

test.each([
  [({ x }) => Array.from(x, async (value) => value), /promise/i],
  [({ x }) => Array.from(x, String), /the text "/],

  [() => 3, /returned 3/],
])('minimize says what came back from %s', async (score, message) => {
  await expect(minimize(score, { parameters: { x: [0, 1] } })).rejects.toThrow(message);
});

test('minimize says why when every loss is NaN, as a typed array makes of promises', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { warnings } = await minimize(({ x }) => Promise.all(x.map(async (value) => value)), {
    parameters: { x: [0, 1] },
  });
  expect(warnings[0]).toMatch(/NaN for every point.*Array\.from/);
  expect(warn).toHaveBeenCalledOnce();
  warn.mockRestore();
});

test('the library bundles for a browser, with no module of Node', async () => {
  const { metafile } = await build({
    entryPoints: ['dist/src/index.js'],
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  expect(Object.keys(metafile.inputs).filter((path) => /platform\/node|\/cli\/|bullmq|koffi/.test(path))).toEqual([]);
});
