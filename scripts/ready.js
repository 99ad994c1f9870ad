// Installs and builds when that is needed, so that any npm script works as the first command in a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const compiler = join(root, 'node_modules/typescript/bin/tsc');
const stamp = join(root, 'dist/.built');

function run(command, args, options = {}) {
  // Standard output stays free for the command that follows.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function lastChange() {
  const sources = ['src', 'kernels', 'bench'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)),
  );
  return Math.max(...['tsconfig.json', ...sources].map((file) => statSync(join(root, file)).mtimeMs));
}

if (!existsSync(compiler)) {
  // No package needs its install script, and this project's own would build a second time.
  const flags = ['--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', '--no-global', '--no-dry-run'];
  run('npm', ['ci', ...flags], { shell: process.platform === 'win32' });
}

if (!existsSync(stamp) || statSync(stamp).mtimeMs < lastChange()) {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  run(process.execPath, [compiler]);
  run(process.execPath, ['scripts/bundle.js']);
  run(process.execPath, ['scripts/web.js']);
  run(process.execPath, ['scripts/declarations.js']);
  writeFileSync(stamp, '');
}
