import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { json, refused, scratchFolder, start, swarmfit, until } from '../support/cli';

const LINE = 'x,y\n1,2\n2,4\n3,0\n';
const withLine = (...flags) => ['fit', '-', '--formula', 'y ~ b*x', ...flags];

test('--json prints one value with the keys that scripts rely on, and a pipe gets no colour or bar', async () => {
  const { stdout, stderr } = await swarmfit(['fit', '--setup', 4, '--method', 'pso', '--seed', 0, '--json']);
  expect(stderr).toBe('');
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({
    rows: 36,
    evaluations: 2500,
    seed: 0,
    stopReason: 'iterations',
    seconds: expect.any(Number),
  });
  expect(Object.keys(result.parameters)).toEqual(['b1', 'b2', 'b3', 'b4', 'b5']);
  expect(Object.keys(result.backend).sort()).toEqual(['device', 'name', 'software', 'threads', 'update']);
  expect(result.meanErrorPercent).toBeCloseTo((100 * result.loss) / 36, 10);
  expect((await swarmfit(['fit', '--setup', 4, '--method', 'pso'])).stdout).not.toContain('\x1b');
});

test('the written-out antennas fit with the true speed of light, and --where picks rows', async () => {
  const { stdout: input } = await swarmfit(['antennas']);
  const published = ['b1=0.24877', 'b2=610.74245', 'b3=9.2041', 'b4=8.15488', 'b5=609.04877'].flatMap((flag) => [
    '--param',
    flag,
  ]);
  expect((await json(['fit', '-', ...published], { input })).meanErrorPercent).toBeCloseTo(0.801, 3);
  const own = ['fit', '-', '--radius-formula', 'a + b*h', '--param', 'b=0..2', '--where', 'source=Howell 1975'];
  expect((await json(own, { input })).rows).toBe(4);
});

test.each([
  [withLine('--param', 'b=5..1'), /reversed.*1\.\.5/],
  [withLine('--param', 'b=0..1e999'), /finite/],
  [withLine('--param', 'b=0..1:log'), /cannot include 0/],
  [withLine('--param', 'b=0..1', '--loss', 'relative'), /line 4: y is 0, and the relative loss/],
  [withLine('--param', 'b=0..1', '--param', 'c=0..1'), /--param c is not in the formula/],
  [withLine('--param', 'b=0..1', '--boundary', 'reflect'), /reflecting/],
  [withLine('--param', 'b=0..1', '--swarm', '2.5'), /--swarm must be a whole number/],
  [withLine('--param', 'b=0..1', '--swarm', '1e11'), /needs .* GiB/],
  [withLine('--param', 'b=0..1', '--out', 'no/such/folder/fit.json'), /no folder/],
  [['fit', '--setup', 5], /--setup/],
  [['fit', 'nothing.csv'], /nothing.csv/],
  [['fit', '--sead', 1], /--seed/],
  [['fit'], /nothing to fit/],
])('refuses %j', (args, message) => refused(args, message, { input: LINE }));

test('with no finite loss, it gives advice, fails, and saves nothing', async () => {
  const cwd = scratchFolder();
  const { status, stdout } = await swarmfit(
    ['fit', '-', '--formula', 'y ~ sqrt(b*x)', '--param', 'b=-2..-1', '--out', 'fit.json'],
    { input: LINE, cwd },
  );
  expect([status, readdirSync(cwd)]).toEqual([1, []]);
  expect(stdout).toMatch(/no point had a finite loss/);
});

test('errors are shown in percent only where the measured values keep clear of 0', async () => {
  const { stdout } = await swarmfit(withLine('--param', 'b=1'), { input: LINE });
  expect(stdout).toMatch(/mean error +2\n +worst error +3\n/);
  expect((await swarmfit(withLine('--param', 'b=1'), { input: 'x,y\n1,2\n' })).stdout).toMatch(
    /mean error +1 \(50.000 %\)/,
  );
});

test('--out never replaces the table', async () => {
  const table = join(scratchFolder(), 'line.csv');
  writeFileSync(table, LINE);
  await refused(['fit', table, '--formula', 'y ~ b*x', '--param', 'b=0..1', '--out', table], /would replace/);
  expect(readFileSync(table, 'utf8')).toBe(LINE);
});

test('Ctrl-C prints the best so far', async () => {
  // The warning about the thick substrate shows that the search is about to start.
  const input = 'a_cm,h_cm,eps,f_MHz\n13.894,12.7,2.7,378\n6.8,0.16,2.32,829\n';
  const args = [
    'fit',
    '-',
    '--radius-formula',
    'a + b*h',
    '--param',
    'b=0..1',
    '--method',
    'pso',
    '--iterations',
    1e9,
    '--json',
  ];
  const { child, output, done } = start(args, { input });
  await until(() => output.stderr.includes('warning'));
  await sleep(300);
  child.kill('SIGINT');
  const { status, stdout } = await done;
  expect([status, JSON.parse(stdout)]).toMatchObject([130, { stopReason: 'interrupted', loss: expect.any(Number) }]);
});

test('every command has help with examples', async () => {
  const commands = [...(await swarmfit(['--help'])).stdout.matchAll(/^ {2}(\w+) \[options\]/gm)].map(
    ([, name]) => name,
  );
  expect(commands).toHaveLength(18);
  for (const name of commands)
    expect((await swarmfit([name, '--help'])).stdout).toContain(`Examples:\n  swarmfit ${name}`);
});
