import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit } from '#src/index';
import { shareInterval } from '#src/numerics/statistics';
import { describeBackends } from '../support/backends';
import { json, refused, scratchFolder } from '../support/cli';
import { runsOf, sameRuns } from '../support/sweeps';

const vary = (...variations) => variations.flatMap((variation) => ['--vary', variation]);

async function swept(args, options) {
  const out = join(scratchFolder(), 'sweep');
  return { out, record: await json(['sweep', ...args, '--out', out], options), runs: runsOf(out) };
}

const valuesOf = (runs, name) => [...new Set(runs.map(({ settings }) => settings[name]))];

test('every run is, bit for bit, the fit with its settings and seed', async () => {
  const grid = vary(
    'setup=2,4',
    'loss=relative,max',
    'swarm=5,40',
    'inertia=0.7,0.9..0.3',
    'boundary=damping,invisible',
    'topology=global,ring',
    'speed-limit=none,0.1',
    'iterations=3,20',
  );
  const { runs } = await swept([...grid, '--c1', 2, '--seeds', 2]);
  expect(runs).toHaveLength(512);
  for (const { settings, seed, loss, parameters } of runs.filter((_, at) => at % 7 === 0)) {
    const alone = await fit({
      ...settings,
      inertia: [settings.inertiaStart, settings.inertiaEnd],
      method: 'pso',
      seed,
    });
    expect({ loss, parameters }).toEqual({ loss: alone.loss, parameters: alone.parameters });
  }
});

test('with --method auto, and with a model that has nothing to fit', async () => {
  const { runs } = await swept([...vary('model=smooth,shen'), '--method', 'auto', '--effort', 0.1, '--seeds', 1]);
  expect(runs.map(({ loss }) => loss)).toEqual([
    (await fit({ model: 'smooth', effort: 0.1, seed: 0 })).loss,
    (await fit({ model: 'shen' })).loss,
  ]);
});

test('ranges are even, logarithmic or whole, and samples fill their space', async () => {
  const { runs } = await swept([
    '--setup',
    1,
    ...vary('c1=0.5..2.5:5', 'swarm=1..100:3:log', 'iterations=1..2:4'),
    '--seeds',
    1,
  ]);
  expect(['c1', 'swarm', 'iterations'].map((name) => valuesOf(runs, name))).toEqual([
    [0.5, 1, 1.5, 2, 2.5],
    [1, 10, 100],
    [1, 2],
  ]);
  expect(runs).toHaveLength(30);
  const sampled = await swept([
    '--setup',
    1,
    ...vary('c1=0..4', 'c2=0..4', 'topology=ring,global'),
    '--samples',
    16,
    '--seeds',
    1,
  ]);
  expect(
    new Set(sampled.runs.map(({ settings }) => `${Math.floor(settings.c1)} ${Math.floor(settings.c2)}`)).size,
  ).toBe(16);
  expect(sampled.runs.filter(({ settings }) => settings.topology === 'ring')).toHaveLength(8);
});

test('the summary ranks by median within each problem', async () => {
  const { out, record, runs } = await swept([
    ...vary('setup=1,4', 'iterations=2,100,10'),
    '--seeds',
    5,
    '--target',
    0.4,
  ]);
  expect(record.problems.map(({ ranking }) => ranking.map(({ settings }) => settings.iterations))).toEqual([
    [100, 10, 2],
    [100, 10, 2],
  ]);
  const losses = runs
    .filter(({ settings }) => settings.setup === 4 && settings.iterations === 100)
    .map(({ loss }) => loss)
    .sort((a, b) => a - b);
  const share = losses.filter((loss) => loss <= 0.4).length / 5;
  const csv = readFileSync(join(out, 'summary.csv'), 'utf8').split('\n');
  expect(csv[0]).toMatch(
    /^rank,setup,iterations,runs,median,lower_quartile,upper_quartile,best,no_finite_loss,target_share,/,
  );
  expect(csv[4].split(',').slice(0, 10).map(Number)).toEqual([
    1,
    4,
    100,
    5,
    losses[2],
    losses[1],
    losses[3],
    losses[0],
    0,
    share,
  ]);
});

test("Wilson's interval is Newcombe's for 81 of 263 and 0 of 20", () => {
  expect([...shareInterval(81, 263), ...shareInterval(0, 20)]).toEqual(
    [0.2553, 0.3662, 0, 0.1611].map((end) => expect.closeTo(end, 4)),
  );
});

