import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { mapValues } from '#src/base/records';
import { launch, NO_CHROMIUM } from '../support/browser.js';
import { start } from '../support/cli';
import { json, scratchFolder, swarmfit, until } from '../support/cli.js';
import { near } from '../support/samples.js';
import { describeNeeding } from '../support/system.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const csv = (text, name = 'own.csv') => ({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

async function served() {
  const { output } = start(['web', '--port', 0]);
  await until(() => output.stdout.includes('\n'));
  return output.stdout.trim();
}

async function written() {
  const path = join(scratchFolder(), 'swarmfit.html');
  expect((await swarmfit(['web', '--out', path])).status).toBe(0);
  return pathToFileURL(path).href;
}

test('the server gives its page, isolated, on the loopback address, and nothing else', async () => {
  const url = await served();
  const ask = async (path, headers = {}) => (await once(get(url, { path, headers }), 'response'))[0].resume();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await ask('/')).headers).toMatchObject({
    'cross-origin-embedder-policy': 'require-corp',
    'content-security-policy': expect.stringContaining("connect-src 'none'"),
  });
  const others = [
    await ask('/package.json'),
    await ask('/../../package.json'),
    await ask('/', { host: 'other.example' }),
  ];
  expect(others.map(({ statusCode }) => statusCode)).toEqual([404, 404, 403]);
});

describeNeeding('the page in Chromium', NO_CHROMIUM, () => {
  describe.each([
    ['from the server, with WebGPU', served, true],
    ['from one file, without WebGPU', written, false],
  ])('%s', (_, address, webGpu) => {
    let browser: Browser;
    beforeAll(async () => {
      browser = await launch({ webGpu });
    });
    afterAll(() => browser.close());

    /** Each test ends by checking that the page made no request, logged no error and ran none of the user's text. */
    async function opened(view = 'Fit') {
      const url = await address();
      const page = await browser.newPage({ viewport: { width: 380, height: 800 } });
      const complaints = [];
      page.setDefaultTimeout(120_000);
      page.on(
        'request',
        (request) => request.url() === url || request.url().startsWith('blob:') || complaints.push(request.url()),
      );
      page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
      for (const event of ['pageerror', 'dialog']) page.on(event, (what) => complaints.push(String(what)));
      onTestFinished(async () => {
        const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
        expect({ complaints, overflow, images: await page.locator('img').count() }).toEqual({
          complaints: [],
          overflow: 0,
          images: 0,
        });
        await page.close();
      });
      await page.goto(url);

      await page.getByRole('link', { name: view, exact: true }).click();
      const press = (name) => page.getByRole('button', { name, exact: true }).click();
      const download = async (name) => {
        const [file] = await Promise.all([
          page.waitForEvent('download'),
          page.getByRole('link', { name }).first().click(),
        ]);
        return readFileSync(await file.path(), 'utf8');
      };
      return { page, press, download, status: () => page.getByRole('status').innerText() };
    }

    test('fits the example by keyboard, to what its command line gives', async () => {
      const { page, download } = await opened();
      await page.getByLabel('Formula').press('Enter');
      const saved = JSON.parse(await download('Saved fit'));
      const again = await json(['fit', 'examples/ringdown.csv', '--formula', saved.formula, '--seed', saved.seed]);
      expect(saved.parameters).toEqual(mapValues(again.parameters, (value) => near(value, 1e-7)));
      expect([await download('Report'), await download('SVG')]).toEqual([
        expect.stringContaining('±'),
        expect.stringMatching(/^<svg/),
      ]);
      expect(await page.locator('footer').innerText()).toMatch(
        webGpu ? /software adapter|GPU: / : /No GPU: this browser.*not cross-origin isolated/,
      );
    });

    test('loses neither a formula nor a press of Fit that comes while a table is being read', async () => {
      const { page, download } = await opened();
      await page.getByLabel('Data').setInputFiles(csv(`u,w\n${'1,2\n3,6\n'.repeat(50_000)}`));
      await page.getByLabel('Formula').fill('w ~ gain*u');
      await page.getByLabel('Formula').press('Enter');
      expect(JSON.parse(await download('Saved fit')).parameters).toEqual({ gain: near(2) });
    });

    test("reads the user's table, shows a bad file and a bad formula, and keeps text as text", async () => {
      const { page, press, download } = await opened();
      await page.getByLabel('Data').setInputFiles(csv('\0\x01\x02\0\0\x03'));
      await page.getByRole('alert').waitFor();
      await page.getByLabel('Data').setInputFiles(csv(`${MARKUP};y\n1;3,0\n2;5,5\n3;8,0\n`, `${MARKUP}.csv`));
      await page.getByText('was read: 3 rows').waitFor();
      await page.getByLabel('Formula').fill('y ~ a*LOG(');
      await page.getByRole('alert').getByText('log10').waitFor();
      await page.getByLabel('Formula').fill(`y ~ a*\`${MARKUP}\` + b`);
      await page.getByLabel('b, lower bound').fill('1');
      if (webGpu) {
        await page.getByText('Loss, weights and back end').click();
        await page.getByLabel('Back end').selectOption('webgpu');
      }
      await press('Fit');
      expect(JSON.parse(await download('Saved fit'))).toMatchObject({
        parameters: { a: near(32 / 14), b: 1 },
        backend: webGpu ? { name: 'webgpu', update: 'device' } : { name: 'wasm' },
      });
    });

    test('discovers, draws a formula on a click, and keeps the front on Stop', async () => {
      const { page, press, status } = await opened('Discover');
      await press("The paper's antennas");
      await page.getByText('How antennas.csv was read').waitFor();
      await page.getByLabel('Time limit').selectOption('300');
      await press('Discover');
      await page.locator('.front button').first().click();
      await page.locator('figure').nth(1).waitFor();
      await press('Stop');
      expect(await status()).toMatch(/recommended one is f_mhz ~/);
      await page.getByText('interrupted').waitFor();
    });

    test('designs a patch, and shows dips beside a file that has none', async () => {
      const { page, status } = await opened('Patches');
      expect(await status()).toMatch(/16\.789 mm/);
      await page
        .getByLabel('S11 files')
        .setInputFiles([csv(readFileSync('examples/prototypes/board-01.s1p'), 'a.s1p'), csv('hello', 'b.txt')]);
      await page.getByRole('cell', { name: /^6\.3\d+ GHz/ }).waitFor();
      expect(await page.locator('.warning').allInnerTexts()).toContainEqual(expect.stringContaining('b.txt'));
    });

    test('moves a swarm under the walls that are chosen', async () => {
      const { page, status } = await opened('Swarm');
      await page.getByLabel('Function of x and y').fill('(x - 1)^2 + (y + 2)^2');
      await page.getByLabel('Walls').selectOption('damping');
      await page.getByText('--boundary damping').waitFor();
      expect(await status()).toMatch(/x = 1 and y = -2\b/);
      const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
      const before = await picture();
      await until(async () => (await picture()) !== before);
    });

    test('benchmarks this machine, and names its adapter', async () => {
      const { press, download } = await opened('GPU against CPU');
      await press('Run the benchmark');
      const { results } = JSON.parse(await download('JSON'));
      expect(new Set(results.map(({ backend }) => backend))).toEqual(
        new Set(['wasm', 'reference', ...(webGpu ? ['webgpu'] : [])]),
      );
      expect(await download('Markdown')).toMatch(webGpu ? /^WebGPU: (?!not available)/ : /^WebGPU: not available/);
    });
  });
});
