import { execFileSync } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

/** A new folder in which the packed tarball is installed, with any other packages. */
export function installedTarball(...packages) {
  const cwd = mkdtempSync(join(tmpdir(), 'swarmfit-'));
  const npm = (...args) => execFileSync('npm', [...args, '--ignore-scripts'], { cwd, encoding: 'utf8', stdio: 'pipe' });
  const tarball = npm('pack', resolve('.'), '--silent').trim().split('\n').at(-1);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  npm('install', `./${tarball}`, ...packages, '--prefer-offline', '--no-audit', '--no-fund');
  return cwd;
}