test('a run with no finite loss is recorded as that, and ranks last', async () => {
  const problem = ['-', '--formula', 'y ~ sqrt(b - 0.9)*x', '--param', 'b=0..1', '--iterations', 1];
  const { runs, record } = await swept([...problem, ...vary('swarm=1,200'), '--seeds', 20], {
    input: 'x,y\n1,1\n2,2\n',
  });
  const lost = runs.filter(({ loss }) => loss === null);
  expect(new Set(lost.map(({ stopReason }) => stopReason))).toEqual(new Set(['no-finite-loss']));
  expect(record.problems[0].ranking).toMatchObject([
    { settings: { swarm: 200 }, noFiniteLoss: 0 },
    { median: null, noFiniteLoss: lost.length },
  ]);
});

test('a YAML or JSON file gives the sweep of its flags, and its errors name the key', async () => {
  const cwd = scratchFolder();
  const flags = await swept(['--setup', 4, ...vary('c1=1,2', 'inertia-end=0.2..0.4:3'), '--swarm', 9, '--seeds', 3]);
  const files = {
    'a.yaml': '\uFEFFsetup: 4\r\nswarm: 9\r\nseeds: 3\r\nvary:\r\n  inertia-end: 0.2..0.4:3\r\n  c1: [1, 2]\r\n',
    'a.json': JSON.stringify(
      { setup: 4, swarm: 9, seeds: 3, vary: { c1: '1,2', inertiaEnd: [0.2, 0.3, 0.4] } },
      null,
      '\t',
    ),
  };
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(cwd, name), text);
    expect(sameRuns((await swept([name], { cwd })).out)).toBe(sameRuns(flags.out));
  }
  for (const [text, message] of [
    ['seed: 3', /"seed".*seeds/],
    ['seeds: many', /"seeds"/],
    ['vary: {c1: {a: 1}}', /"vary" must be lists or ranges by name/],
    ['a: [', /not valid YAML/],
    ['seeds: 1\nseeds: 2', /unique/],
  ]) {
    writeFileSync(join(cwd, 'bad.yaml'), text);
    await refused(['sweep', '--spec', 'bad.yaml', '--out', 'x'], message, { cwd });
  }
});

test('--dry-run counts the runs and writes nothing', async () => {
  const out = join(scratchFolder(), 'sweep');
  const dry = await json([
    'sweep',
    '--setup',
    4,
    ...vary('c1=0..2:1000', 'c2=1,2'),
    '--seeds',
    500,
    '--dry-run',
    '--out',
    out,
  ]);
  expect(dry).toMatchObject({ runs: 1e6, combinations: 2000, estimatedSeconds: expect.any(Number) });
  expect(existsSync(out)).toBe(false);
});

test.each([
  [vary('c1=0..2:100000', 'c2=0..2:100000'), /100 000 000 000 runs/],
  [vary('c3=1,2'), /c1|c2/],
  [vary('c1=0..2'), /needs a count/],
  [vary('c1=1,,2'), /empty value/],
  [vary('c1=1,5,2,5'), /5 twice/],
  [vary('c1=1', 'c1=2'), /given twice/],
  [vary('swarm=0,5'), /--swarm/],
  [vary('swarm=5,1e11'), /GiB/],
  [vary('boundary=damping,bouncy'), /bouncy/],
  [vary('c1=0..2:3:log'), /above 0/],
  [[...vary('c1=1,2'), '--c1', 1], /fixes what --vary varies/],
  [[...vary('c1=1,3'), '--constriction'], /c1 \+ c2 above 4/],
])('refuses %j before any work', async (args, message) => {
  const out = join(scratchFolder(), 'sweep');
  await refused(['sweep', '--setup', 4, ...args, '--out', out], message);
  expect(existsSync(out)).toBe(false);
});

describeBackends(['webgpu'], (backend) => {
  test('many small swarms run as one batch', async () => {
    const { record, runs } = await swept(['--setup', 4, '--seeds', 100, '--backend', backend]);
    expect(new Set(runs.map((run) => run.backend))).toEqual(new Set([backend]));
    expect(record.problems[0].ranking[0].median).toBeCloseTo(0.289, 2);
  });
});
