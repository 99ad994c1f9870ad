// Makes the bundle and the bytecode that src/cli/start.cts runs.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const inDist = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));
const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const { dependencies, optionalDependencies } = JSON.parse(read('package.json'));
const outfile = inDist('src/cli/bundle.js');

/** Threads and child processes start from the modules themselves, so each module keeps its own address. */
const ownAddresses = {
  name: 'own-addresses',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const address = `require('node:url').pathToFileURL(require('node:path').join(__dirname, ${JSON.stringify(relative(dirname(outfile), path))})).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', address) };
    });
  },
};

/** Commander loads child_process at once, for a feature that is not used here. */
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup(bundler) {
    bundler.onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(
        "require('node:child_process')",
        'new Proxy({}, { get: (_, name) => $&[name] })',
      ),
    }));
  },
};

await build({
  entryPoints: [inDist('src/cli/main.js')],
  outfile,
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== 'commander'),
  minifyWhitespace: true,
  supported: { 'dynamic-import': false },
  banner: {
    js: `/* Includes commander.\n${read('node_modules/commander/LICENSE')}*/\n(function (require, __dirname) {'use strict';`,
  },
  footer: { js: '})' },
  plugins: [lazyChildProcess, ownAddresses],
  logLevel: 'warning',
});

execFileSync(process.execPath, [inDist('src/cli/start.cjs'), 'fit', '--setup', '4', '--method', 'pso'], {
  env: { ...process.env, SWARMFIT_WRITE_BYTECODE: '1' },
});
