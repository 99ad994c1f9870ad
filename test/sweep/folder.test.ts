import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sweep } from '#src/index';
import { CLI, json, refused, scratchFolder, start, until } from '../support/cli';
import { bytesIn, contentsOf, linesOf, sameRuns } from '../support/sweeps';

const command = (out, seeds = 20) => ['sweep', '--setup', 4, '--vary', 'c1=1,1.5,2', '--seeds', seeds, '--out', out];

async function undisturbed(seeds) {
  const out = scratchFolder();
  await json(command(out, seeds));
  return out;
}

async function expectResumes(out, seeds) {
  expect(await json(command(out, seeds))).toMatchObject({ complete: true, runs: 3 * seeds });
  const whole = await undisturbed(seeds);
  expect(sameRuns(out) === sameRuns(whole)).toBe(true);
  expect(readdirSync(out)).toEqual(['manifest.json', 'runs.jsonl', 'summary.csv']);
  expect(readFileSync(join(out, 'summary.csv'), 'utf8')).toBe(readFileSync(join(whole, 'summary.csv'), 'utf8'));
}

test('after Ctrl-C and kill -9, a sweep goes on and repeats no run; meanwhile the folder is in use', async () => {
  const out = scratchFolder();
  // It cannot end before the signal comes, however fast the machine is.
  const endless = ['sweep', '--setup', 4, '--seeds', 5e6, '--out', out];
  for (const signal of ['SIGINT', 'SIGKILL', 'SIGKILL']) {
    const before = bytesIn(out);

    const { child, done } = start(endless);
    await until(() => bytesIn(out) > before);
    child.kill('SIGSTOP');
    await refused(endless, new RegExp(`in use by another sweep \\(process ${child.pid}\\)`));
    for (const next of [signal, 'SIGCONT']) child.kill(next);
    expect((await done).status).toBe(signal === 'SIGINT' ? 130 : null);
  }
  // A last start mends the line that the kill may have torn, and is itself stopped cleanly.
  await sweep({ setup: 4, seeds: 5e6, out, signal: AbortSignal.abort() });
  const made = linesOf(out);
  const seeds = made.map((line) => JSON.parse(line).seed);
  expect(new Set(seeds).size).toBe(seeds.length);
  const { seed, loss } = JSON.parse(made.at(-1));
  expect((await json(['fit', '--setup', 4, '--method', 'pso', '--seed', seed])).loss).toBe(loss);
});

test.each([1, 2, 100])('a last line that lacks %i bytes is made again', async (bytes) => {
  const out = await undisturbed(20);
  truncateSync(join(out, 'runs.jsonl'), bytesIn(out) - bytes);
  await expectResumes(out, 20);
});

test('a disk that fills up is a clear error, and loses nothing', async () => {
  const out = scratchFolder();
  const limited = spawnSync(
    'bash',
    ['-c', 'trap "" XFSZ; ulimit -f 1000; exec "$@"', '-', process.execPath, CLI, ...command(out, 2000).map(String)],
    { encoding: 'utf8' },
  );
  expect(limited.status).toBe(1);
  expect(limited.stderr).toMatch(/could not be written.*Make room/);
  expect(linesOf(out).map((line) => JSON.parse(line)).length).toBeGreaterThan(0);
  await expectResumes(out, 2000);
});

test('more seeds extend a sweep by appending, and fewer take nothing away', async () => {
  const out = await undisturbed(7);
  const before = linesOf(out);
  await expectResumes(out, 20);
  expect(linesOf(out).slice(0, 21)).toEqual(before);
  expect(await json(command(out, 3))).toMatchObject({ runs: 60, newRuns: 0 });
});

test('a damaged or repeated line is named, and deleting it is enough', async () => {
  const out = await undisturbed(20);
  const lines = linesOf(out);
  appendFileSync(join(out, 'runs.jsonl'), `${lines[3]}\n`);
  await refused(command(out), /line 61, repeats an earlier run/);
  writeFileSync(join(out, 'runs.jsonl'), `${lines.with(9, '\0\0\0').join('\n')}\n`);
  await refused(command(out), /line 10, is not a run/);
  writeFileSync(join(out, 'runs.jsonl'), `${lines.toSpliced(9, 1).join('\n')}\n`);
  await expectResumes(out, 20);
});

test('a different sweep or changed data is refused, and the folder stays as it was', async () => {
  const out = scratchFolder();
  const own = ['sweep', '-', '--formula', 'y ~ b*x', '--param', 'b=0..9', '--out', out];
  const input = 'x,y\n1,2\n2,4\n';
  await json(own, { input });
  const before = contentsOf(out);
  await refused(own, /differs in the data/, { input: 'x,y\n1,2\n2,4.0001\n' });
  await refused([...own, '--swarm', 26], /differs in --swarm/, { input });
  await refused([...own, '--vary', 'c1=1,2'], /differs in --vary/, { input });
  await refused([...own, '--loss', 'max'], /differs in the loss/, { input });
  expect(contentsOf(out)).toEqual(before);
  expect(await json(own, { input: 'x;y\r\n1,0;2\r\n2,0;4\r\n' })).toMatchObject({ newRuns: 0 });
});

test('a folder stored in version 1 opens and goes on, and a newer one is refused by name', async () => {
  const out = scratchFolder();
  cpSync('test/stored/sweep-1', out, { recursive: true });
  const args = ['sweep', '--setup', 2, '--vary', 'c1=1,2', '--vary', 'inertia-end=0.2..0.4:2', '--seeds', 3, '--out'];
  expect(await json([...args, out])).toMatchObject({ runs: 12, newRuns: 4 });
  const fresh = scratchFolder();
  await json([...args, fresh]);
  expect(sameRuns(out)).toBe(sameRuns(fresh));
  writeFileSync(
    join(out, 'manifest.json'),
    readFileSync(join(out, 'manifest.json'), 'utf8').replace('"version": 2', '"version": 3'),
  );
  await refused([...args, out], /version 3.*Upgrade/);
});

test('a folder stored in version 2 opens and goes on', async () => {
  const out = scratchFolder();
  cpSync('test/stored/sweep-2', out, { recursive: true });
  const args = [
    'sweep',
    '--problem',
    'sphere',
    '--dimensions',
    2,
    '--instance',
    1,
    '--vary',
    'method=pso,de',
    '--evaluations',
    200,
  ];
  expect(await json([...args, '--seeds', 3, '--out', out, '--report', join(out, 'page.html')])).toMatchObject({
    warnings: [expect.stringMatching(/The method has changed .* a seed of de now/)],
    runs: 6,
    newRuns: 2,
  });
});
