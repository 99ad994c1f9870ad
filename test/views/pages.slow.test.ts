import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch, NO_CHROMIUM } from '../support/browser.js';
import { json, scratchFolder } from '../support/cli';
import { describeNeeding } from '../support/system';

const MARKUP = '<img src=x onerror=alert(1)>';
const OWN = [`${MARKUP}.csv`, '--formula', `y ~ a*\`</text>${MARKUP}\` + b`, '--param', 'a=0..9', '--param', 'b=-9..9'];

function withTable(rows) {
  const cwd = scratchFolder();
  const lines = Array.from({ length: rows }, (_, i) => `${i + 1},${2 * i + 3 + Math.sin(i)},${MARKUP}&${i % 3}`);
  writeFileSync(join(cwd, OWN[0]), `</text>${MARKUP},y,lot\n${lines.join('\n')}\n`);
  return cwd;
}

describeNeeding('pages in Chromium', NO_CHROMIUM, () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser.close());

  test.each([
    [['reproduce', '--seeds', 20], 5],
    [['design', '--frequency', '2.45GHz', '--height', '1.6mm±10%', '--eps', '4.4±0.2', '--band', '2.42..2.5GHz'], 1],
    [['fit', ...OWN], 5],
    [['fit', ...OWN, '--method', 'pso'], 10],
    [['fit', ...OWN, '--by', 'lot'], 5],
    [['minimize', '--problem', 'ackley', '--dimensions', 2, '--method', 'pso'], 6],
    [['sweep', '--problem', 'sphere', '--vary', 'method=pso,de', '--evaluations', 2000, '--out', 'runs'], 4],
    [['fit', '--setup', 4, '--method', 'pso'], 8],
    [['sweep', ...OWN, '--vary', 'c1=0..2:3', '--vary', 'boundary=damping,invisible', '--out', 'runs'], 3],
    [
      ['sweep', ...OWN, '--vary', 'c1=0..2', '--vary', 'swarm=2..20', '--samples', 40, '--seeds', 1, '--out', 'runs'],
      3,
    ],
    [['sweep', ...OWN, '--out', 'runs'], 1],
    [['sensitivity', ...OWN, '--samples', 4096], 4],
    [['sensitivity', '--function', 'x*y', '--param', 'x=0..1', '--param', 'y=0..1'], 1],
    [['validate', ...OWN, '--formula', 'y ~ b', '--by', 'lot', '--bootstrap', 20], 4],
    [['bench', ...OWN, '--backend', 'wasm', '--swarm', '25,500', '--rows', 10, '--time', 0.002], 2],
  ])('%j draws %i charts on a phone, alone and as files, and runs nothing', async (args, charts) => {
    const cwd = withTable(12);
    await json([...args, '--report', 'page.html', '--charts', 'charts'], { cwd });
    const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
    const complaints = [];
    const requests = [];
    for (const event of ['console', 'pageerror', 'dialog'])
      page.on(event, (what) => complaints.push(String(what.text?.() ?? what)));
    page.on('request', (request) => requests.push(request.url()));
    const url = pathToFileURL(join(cwd, 'page.html')).href;
    await page.goto(url);

    expect({ complaints, requests }).toEqual({ complaints: [], requests: [url] });
    expect(await page.locator('img, script').count()).toBe(0);
    const drawn = await page.locator('figure svg').evaluateAll((all) =>
      all.map((svg) => {
        const frame = svg.getBoundingClientRect();
        const boxes = (selector) =>
          [...svg.querySelectorAll(selector)]
            .map((mark) => mark.getBoundingClientRect())
            .filter((box) => box.width + box.height > 0);
        const isInside = (box) =>
          box.left > frame.left - 1 &&
          box.right < frame.right + 1 &&
          box.top > frame.top - 1 &&
          box.bottom < frame.bottom + 1;
        // The legend's marks are the ones that are moved above the frame.
        const data = boxes(
          'g:is([aria-label=dot], [aria-label=line], [aria-label=rect], [aria-label=cell], [aria-label=bar], [aria-label=rule]):not([transform*=",-2"], [transform*=",-3"], [transform*=",-4"], [transform*=",-5"]) > :not(g)',
        );
        return {
          inside: data.filter(isInside).length,
          outside: [...data, ...boxes('text')].filter((box) => !isInside(box)).length,
        };
      }),
    );
    expect(drawn.map(({ inside, outside }) => [inside > 0, outside])).toEqual(Array(charts).fill([true, 0]));
    const cutOff = await page
      .locator('.table')
      .evaluateAll((all) => all.filter((own) => own.scrollWidth > own.clientWidth).length);
    expect(cutOff).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    expect(await page.locator('h1 + .finding').innerText()).toMatch(/\d/);
    expect(await page.locator('footer').innerText()).toMatch(new RegExp(`[Ss]eeds? \\d.*swarmfit ${args[0]}`, 's'));
    const text = await page.locator('body').innerText();
    expect(text).not.toMatch(/NaN|undefined|\[object/);
    expect(text.includes(MARKUP)).toBe(args.includes(OWN[0]));

    const files = readdirSync(join(cwd, 'charts')).map((name) => readFileSync(join(cwd, 'charts', name), 'utf8'));
    const roots = await page.evaluate(
      (all) =>
        all.map(
          (svg) => new DOMParser().parseFromString(svg, 'image/svg+xml').querySelector('parsererror, img') === null,
        ),
      files,
    );
    expect(roots).toEqual(Array(charts).fill(true));
    await page.close();
  });
});

// Each run is a process of its own, since the chart library numbers its clip paths through a process.
test('pages for a long table and a large sweep stay small, and report makes them again', async () => {
  const cwd = withTable(100_000);
  await json(['fit', ...OWN, '--out', 'fit.json', '--report', 'fit.html'], { cwd, env: {} });
  await json(
    [
      'sweep',
      '--setup',
      1,
      '--iterations',
      1,
      '--vary',
      'c1=0..2:300',
      '--vary',
      'c2=0..2:300',
      '--seeds',
      1,
      '--out',
      'runs',
      '--report',
      'runs.html',
    ],
    { cwd, env: {} },
  );
  for (const [source, page] of [
    ['fit.json', 'fit.html'],
    ['runs', 'runs.html'],
  ]) {
    await json(['report', source, '--out', 'again.html'], { cwd, env: {} });
    expect(statSync(join(cwd, page)).size).toBeLessThan(1e6);
    expect(readFileSync(join(cwd, 'again.html'), 'utf8')).toBe(readFileSync(join(cwd, page), 'utf8'));
  }
});
