// What a user installs: every example in the manual runs from the packed tarball.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { blocksOf, PAGES } from './support/manual';
import { freePort } from './support/redis';
import { describeNeeding } from './support/system';
import { installedTarball } from './support/tarball';

/** Such a block sets up a machine or a clone, as .ci/run itself does, or runs the benchmarks. */
const SETS_UP = /^(npm|apt-get) /m;
const COMPILER = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023'];

const missing = !process.env.SWARMFIT_SECOND_NODE && 'it downloads packages and needs a second Node, as in .ci/run';

describeNeeding('the installed tarball', missing, () => {
  let home = '';
  let env = process.env;
  const runIn = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

  beforeAll(() => {
    home = installedTarball('typescript@5.9', '@types/node@20');
    const PATH = [join(home, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    env = { ...process.env, PATH, XDG_CACHE_HOME: join(home, 'cache') };
  }, 600_000);
  afterAll(() => rmSync(home, { recursive: true, force: true }));

  /** Runs a script to its end, and then stops the servers that it has left in the background. */
  async function shell(cwd, script) {
    const child = spawn('bash', ['-ec', script], { cwd, env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    const stopAll = () => {
      try {
        process.kill(-child.pid, 'SIGKILL');
      } catch {}
    };
    onTestFinished(stopAll);
    child.on('exit', stopAll);
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    const [status] = await once(child, 'close');
    expect(status, `${script}\n${output}`).toBe(0);
    return output;
  }

  const RUNNERS = {
    async sh(cwd, code) {
      if (!SETS_UP.test(code)) await shell(cwd, code.replaceAll('6379', String(await freePort())));
    },
    async console(cwd, code) {
      const [command, ...shown] = code.trimEnd().split('\n');
      const output = await shell(cwd, command.slice('$ '.length));
      for (const line of shown) if (line.trim() !== '…') expect(output).toContain(line);
    },
    async yaml(cwd, code) {
      writeFileSync(join(cwd, 'study.yaml'), code);
      await shell(cwd, 'swarmfit sweep study.yaml');
    },
    ts(cwd, code) {
      writeFileSync(join(cwd, 'example.ts'), code);
      runIn(cwd, process.execPath, ...COMPILER, 'example.ts');
      const promised = [...code.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, line]) => `${line}\n`);
      expect(runIn(cwd, process.execPath, 'example.js')).toBe(promised.join(''));
    },
  };

  const examplesOf = (page) => blocksOf(page).filter(({ language }) => language in RUNNERS);

  test.each(PAGES.filter((page) => examplesOf(page).length > 0))('runs %s', { timeout: 900_000 }, async (page) => {
    const cwd = join(home, page);
    mkdirSync(cwd, { recursive: true });
    cpSync(join(home, 'node_modules/swarmfit/examples'), join(cwd, 'examples'), { recursive: true });
    for (const { language, code } of examplesOf(page)) await RUNNERS[language](cwd, code);
  });

  test('gives the same fit on threads under another Node, with the cache that the first has left', () => {
    const second = process.env.SWARMFIT_SECOND_NODE;
    expect(runIn(home, second, '--version').trim()).not.toBe(process.version);
    const args = 'node_modules/.bin/swarmfit fit --setup 4 --method pso --swarm 100000 --threads 2 --seed 1 --json';
    const results = [process.execPath, second, second, process.execPath].map((node) =>
      JSON.parse(runIn(home, node, ...args.split(' '))),
    );
    for (const result of results)
      expect(result).toMatchObject({ parameters: results[0].parameters, backend: { threads: 2 } });
  });

  test.each([
    ['for Node', '--module nodenext --lib es2022 --types node'],
    ['for a bundler', '--module esnext --moduleResolution bundler'],
  ])('has types that TypeScript 5.9 accepts %s, without skipLibCheck', (_, flags) => {
    writeFileSync(
      join(home, 'typed.ts'),
      "import { fit } from 'swarmfit';\nexport const loss: number = (await fit({ setup: 4 })).loss;",
    );
    expect(
      runIn(home, 'bash', '-c', `tsc --version; tsc --strict --noEmit --target es2022 ${flags} typed.ts || true`),
    ).toMatch(/^Version 5\.9\S+\n$/);
  });

  test('holds no bytecode, and needs no package that compiles', () => {
    const files = readdirSync(join(home, 'node_modules/swarmfit'), { recursive: true });
    expect(files.filter((name) => /\.(cache|bin|jsc|bytecode)$/.test(name))).toEqual([]);
    expect(readdirSync(join(home, 'node_modules'))).not.toContain('gl');
  });
});
