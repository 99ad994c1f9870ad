import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { start } from '../support/cli';
import { json, scratchFolder, swarmfit, until } from '../support/cli.js';
import { near } from '../support/samples.js';

/** A solver that logs each call, and before it answers runs `first`, with the point as `p`. */
function solver(first = '') {
  const cwd = scratchFolder();
  const script = `const fs = require('node:fs'), p = JSON.parse(fs.readFileSync(0, 'utf8')), log = process.env.SWARMFIT_ORIGIN + '/calls';
    fs.appendFileSync(log, JSON.stringify([process.pid, p]) + '\\n');
    ${first};
    console.log('meshing'); console.log((p.x - 1)**2 + 2*(p.y + 0.5)**2 + p.x*p.y/2);`;
  writeFileSync(join(cwd, 'solver.cjs'), script);
  const calls = () =>
    existsSync(join(cwd, 'calls'))
      ? readFileSync(join(cwd, 'calls'), 'utf8')
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line))
      : [];
  return {
    cwd,
    calls,
    args: [
      'minimize',
      '--command',
      `"${process.execPath}" solver.cjs`,
      '--param',
      'x=-3..3',
      '--param',
      'y=-3..3',
      '--jobs',
      2,
    ],
  };
}

function isRunning(pid) {
  const { stdout } = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  return /^[^Z]/.test(stdout.trim());
}

test('it finds the optimum in few runs, each in a folder of its own', async () => {
  const { cwd, args, calls } = solver("fs.writeFileSync('mesh', '', { flag: 'wx' })");
  const result = await json([...args, '--evaluations', 50, '--seed', 1, '--out', 'study', '--job-folders'], { cwd });
  expect(result).toMatchObject({ failures: 0, parameters: { x: near(36 / 31, 1e-4), y: near(-20 / 31, 1e-4) } });
  expect(readdirSync(join(cwd, 'study/jobs'))).toHaveLength(calls().length);
});

test('after kill -9 it ends as an unbroken run, repeats no finished run, and leaves no child', async () => {
  const { cwd, args, calls } = solver(
    "if (fs.existsSync('hang') && fs.readFileSync(log, 'utf8').split('\\n').length > 9) { fs.writeFileSync('hung', ''); setInterval(() => {}, 1e3); }",
  );
  const own = [...args, '--evaluations', 24, '--out', 'study'];
  writeFileSync(join(cwd, 'hang'), '');
  const { child, done } = start(own, { cwd });
  await until(() => existsSync(join(cwd, 'hung')));
  child.kill('SIGKILL');
  await done;
  await until(() => !calls().some(([pid]) => isRunning(pid)));
  rmSync(join(cwd, 'hang'));
  const finished = readFileSync(join(cwd, 'study/evaluations.jsonl'), 'utf8').trim().split('\n').length;
  const resumed = await json(own, { cwd });
  const unbroken = await json([...args.slice(0, -2), '--evaluations', 24, '--seed', resumed.seed], { cwd });
  expect([resumed.parameters, finished + resumed.commandRuns]).toEqual([unbroken.parameters, unbroken.commandRuns]);
});

test('a crash, a timeout and a line that is no number rank worst, and are counted and logged', async () => {
  const { cwd, args } = solver(
    "if (p.x > 2) throw new Error('no mesh'); if (p.x < -2) { console.log('diverged'); process.exit(); } if (p.x < -1.5) setInterval(() => {}, 1e3)",
  );
  const result = await json(
    [...args, '--method', 'de', '--swarm', 24, '--evaluations', 24, '--timeout', 4, '--seed', 3, '--out', 'study'],
    { cwd },
  );
  const log = readFileSync(join(cwd, 'study/evaluations.jsonl'), 'utf8');
  for (const cause of [/status 1.*no mesh/, /diverged/, /timeout/]) expect(log).toMatch(cause);
  expect([result.failures, result.parameters.x >= -1.5 && result.parameters.x <= 2]).toEqual([
    log.match(/"loss":null/g).length,
    true,
  ]);
});

test('if the first runs all fail, it stops and shows why', async () => {
  const { cwd, args, calls } = solver("console.error('licence server not found'); process.exit(3)");
  const { status, stderr } = await swarmfit(args, { cwd });
  expect([status, calls().length < 9]).toEqual([1, true]);
  expect(stderr).toMatch(/error: The command failed.*status 3\s+licence server not found/s);
});

test.each([1, 2])('a folder of version %d is gone on from, without its program', async (version) => {
  const out = join(scratchFolder(), 'study');
  cpSync(`test/stored/evaluations-${version}`, out, { recursive: true });
  const result = await json([
    'minimize',
    '--command',
    'python3 bowl.py',
    '--param',
    'x=0..3',
    '--method',
    'pso',
    '--swarm',
    4,
    '--iterations',
    3,
    '--out',
    out,
  ]);
  expect(result).toMatchObject({ commandRuns: 0, loss: near((result.parameters.x - 1) ** 2) });
});
