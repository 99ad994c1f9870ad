import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from './support/cli';
import { describeNeeding } from './support/system';

const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    ([, code]) => code,
  );

describeNeeding(
  'the installed tarball',
  !process.env.SWARMFIT_REQUIRE_ALL && 'it downloads packages, so only .ci/run tries it',
  () => {
    test("runs the README's and the guide's commands and the library's examples, with types and threads", {
      timeout: 600_000,
    }, () => {
      const cwd = scratchFolder();
      const env = { ...process.env, PATH: [join(cwd, 'node_modules/.bin'), process.env.PATH].join(delimiter) };
      const run = (program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
      run('npm', 'pack', resolve('.'), '--ignore-scripts');
      writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
      run('bash', '-c', 'npm install ./swarmfit-*.tgz --ignore-scripts --prefer-offline --no-audit --no-fund');
      cpSync(join(cwd, 'node_modules/swarmfit/examples'), join(cwd, 'examples'), { recursive: true });

      const commands = ['README.md', 'docs/own-laminate.md']
        .flatMap((page) => blocksOf(page, 'sh'))
        .filter((code) => code.startsWith('swarmfit'));
      expect(commands.length).toBeGreaterThan(5);
      for (const code of commands) run('bash', '-ec', code);
      const threaded = run('swarmfit', ...'fit --setup 4 --method pso --swarm 100000 --threads 2 --json'.split(' '));
      expect(JSON.parse(threaded).backend.threads).toBe(2);

      const examples = ['README.md', 'docs/library.md'].flatMap((page) => blocksOf(page, 'ts'));
      for (const [i, code] of examples.entries()) writeFileSync(join(cwd, `example${i}.ts`), code);
      const files = examples.map((_, i) => `example${i}.ts`);
      run(
        process.execPath,
        resolve('node_modules/typescript/bin/tsc'),
        '--strict',
        '--module',
        'nodenext',
        '--target',
        'es2023',
        ...files,
      );
      const outputs = files.map((file) => run(process.execPath, file.replace('.ts', '.js')));
      const promised = examples.map((code) =>
        [...code.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, line]) => `${line}\n`).join(''),
      );
      expect(outputs).toEqual(promised);
    });
  },
);
