import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { fit, minimize } from '#src/index';
import { launch, NO_CHROMIUM } from '../support/browser.js';
import { scratchFolder } from '../support/cli.js';
import { describeNeeding } from '../support/system.js';

const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const SWARM = { setup: 4, method: 'pso', swarm: 30_000, iterations: 150, backend: 'wasm', threads: 2, seed: 5 };
const FUNCTION = { problem: 'rastrigin', method: 'ga', backend: 'wasm', seed: 5 };

const BUNDLERS = {
  esbuild: (root) =>
    esbuild.build({
      entryPoints: [join(root, 'app.js')],
      outdir: join(root, 'dist'),
      bundle: true,
      splitting: true,
      format: 'esm',
      logLevel: 'error',
    }),
  vite: (root) => vite.build({ root, configFile: false, logLevel: 'error' }),
};

/** A project that depends on swarmfit, bundled with no configuration and served from its own folder. */
async function siteOf(bundler, headers) {
  const root = scratchFolder();
  const html = '<link rel="icon" href="data:,"><script type="module" src="./app.js"></script>';
  for (const folder of ['node_modules', 'dist']) mkdirSync(join(root, folder));
  symlinkSync(resolve('.'), join(root, 'node_modules/swarmfit'), 'junction');
  writeFileSync(
    join(root, 'app.js'),
    "import { fit, minimize, discover } from 'swarmfit'; globalThis.swarmfit = { fit, minimize, discover };",
  );
  for (const folder of [root, join(root, 'dist')]) writeFileSync(join(folder, 'index.html'), html);
  await BUNDLERS[bundler](root);
  const requests = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    response.writeHead(200, { ...headers, 'Content-Type': url === '/' ? 'text/html' : 'text/javascript' });
    response.end(readFileSync(join(root, 'dist', url === '/' ? 'index.html' : url)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, requests };
}

describeNeeding('the library in Chromium', NO_CHROMIUM, () => {
  test.each([
    ['esbuild', 2, ISOLATION],
    ['vite', 2, ISOLATION],
    ['vite', 1, {}],
  ])(
    "bundled by %s, it gives Node's bits on %i threads, and loads gpu.js only when it is used",
    async (bundler, threads, headers) => {
      const { url, requests } = await siteOf(bundler, headers);
      const browser = await launch({ webGpu: true });
      onTestFinished(() => browser.close());
      const page = await browser.newPage();
      await page.goto(url);
      const call = (name, options) => page.evaluate(([own, given]) => globalThis.swarmfit[own](given), [name, options]);
      expect(await call('fit', SWARM)).toMatchObject({
        parameters: (await fit(SWARM)).parameters,
        backend: { threads },
      });
      expect((await call('minimize', FUNCTION)).parameters).toEqual((await minimize(FUNCTION)).parameters);
      const found = await page.evaluate(() =>
        globalThis.swarmfit.discover({
          table: new File(['x,y\n1,3\n2,12\n3,27\n4,48\n5,75\n'], 'own.csv'),
          response: 'y',
          threads: 2,
        }),
      );
      expect(found).toMatchObject({ best: { formula: 'y ~ 3*x^2' }, threads });
      expect(requests.filter((path) => path.includes('gpu-js'))).toEqual([]);
      expect((await call('fit', { setup: 4, method: 'pso', backend: 'webgpu', seed: 1 })).backend).toMatchObject({
        name: 'webgpu',
        update: 'device',
      });
      expect(requests.filter((path) => path.includes('gpu-js'))).toHaveLength(1);
    },
  );
});
