// Makes what the compiler does not: the command's entry, the bundle that it runs, and the package's copy of gpu.js.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const inDist = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));
const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const { dependencies, optionalDependencies } = JSON.parse(read('package.json'));
const licenceOf = (name) => read(`node_modules/${name}/LICENSE`);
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

const forNode = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

// In place, so that the library and the command both get the few parts of zod that check options as one small file.
const zod = inDist('src/options/zod.js');
await build({
  entryPoints: [zod],
  outfile: zod,
  allowOverwrite: true,
  bundle: true,
  format: 'esm',
  banner: { js: `/*! Includes zod.\n${licenceOf('zod')}*/` },
});

await build({
  entryPoints: [inDist('src/cli/main.js')],
  outfile,
  ...forNode,
  external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== 'commander'),
  minifyWhitespace: true,
  supported: { 'dynamic-import': false },
  banner: {
    js: `/* Includes commander.\n${licenceOf('commander')}*/\n(function (require, __dirname) {'use strict';`,
  },
  footer: { js: '})' },
  plugins: [lazyChildProcess, ownAddresses],
});

const start = inDist('src/cli/start');
await build({ ...forNode, entryPoints: [`${start}.js`], outfile: `${start}.cjs`, external: ['./main.js'] });
chmodSync(`${start}.cjs`, 0o755);
for (const extension of ['js', 'd.ts']) rmSync(`${start}.${extension}`);

// As a dependency, gpu.js would make every install compile headless GL and download a second WebGPU that it never loads.
const licences = ['gpu.js', 'acorn', 'gpu-mock.js'].map((name) => `Includes ${name}.\n${licenceOf(name)}`);
await build({
  ...forNode,
  entryPoints: [fileURLToPath(import.meta.resolve('gpu.js'))],
  outfile: inDist('src/platform/node/gpu/gpu-js.cjs'),
  external: ['gl'],
  banner: { js: `/* ${licences.join('\n')}*/` },
  logLevel: 'error',
});
