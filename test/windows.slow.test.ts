// The packed tarball under Windows's own build of Node. It runs under Wine, which is more lenient about file rights.
import { spawnSync } from 'node:child_process';
import { closeSync, cpSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { json } from './support/cli.js';
import { describeNeeding, onPath } from './support/system';
import { installedTarball } from './support/tarball';

const NODE = process.env.SWARMFIT_WINDOWS_NODE;
const missing = !(NODE && onPath('wine')) && "it needs Wine and Windows's Node, as in .ci/run";
const DECAY = ['examples/decay.csv', '--formula', 'y ~ a*exp(-k*x) + c', '--seed', '1'];

describeNeeding("Windows's Node under Wine", missing, () => {
  let home = '';

  /** Under Wine a pipe gives EBADF, so all three streams are files. */
  function run(program, ...args) {
    const paths = ['in', 'out', 'err'].map((name) => join(home, `standard.${name}`));
    const stdio = paths.map((path) => openSync(path, 'w+'));
    const wine = {
      WINEPREFIX: join(home, 'wine'),
      WINEDEBUG: '-all',
      WINEPATH: `Z:${dirname(NODE).replaceAll('/', '\\')}`,
    };
    const { status } = spawnSync(program, args, {
      cwd: home,
      stdio,
      env: { ...process.env, ...wine },
      timeout: 170_000,
    });
    stdio.forEach(closeSync);
    const [, stdout, stderr] = paths.map((path) => readFileSync(path, 'utf8'));
    return { status, stdout, stderr };
  }

  const swarmfit = (...args) => run('wine', NODE, 'node_modules/swarmfit/dist/src/cli/start.cjs', ...args);

  function result(...args) {
    const { status, stdout, stderr } = swarmfit(...args, '--json');
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  beforeAll(() => {
    home = installedTarball();
    cpSync('examples', join(home, 'examples'), { recursive: true });
    run('wineboot', '-i');
    run('wine', 'winecfg', '-v', 'win10');
  }, 600_000);
  afterAll(() => {
    run('wineserver', '-k');
    rmSync(home, { recursive: true, force: true });
  });

  test('fits as Linux does, saves, reports and predicts', async () => {
    const { parameters } = result('fit', ...DECAY, '--out', 'fit.json', '--report', 'fit.html');
    expect(parameters).toEqual((await json(['fit', ...DECAY])).parameters);
    expect(readFileSync(join(home, 'fit.html'), 'utf8')).toContain('<svg');
    expect(result('predict', 'examples/decay.csv', '--fit', 'fit.json')).toHaveLength(30);
  });

  test('does not take a table in another letter case for a new file', () => {
    expect(swarmfit('fit', ...DECAY, '--out', 'examples/DECAY.csv', '--force')).toMatchObject({ status: 2 });
  });

  test('sweeps on threads, and goes on after a torn line', () => {
    const sweep = ['sweep', '--setup', '4', '--vary', 'c1=1,2', '--threads', '2', '--out', 'sweep'];
    expect(result(...sweep, '--seeds', '3').newRuns).toBe(6);
    writeFileSync(join(home, 'sweep/runs.jsonl'), '{"combina', { flag: 'a' });
    expect(result(...sweep, '--seeds', '4')).toMatchObject({ runs: 8, newRuns: 2 });
  });

  test('validates, analyses and discovers', () => {
    expect(result('validate', ...DECAY, '--folds', '3').folds).toHaveLength(3);
    expect(Object.keys(result('sensitivity', ...DECAY, '--samples', '256').profiles)).toEqual(['a', 'k', 'c']);
    expect(
      result('discover', 'examples/decay.csv', '--response', 'y', '--time-limit', '2').front.length,
    ).toBeGreaterThan(1);
  });

  test('runs a solver in folders of its own, and repeats nothing', () => {
    const solver = ['--command', 'node examples\\simulate.mjs', '--param', 'radius=10..25', '--param', 'feed=1..9'];
    const study = ['minimize', ...solver, '--jobs', '2', '--evaluations', '6', '--job-folders', '--out', 'study'];
    expect(result(...study)).toMatchObject({ commandRuns: 6, failures: 0 });
    expect(result(...study).commandRuns).toBe(0);
    expect(existsSync(join(home, 'study/jobs'))).toBe(true);
  });
});
